"""The keys of replayed reviews, added up."""

from collections import Counter
from collections.abc import Sequence

from app.analysis.evaluation.replay import Replayed
from app.analysis.review import keys
from resources.messages import tr


def cost_table(results: Sequence[Replayed], models_adopted: int) -> list[list[str]]:
    """With a heading row. There must be at least one sign."""
    signs = sum(len(each.signs) for each in results)
    presses = Counter(key for each in results for key in each.keys)
    edge_keys = keys.EDGE_KEYS.values()
    uses = {
        tr("accepting"): [keys.ACCEPT.name],
        tr("likely edges"): [key.name for key in edge_keys if key.is_likely],
        tr("frames"): [key.name for key in edge_keys if not key.is_likely],
        tr("rejecting and skipping"): [keys.REJECT.name, keys.NEXT.name, keys.PREVIOUS.name],
        tr("merging and adding"): [keys.MERGE.name, keys.ADD_MISSING.name],
    }

    def row(label: str, count: int) -> list[str]:
        return [label, str(count), f"{count / signs:.2f}"]

    return [
        ["", tr("In all"), tr("Per sign")],
        [tr("Documents"), str(len(results)), ""],
        [tr("Signs"), str(signs), ""],
        row(tr("Keys by hand"), sum(each.keys_by_hand for each in results)),
        row(tr("Keys with Signloom"), presses.total()),
        *(row(f"  {use}", sum(presses[name] for name in names)) for use, names in uses.items()),
        row(tr("Proposals left after the last sign"), sum(each.left_pending for each in results)),
        [tr("Models learnt and adopted"), str(models_adopted), ""],
    ]
