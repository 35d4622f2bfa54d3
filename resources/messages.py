"""What Signloom says to its users: translation, and the error that carries a message for them.

English is the source language. Other languages are gettext catalogues, in ``translations/LANGUAGE``.
"""

import gettext
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from resources import FOLDER, system

LANGUAGES = ("en", "fr")


class UserError(Exception):
    """Bad input or a refused edit. The text is one translated line that names the file, if any, and the cause."""


def environment_language() -> str:
    """The language that the environment asks for, or English."""
    for variable in ("SIGNLOOM_LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(variable):
            return "fr" if value.lower().startswith("fr") else "en"
    return "fr" if system.prefers_french() else "en"


_language = environment_language()
_imposed: ContextVar[str | None] = ContextVar("imposed_language", default=None)


def language() -> str:
    return _language


def set_language(code: str) -> None:
    global _language
    _language = code if code in LANGUAGES else "en"


@contextmanager
def wording_in(code: str) -> Iterator[None]:
    """Within the block, and on this thread alone, `tr` gives this language: for texts that are stored."""
    token = _imposed.set(code or LANGUAGES[0])
    try:
        yield
    finally:
        _imposed.reset(token)


@cache
def catalogue(code: str) -> gettext.NullTranslations:
    """Compiled in memory, so that an edited .po file shows at the next start and no .mo file can be stale."""
    path = FOLDER / "translations" / code / "signloom.po"
    if not path.exists():
        return gettext.NullTranslations()
    import polib

    return gettext.GNUTranslations(io.BytesIO(polib.pofile(str(path)).to_binary()))


def tr(text: str, /, **fields: object) -> str:
    """Translate a literal English text, then fill its ``{fields}``."""
    translated = tr_in(_imposed.get() or _language, text)
    return translated.format(**fields) if fields else translated


def tr_in(code: str, text: str, /) -> str:
    """A text marked elsewhere, in a given language: for what is stored, which must not follow the interface."""
    return text and catalogue(code).gettext(text)  # gettext keeps the catalogue's header under ""


def tr_count(singular: str, plural: str, count: int, /, **fields: object) -> str:
    """Translate a text that holds ``{count}``, in the form that the language's plural rule chooses."""
    return catalogue(_imposed.get() or _language).ngettext(singular, plural, count).format(count=count, **fields)


def tr_later(text: str, /) -> str:
    """Mark a text in a constant for translation; pass it to `tr` where it is shown."""
    return text
