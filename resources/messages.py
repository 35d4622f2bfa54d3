"""What Signloom says to its users: translation, and the error that carries a message for them.

English is the source language. French lives in ``translations/fr/*.toml``, one file an area of the program.
"""

import os
import tomllib
from functools import cache

from resources import FOLDER

LANGUAGES = ("en", "fr")


class UserError(Exception):
    """Bad input or a refused edit. The text is one translated line that names the file, if any, and the cause."""


def environment_language() -> str:
    """The language that the environment asks for, or English."""
    for variable in ("SIGNLOOM_LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(variable):
            return "fr" if value.lower().startswith("fr") else "en"
    return "en"


_language = environment_language()


def language() -> str:
    return _language


def set_language(code: str) -> None:
    global _language
    _language = code if code in LANGUAGES else "en"


@cache
def catalogue(code: str) -> dict[str, str]:
    entries: dict[str, str] = {}
    for path in sorted((FOLDER / "translations" / code).glob("*.toml")):
        entries |= tomllib.loads(path.read_text(encoding="utf-8"))
    return entries


def tr(text: str, /, **fields: object) -> str:
    """Translate a literal English text, then fill its ``{fields}``."""
    translated = catalogue(_language).get(text, text)
    return translated.format(**fields) if fields else translated


def tr_count(singular: str, plural: str, count: int, /, **fields: object) -> str:
    """Translate a text that holds ``{count}``. French, unlike English, keeps the singular for zero."""
    is_singular = count == 1 or (count == 0 and _language == "fr")
    return tr(singular if is_singular else plural, count=count, **fields)


def tr_later(text: str, /) -> str:
    """Mark a text in a constant for translation; pass it to `tr` where it is shown."""
    return text
