"""Tells which Western code page a text is in, by how oddly its accented letters sit in their words."""

import re
from collections import Counter

# In order of likelihood: a later one has to read clearly better than those before it.
CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_SAMPLE_BYTES = 2_000_000
_SLIGHT, _GRAVE = 0.5, 3.0  # the oddness of one character
_CLEAR_MARGIN, _MOST_ODDNESS = 1.0, 0.9  # both are means over the characters outside ASCII

_USUAL = "àâäáãçéèêëîïíñôöóõøœùûüúßÀÂÄÁÃÅÇÉÈÊËÎÏÍÑÔÖÓÕØŒÙÛÜÚ«»‘’“”–—…€°¿¡\N{NO-BREAK SPACE}"
_ODDNESS = dict.fromkeys(_USUAL, 0.0) | dict.fromkeys("åæÆìòÿ", _SLIGHT)
_MISPLACED = (
    # Caps Lock on an AZERTY keyboard does type “FRèRE”, so this alone proves little.
    (re.compile("[à-ÿœ](?=[A-Z])|(?<=[A-Z]{2})[à-ÿœ]"), _SLIGHT),
    (re.compile("(?<=[a-z])[À-Þ]|(?<=[A-Z])[À-Þ](?=[a-z])"), _GRAVE),
    (re.compile("(?<=[A-Za-z])[«»“”…—\N{NO-BREAK SPACE}](?=[A-Za-z])"), _CLEAR_MARGIN),
    (re.compile("À(?=[A-Z])|(?<![AEIOU])Ë|Ç(?![A-Za-zÃÕ])"), _CLEAR_MARGIN),
)
_OTHER_SCRIPT = re.compile("[^\x00-\x7f«»…“”\N{NO-BREAK SPACE}]{4}")
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]")


def western_code_page(raw: bytes) -> str | None:
    """The code page of bytes that are not UTF-8. None if none reads as a Western language, or several could."""
    if _UTF8_LETTER.search(raw):
        return None  # UTF-8 mixed with something else
    sample = b"\n".join(line for line in raw.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    oddness = {name: _oddness(sample.decode(name, errors="replace")) for name in CODE_PAGES}
    best = min(CODE_PAGES, key=oddness.__getitem__)
    is_clear = all(oddness[name] - oddness[best] >= _CLEAR_MARGIN for name in CODE_PAGES[: CODE_PAGES.index(best)])
    has_mac_line_ends = b"\r" in raw and b"\n" not in raw
    is_known = is_clear or (best == "mac_roman" and has_mac_line_ends)
    return best if is_known and oddness[best] <= _MOST_ODDNESS else None


def _oddness(text: str) -> float:
    special = Counter(re.findall(r"[^\x00-\x7f]", text))
    if "\ufffd" in special or _OTHER_SCRIPT.search(text) or not special:
        return 2 * _GRAVE
    letters = sum(_ODDNESS.get(letter, _GRAVE) * count for letter, count in special.items())
    return (letters + sum(len(pattern.findall(text)) * cost for pattern, cost in _MISPLACED)) / special.total()
