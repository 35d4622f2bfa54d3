"""The list of a sign's other occurrences, from which the expert plays them and copies the gloss."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QLabel, QPushButton, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from app.analysis.review import decisions, items
from app.analysis.review.items import Item, is_pending, items_between
from app.analysis.signers.signer import Signer
from app.analysis.signs.tiers import TierRoles
from app.document import Change
from app.document.edits.annotations import add_annotation, set_value
from app.ui.actions import OWN_KEYS
from app.ui.playback import Span
from app.ui.player.clock_text import clock_text
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

if TYPE_CHECKING:
    from trackers.likeness.occurrences import Occurrence

DOCK = "occurrences"


class Occurrences(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self._session = workbench, workbench.session
        self._hits: list[tuple[Signer, Occurrence]] = []
        self._gloss, self._tier = "", ""
        self.heading = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels([tr("Time"), tr("Likeness"), tr("Gloss")])
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.list.setProperty(OWN_KEYS, True)
        self.list.currentItemChanged.connect(self._go_to)
        self.list.itemActivated.connect(self._play)
        self.list.itemSelectionChanged.connect(self._offer_gloss)
        self.copy_gloss = QPushButton(tr("Give the selected ones this gloss"))
        self.copy_gloss.clicked.connect(self._copy_gloss)
        layout = QVBoxLayout(self)
        for widget in (self.heading, self.list, self.copy_gloss):
            layout.addWidget(widget)
        self._session.project_changed.connect(self._clear)
        self._session.document_changed.connect(self._follow)
        self._clear()

    def show_hits(self, span: Span, hits: list[tuple[Signer, Occurrence]]) -> None:
        self._clear()
        self._hits = hits
        if (item := self._session.current) and (item.start, item.end) == span:
            self._gloss, self._tier = item.value.strip(), item.tier
        sign = self._gloss or clock_text(span[0])
        if hits:
            self.heading.setText(
                tr_count(
                    "{count} stretch looks like “{sign}”.",
                    "{count} stretches look like “{sign}”.",
                    len(hits),
                    sign=sign,
                )
            )
        else:
            self.heading.setText(tr("Nothing else looks like “{sign}”.", sign=sign))
        for signer, hit in hits:
            time = clock_text(hit.start_ms) + (f" · {signer.label}" if len(self._session.signers) > 1 else "")
            QTreeWidgetItem(self.list, [time, tr("{percent} %", percent=round(100 * hit.similarity))])
        self._show_glosses()
        for column in (0, 1):
            self.list.resizeColumnToContents(column)
        self._workbench.show_dock(DOCK)
        self.highlight(True)

    def _clear(self) -> None:
        self._hits, self._gloss, self._tier = [], "", ""
        self.list.clear()
        self.heading.setText(tr("Select a sign, then choose Analysis > Find other occurrences."))
        self._offer_gloss()

    def highlight(self, on: bool) -> None:
        self._session.set_highlights(DOCK, sorted((hit.start_ms, hit.end_ms) for _, hit in self._hits) if on else [])

    def _tiers(self, roles: TierRoles, signer: Signer) -> list[str]:
        """Where to look for a signer's sign, the searched sign's own tier first."""
        is_theirs = self._session.document.has_tier(self._tier) and roles.signer_of(self._tier) in (None, signer)
        return [*([self._tier] if is_theirs else []), *roles.sign_tiers(signer)]

    def _item_of(self, row: int, roles: TierRoles) -> Item | None:
        """The annotation or pending proposal that covers most of a hit, and at least a third of it."""
        signer, hit = self._hits[row]
        for tier in self._tiers(roles, signer):
            there = items_between(self._session.document, tier, hit.start_ms, hit.end_ms)
            shares = [min(item.end, hit.end_ms) - max(item.start, hit.start_ms) for item in there]
            if there and 3 * max(shares) >= hit.end_ms - hit.start_ms:
                return there[shares.index(max(shares))]
        return None

    def _roles(self) -> TierRoles:
        return TierRoles(self._session.document, self._session.signers)

    def _follow(self, change: Change) -> None:
        if self._hits and change.annotations and self.isVisible():
            self._show_glosses()

    def _show_glosses(self) -> None:
        roles = self._roles()
        for row in range(len(self._hits)):
            item, line = self._item_of(row, roles), self.list.topLevelItem(row)
            if line:
                line.setText(2, item.value if item else "")

    def _go_to(self, line: QTreeWidgetItem | None) -> None:
        if line and self._hits:
            row = self.list.indexOfTopLevelItem(line)
            if item := self._item_of(row, self._roles()):
                self._session.select_item(item)
            else:
                self._session.select(())
            self._session.show(*((item.start, item.end) if item else self._span(row)))

    def _span(self, row: int) -> Span:
        return self._hits[row][1].start_ms, self._hits[row][1].end_ms

    def _play(self, line: QTreeWidgetItem) -> None:
        self._session.playback.play_span(*self._span(self.list.indexOfTopLevelItem(line)), False)

    def _offer_gloss(self) -> None:
        self.copy_gloss.setEnabled(bool(self._gloss and self.list.selectedItems()))

    def _copy_gloss(self) -> None:
        document, roles = self._session.document, self._roles()
        with self._workbench.saying_why(), document.edit(tr("Gloss the occurrences")):
            for row in map(self.list.indexOfTopLevelItem, self.list.selectedItems()):
                item = self._item_of(row, roles)
                if item and is_pending(item):
                    items.set_value(document, item, self._gloss)
                    decisions.accept_all(document, [document.proposal(item.id)])
                elif item:
                    set_value(document, item.id, self._gloss)
                elif tiers := self._tiers(roles, self._hits[row][0]):
                    start, end = self._span(row)
                    for other in document.tier(tiers[0]).between(start, end):
                        start, end = (other.end, end) if other.start <= start else (start, min(end, other.start))
                    add_annotation(document, tiers[0], start, end, self._gloss)
