"""The user's own settings, kept between runs."""

from PySide6.QtCore import QSettings


def preferences() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Signloom", "Signloom")


def flag(key: str, default: bool) -> bool:
    return bool(preferences().value(key, default, type=bool))


def text(key: str, default: str = "") -> str:
    return str(preferences().value(key, default, type=str))


def number(key: str, default: float) -> float:
    try:
        return float(text(key))
    except ValueError:
        return default


def texts(key: str) -> list[str]:
    # An INI file gives a list of one back as a bare string.
    stored = preferences().value(key)
    return [stored] if isinstance(stored, str) else [str(item) for item in stored or ()]


def remember(key: str, value: object) -> None:
    preferences().setValue(key, value)
