"""Some tiers that the user ticks in a menu. The choice follows them from one document of a corpus to the next."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from app.document import Change, Document
from app.document.participants import without_code
from app.document.tier_order import ordered_tiers
from app.ui import preferences
from app.ui.editing.texts import menu_text
from app.ui.session import Session
from resources.messages import tr


def remembered_tiers(document: Document, key: str) -> list[str]:
    """Those of the same names, or else those that differ only by the participant: S060-MD after S059-MD."""
    stored, names = preferences.texts(key), [tier.name for tier in ordered_tiers(document)]
    patterns = {without_code(name) for name in stored if name not in names}
    patterns -= {without_code(name) for name in stored if name in names}
    return [name for name in names if name in stored or without_code(name) in patterns]


def remember_tiers(document: Document, key: str, names: list[str]) -> None:
    """What was chosen among the tiers of other corpora stays."""
    known = {without_code(tier.name) for tier in document.tiers}
    others = [name for name in preferences.texts(key) if name and without_code(name) not in known]
    preferences.remember(key, [*others, *names] or "")


class TierMenu(QMenu):
    """Lists the document's tiers each time that it opens."""

    switched = Signal(str, bool)

    def __init__(self, title: str, session: Session, chosen: Callable[[], list[str]], parent: QWidget) -> None:
        super().__init__(title, parent)
        self._session, self._chosen = session, chosen
        self.setStyleSheet("QMenu { menu-scrollable: 1; }")
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.clear()
        document, chosen = self._session.document, self._chosen()
        for tier in ordered_tiers(document):
            action = self.addAction("\N{EM SPACE}" * document.depth(tier.name) + menu_text(tier.name))
            action.setCheckable(True)
            action.setChecked(tier.name in chosen)
            action.toggled.connect(partial(self.switched.emit, tier.name))
        if self.isEmpty():
            self.addAction(tr("There are no tiers yet.")).setEnabled(False)


def renamed(names: list[str], change: Change) -> list[str]:
    return [change.renamed.get(name, name) for name in names]
