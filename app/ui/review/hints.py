"""The review's keys as the panel names them, whatever they have been rebound to."""

from html import escape

from PySide6.QtGui import QKeySequence

from app.ui.actions import Actions, is_plain
from resources.messages import tr


def key_hints(commands: Actions, is_sign: bool, is_glossing: bool) -> str:
    """As rich text, with the keys in bold."""

    def key(action_id: str) -> str:
        # Where letters are typed, the key to name is one that is not.
        usable = (each for each in commands.keys(action_id) if not (is_glossing and _is_a_character(each)))
        name = next(usable, QKeySequence()).toString(QKeySequence.SequenceFormat.NativeText)
        return f"<b>{escape(name) or '–'}</b>"

    def edges(kind: str) -> dict[str, str]:
        ways = ("earlier", "later")
        return {edge: "/".join(key(f"annotation.{edge}_{kind}{way}") for way in ways) for edge in ("start", "end")}

    deciding = tr(
        "{accept} accepts · {reject} rejects · {skip} skips",
        accept=key("review.accept"),
        reject=key("review.reject"),
        skip=key("review.next"),
    )
    lines = [deciding, tr("Likely start {start} · likely end {end}", **edges("likely_"))]
    lines.append(tr("A frame: {start} · {end}", **edges("")))
    if is_sign:
        hands = {"hands": key("review.change_hands"), "held": key("review.switch_hand")}
        lines.append(
            tr("{hands} hands · {held} held hand · {add} missing sign", **hands, add=key("review.add_missing"))
        )
    if is_glossing:
        lines.append(tr("Type the gloss, then {accept}", accept=key("review.accept")))
    else:
        correcting = tr(
            "{edit} edits · {start}, {end} set the edges · {split} splits",
            edit=key("annotation.edit_value"),
            start=key("annotation.start_here"),
            end=key("annotation.end_here"),
            split=key("annotation.split"),
        )
        lines.append(correcting)
    return "<br>".join(lines)


def _is_a_character(keys: QKeySequence) -> bool:
    return is_plain(keys) and len(keys.toString().removeprefix("Shift+")) == 1
