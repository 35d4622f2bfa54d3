"""The light and dark themes. Widgets that paint themselves read `colours()` each time they paint."""

from dataclasses import dataclass, fields
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from app.ui import preferences
from resources import FOLDER


@dataclass(frozen=True)
class Colours:
    dark: bool
    window: QColor  # bars and dialogs
    panel: QColor  # lists, staves and plots
    stripe: QColor  # every other row
    raised: QColor  # buttons
    border: QColor
    text: QColor
    muted: QColor
    accent: QColor
    on_accent: QColor
    selection: QColor  # behind a selected row or range
    playhead: QColor
    success: QColor
    warning: QColor
    danger: QColor
    right: QColor  # the three parts, chosen to stay apart with colour blindness
    left: QColor
    head: QColor
    stage: QColor  # around the video


def _colours(dark: bool, **codes: str) -> Colours:
    return Colours(dark, **{name: QColor(code) for name, code in codes.items()})


LIGHT = _colours(
    False, window="#f3f4f7", panel="#ffffff", stripe="#f8f9fb", raised="#ffffff", border="#d5d9e1", text="#1c2230",
    muted="#626b7d", accent="#4653d6", on_accent="#ffffff", selection="#dfe3fb", playhead="#d92d4b", success="#177a4b",
    warning="#a96400", danger="#c22b3a", right="#d9730d", left="#1479c4", head="#12917a", stage="#14161c",
)  # fmt: skip
DARK = _colours(
    True, window="#1f222b", panel="#171a21", stripe="#1b1e26", raised="#2c303c", border="#383d4b", text="#e6e8ee",
    muted="#9aa2b3", accent="#8b95ff", on_accent="#12142b", selection="#30365e", playhead="#ff5c77", success="#4cc38a",
    warning="#f0b13e", danger="#ff7682", right="#f5a142", left="#56b4f0", head="#3fcfb0", stage="#0d0e12",
)  # fmt: skip
TIER_COLOURS = ("#6672e5", "#12917a", "#b5579d", "#8a7a12", "#2f93b3", "#c2554a", "#7d5bc7", "#5b8f2f")

_current = LIGHT


def colours() -> Colours:
    return _current


def apply_theme(choice: str | None = None) -> None:
    """`choice` is "light", "dark" or "system"; by default, what the user last chose."""
    global _current
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    choice = choice or preferences.text("theme", "system")
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
    names = {field.name: getattr(_current, field.name).name() for field in fields(Colours) if field.name != "dark"}
    template = Template((FOLDER / "style.qss").read_text(encoding="utf-8"))
    sheet = template.substitute(names, icons=(FOLDER / "icons").as_posix())
    if sheet != application.styleSheet():
        if not application.styleSheet():
            application.setStyle("Fusion")
        application.setPalette(_palette(_current))
        application.setStyleSheet(sheet)


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(theme.raised, theme.window)
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), theme.text),
        ((role.Base, role.ToolTipBase), theme.panel),
        ((role.AlternateBase,), theme.stripe),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.HighlightedText,), theme.on_accent),
        ((role.PlaceholderText,), theme.muted),
        ((role.Mid,), theme.border),
    ):
        for each in roles:
            palette.setColor(each, colour)
    faded = QColor(theme.muted)
    faded.setAlphaF(0.65)
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette
