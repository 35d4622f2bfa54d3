"""Every analysis that can follow hand tracking, in the order in which they run."""

from collections.abc import Iterable
from dataclasses import replace

from app.analysis import body, nonmanual
from app.analysis.run.analysis import Analysis
from app.analysis.signers.signer import Signer
from app.analysis.signs import analyses as signs
from app.analysis.space import analyses as space
from resources.messages import UserError, tr


def all_analyses() -> tuple[Analysis, ...]:
    return (*signs.ANALYSES, *nonmanual.ANALYSES, *body.ANALYSES, *space.ANALYSES)


def analyses_of(signer: Signer) -> list[Analysis]:
    if signer.analyses is None:
        return [analysis for analysis in all_analyses() if analysis.default]
    return [analysis for analysis in all_analyses() if analysis.name in signer.analyses]


def is_ticked(signer: Signer, name: str) -> bool:
    return any(analysis.name == name for analysis in analyses_of(signer))


def ticked(signer: Signer, name: str, wanted: bool = True) -> Signer:
    if is_ticked(signer, name) == wanted:
        return signer
    chosen = {analysis.name for analysis in analyses_of(signer)} ^ {name}
    return replace(signer, analyses=tuple(analysis.name for analysis in all_analyses() if analysis.name in chosen))


def parse_choice(words: Iterable[str]) -> tuple[str, ...]:
    """The analyses that `--with` names, alone or between commas. "default" and "all" stand for several."""
    known = [analysis.name for analysis in all_analyses()]
    groups = {"all": known, "default": [analysis.name for analysis in all_analyses() if analysis.default]}
    chosen: set[str] = set()
    for name in (name.strip() for word in words for name in word.split(",")):
        if name not in known and name not in groups:
            names = ", ".join([*known, *groups])
            raise UserError(tr("There is no analysis “{name}”. Choose among: {names}.", name=name, names=names))
        chosen.update(groups.get(name, [name]))
    return tuple(name for name in known if name in chosen)
