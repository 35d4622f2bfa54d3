"""Whose each tier is, and how a team writes the participant in the names of its tiers."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import count

from app.document.document import Document
from app.document.tier import Tier
from app.document.vocabulary import composed

_ALONE = r"(?<![^\W_]){}(?![^\W_])"  # with no letter or digit on either side
_CODE = re.compile(_ALONE.format(r"([A-Z]{1,3})(\d{1,4})"))  # S1, S059, P02


def participant_of(document: Document, tier: Tier) -> str:
    """Its PARTICIPANT, else the code in its name, else its parent's participant. Empty if nothing tells."""
    if own := tier.participant or code_in(tier.name):
        return own
    return participant_of(document, document.tier(tier.parent)) if tier.parent else ""


def tiers_by_participant(document: Document) -> dict[str, list[Tier]]:
    """Under "" are the tiers of nobody in particular."""
    found: dict[str, list[Tier]] = {}
    for tier in document.tiers:
        found.setdefault(participant_of(document, tier), []).append(tier)
    return found


def without_code(name: str) -> str:
    """What the names of one tier have in common from one participant to the next."""
    return _CODE.sub(r"\1#", composed(name), count=1)


def next_participant(document: Document, model: str) -> str:
    """The first free code after one such as S059. Empty after a name."""
    if not (match := _CODE.fullmatch(model)):
        return ""
    taken = {*document.participants, *(code_in(tier.name) for tier in document.tiers)}
    letters, digits = match.groups()
    codes = (f"{letters}{number:0{len(digits)}}" for number in count(int(digits) + 1))
    return next(code for code in codes if code not in taken)


def names_for_participant(document: Document, tiers: Iterable[str], model: str, participant: str) -> dict[str, str]:
    """What tiers of the participant `model` would be called for another, by their present names."""
    own = [tier.name for tier in tiers_by_participant(document).get(model, [])] if model else []
    old, new = model, participant
    if not any(find_code(model, name) for name in own):
        # Some teams number the signers of each recording (GlossR S1), and keep who they are for PARTICIPANT.
        old = next(filter(None, map(code_in, own)), "")
        new = next_participant(document, old) or participant
    before, after = _usual_affixes(own, old, new)
    return {
        name: name[: match.start()] + new + name[match.end() :]
        if (match := find_code(old, name))
        else before + name + after
        for name in tiers
    }


@lru_cache(maxsize=1024)  # each review key asks about every tier, several times
def code_in(name: str) -> str:
    return match.group() if (match := _CODE.search(name)) else ""


@lru_cache(maxsize=1024)
def find_code(code: str, name: str) -> re.Match[str] | None:
    return re.search(_ALONE.format(re.escape(code)), name) if code else None


def _usual_affixes(names: list[str], old: str, new: str) -> tuple[str, str]:
    """What to put before and after a name that has no code, so that it looks like those that have one."""
    uses: Counter[tuple[str, str]] = Counter()
    for name in names:
        if (match := find_code(old, name)) and name != old:
            is_first = match.start() == 0
            is_last = match.end() == len(name)
            uses[
                (new + name[match.end()], "") if is_first else ("", (name[match.start() - 1] if is_last else " ") + new)
            ] += 1
    return uses.most_common(1)[0][0] if uses else ("", f" {new}")
