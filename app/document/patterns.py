"""What users search for. An expression that backtracks without end is refused, so that it cannot freeze the window."""

import re
import unicodedata
from bisect import bisect_right
from itertools import accumulate
from typing import Any

from app.document.records import EditRefused
from app.document.vocabulary import fold
from resources.messages import tr

SECONDS_A_VALUE = 1.0
_GROUP_OR_ESCAPE = re.compile(r"\\g<(\w+)>|\\([1-9]\d?)|\\.")


def _composed(text: str) -> str:
    """Accents typed on macOS may be separate characters; searches treat both forms alike."""
    return unicodedata.normalize("NFC", text)


def _too_slow() -> EditRefused:
    return EditRefused(tr("This regular expression takes too long. Avoid a repetition inside another, as in (a+)+."))


def folded_pattern(pattern: str) -> str:
    r"""For folded values. Only letters outside ASCII are folded: in lower case, \W would become its opposite."""
    return re.sub(r"[^\x00-\x7f]", lambda letter: re.escape(fold(letter[0])), _composed(pattern))


class _FoldedValue:
    """A value as it is matched, from which the value as it is written can be cut."""

    def __init__(self, value: str, is_folded: bool) -> None:
        self._value = value
        self._pieces = list(map(fold, value)) if is_folded and not value.isascii() else []
        self._ends = list(accumulate(map(len, self._pieces)))
        self.text = "".join(self._pieces) if self._pieces else value

    def written(self, start: int, end: int) -> str:
        """What stands for a stretch of `text`. Half a ligature is spelt out."""
        if not self._pieces:
            return self._value[start:end]
        letters = []
        for index in range(bisect_right(self._ends, start) if start else 0, len(self._value) if start < end else 0):
            letter, piece, stop = self._value[index], self._pieces[index], self._ends[index]
            first = stop - len(piece)
            if first >= end and piece:
                break
            if first < start or stop > end:
                part = piece[max(start - first, 0) : end - first]
                letter = part.upper() if letter.isupper() else part
            letters.append(letter)
        return "".join(letters)


class SearchPattern:
    """Without `match_case`, accents are ignored too, as everywhere in Signloom."""

    def __init__(self, text: str, *, regex: bool = True, match_case: bool = False) -> None:
        # Unlike `re`, it has a time limit, and the \p{L} classes that ELAN's users know.
        import regex as engine

        text, self._is_regex, self._is_folded = _composed(text), regex, not match_case
        if regex:
            text = text if match_case else folded_pattern(text)
        else:
            text = engine.escape(text if match_case else fold(text) or text)
        try:
            self._pattern = engine.compile(text, 0 if match_case else engine.I)
        except (engine.error, OverflowError, RecursionError) as error:
            raise EditRefused(tr("This regular expression is not valid: {cause}", cause=error)) from error
        self._errors = engine.error, IndexError

    def is_in(self, value: str) -> bool:
        value = fold(value) if self._is_folded else _composed(value)
        try:
            return bool(self._pattern.search(value, timeout=SECONDS_A_VALUE if self._is_regex else None))
        except TimeoutError:
            raise _too_slow() from None

    def check_replacement(self, replacement: str) -> None:
        """Refuse one that names a group which the pattern lacks, before any value is looked at."""
        for token in _GROUP_OR_ESCAPE.finditer(self._template(replacement)) if self._is_regex else ():
            group = _group_of(token)
            if group is not None and group not in (*range(self._pattern.groups + 1), *self._pattern.groupindex):
                raise EditRefused(tr("This replacement is not valid: {cause}", cause=token[0]))

    def replaced(self, value: str, replacement: str) -> str:
        r"""The value with every match replaced, or the very same value. Groups are \1 or, as in ELAN, $1."""
        if not self.is_in(value):
            return value
        old, template = _composed(value), self._template(replacement)
        subject, parts, last_end = _FoldedValue(old, self._is_folded), [], 0
        try:
            for number, match in enumerate(self._pattern.finditer(subject.text, timeout=SECONDS_A_VALUE)):
                # ".*" also matches the empty text after its first match, which would double the replacement.
                if not (number and match.start() == last_end == len(subject.text)):
                    parts.append(subject.written(last_end, match.start()))
                    parts.append(_expanded(template, match, subject) if self._is_regex else replacement)
                    last_end = match.end()
        except TimeoutError:
            raise _too_slow() from None
        except self._errors as error:
            raise EditRefused(tr("This replacement is not valid: {cause}", cause=error)) from error
        new = "".join(parts) + subject.written(last_end, len(subject.text))
        return value if _composed(new) == old else new

    def _template(self, replacement: str) -> str:
        return re.sub(r"\$(\d)", r"\\g<\1>", replacement) if self._pattern.groups else replacement


def _group_of(token: re.Match[str]) -> int | str | None:
    name = token[1] or token[2]
    return int(name) if name and name.isdecimal() else name


def _expanded(template: str, match: Any, subject: _FoldedValue) -> str:
    """Groups keep their accents and capitals."""

    def written(token: re.Match[str]) -> str:
        if (group := _group_of(token)) is None:
            return token[0]
        start, end = match.span(group)
        return subject.written(start, end).replace("\\", "\\\\") if start >= 0 else ""

    expanded: str = match.expand(_GROUP_OR_ESCAPE.sub(written, template))
    return expanded
