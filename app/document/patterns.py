"""What users search for. An expression that backtracks without end is refused, so that it cannot freeze the window."""

import re
import unicodedata
from typing import Any

from app.document.records import EditRefused
from resources.messages import tr

SECONDS_A_VALUE = 1.0


def _composed(text: str) -> str:
    """Accents typed on macOS may be separate characters; searches treat both forms alike."""
    return unicodedata.normalize("NFC", text)


def _too_slow() -> EditRefused:
    return EditRefused(tr("This regular expression takes too long. Avoid a repetition inside another, as in (a+)+."))


class SearchPattern:
    def __init__(self, text: str, *, regex: bool = True, match_case: bool = False) -> None:
        # Unlike `re`, it has a time limit, and the \p{L} classes that ELAN's users know.
        import regex as engine

        text, self._is_regex = _composed(text), regex
        try:
            self._pattern = engine.compile(text if regex else engine.escape(text), 0 if match_case else engine.I)
        except (engine.error, OverflowError, RecursionError) as error:
            raise EditRefused(tr("This regular expression is not valid: {cause}", cause=error)) from error
        self._errors = engine.error, IndexError

    def is_in(self, value: str) -> bool:
        try:
            return bool(self._pattern.search(_composed(value), timeout=SECONDS_A_VALUE if self._is_regex else None))
        except TimeoutError:
            raise _too_slow() from None

    def replaced(self, value: str, replacement: str) -> str:
        r"""The value with every match replaced, or the very same value. Groups are \1 or, as in ELAN, $1."""
        if self._pattern.groups:
            replacement = re.sub(r"\$(\d)", r"\\g<\1>", replacement)
        last_end = -1

        def expansion(match: Any) -> str:
            nonlocal last_end
            # ".*" also matches the empty text after its first match, which would double the replacement.
            is_echo, last_end = match.start() == last_end == len(match.string), match.end()
            return "" if is_echo else match.expand(replacement) if self._is_regex else replacement

        old = _composed(value)
        try:
            new = self._pattern.sub(expansion, old, timeout=SECONDS_A_VALUE)
        except TimeoutError:
            raise _too_slow() from None
        except self._errors as error:
            raise EditRefused(tr("This replacement is not valid: {cause}", cause=error)) from error
        return value if new == old else new
