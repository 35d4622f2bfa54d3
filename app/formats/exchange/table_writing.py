"""Writes tables whose text stays text in a spreadsheet and comes back unchanged."""

import re
from collections.abc import Iterable, Sequence

# Text that already starts with apostrophes gets one more, so that reading can always take one off.
_FORMULA = re.compile(r"'*(?:\s*[-=+@]|[\t\r])")


def guard(text: str) -> str:
    """The text behind an apostrophe if a spreadsheet would take it for a formula."""
    return "'" + text if _FORMULA.match(text) else text


def are_guarded(texts: Iterable[str]) -> bool:
    """Whether some texts look guarded and none is a bare formula, which would show that nothing was guarded."""
    formulas = [text for text in texts if _FORMULA.match(text)]
    return bool(formulas) and all(text.startswith("'") for text in formulas)


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def render_table(
    rows: Iterable[Sequence[object]], delimiter: str = ",", decimal_mark: str = ".", guarded: bool = True
) -> str:
    """Rows of texts, numbers and None. Only texts are guarded: a negative number stays a number."""
    # Semicolons and tabs are quoted in any CSV, as a spreadsheet may split on them and expose what follows.
    needs_quotes = re.compile(r'[\t\n\r]|^[\s"]|\s$' if delimiter == "\t" else r'[,;"\t\n\r]|^[\s#]|\s$')

    def cell(value: object) -> str:
        if not isinstance(value, str):
            return "" if value is None else str(value).replace(".", decimal_mark)
        text = guard(value) if guarded else value
        return '"' + text.replace('"', '""') + '"' if needs_quotes.search(text) else text

    return "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)


def render_csv(rows: Iterable[Sequence[object]], spreadsheet_language: str | None = None) -> bytes:
    """Plain CSV, or the form that Excel opens with a double click in a given language."""
    if spreadsheet_language is None:
        return render_table(rows).encode()
    marks = (";", ",") if spreadsheet_language == "fr" else (",", ".")
    return render_table(rows, *marks).encode("utf-8-sig")
