"""The table with its controls: which tier gives the rows, which the columns, and the row's loop."""

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QMenu, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from app.analysis.review.items import Span
from app.document import Annotation, Change
from app.document.participants import without_code
from app.document.tier_order import ordered_tiers
from app.ui import preferences
from app.ui.coding.view import CodingView
from app.ui.editing.tier_choice import TierMenu, remember_tiers, remembered_tiers
from app.ui.review.loop import Loop
from app.ui.widgets import label, refill, row_of
from app.ui.workbench import Workbench
from resources.messages import tr

ROWS, LOOP, SKIP = "table/rows", "table/loop", "table/skip_filled"
ADDED, REMOVED = "table/added_columns", "table/removed_columns"


def _menu_button(menu: QMenu) -> QPushButton:
    button = QPushButton(menu.title() + "…")
    button.clicked.connect(lambda: menu.popup(button.mapToGlobal(button.rect().bottomLeft())))
    return button


class CodingPanel(QWidget):
    def __init__(self, window: Workbench) -> None:
        super().__init__()
        self._window, self._session = window, window.session
        self._row_tier: str | None = None
        self._looped: Span | None = None
        self.view = CodingView(window)
        self.rows = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.rows.setMinimumContentsLength(14)
        self.rows.setAccessibleName(tr("Rows"))
        self.columns = TierMenu(tr("Columns"), self._session, lambda: self.view.table.tiers, self)
        self.loop, self.skip = QCheckBox(tr("Loop the row")), QCheckBox(tr("Skip filled cells"))
        self.loop.setChecked(preferences.flag(LOOP, True))
        self.skip.setChecked(preferences.flag(SKIP, False))
        self.view.skips_filled = self.skip.isChecked()
        self.place = label(style="muted")
        self.place.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        menus = map(_menu_button, (self.columns, window.features["player"].subtitles.menu))
        controls = row_of(label(tr("Rows")), self.rows, *menus, self.loop, self.skip, (self.place, 1))
        controls.setContentsMargins(8, 0, 8, 0)
        controls.setSpacing(10)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(4)
        column.addLayout(controls)
        column.addWidget(self.view, 1)

        self.rows.activated.connect(self._choose_rows)
        self.columns.switched.connect(self._switch_column)
        self.loop.toggled.connect(self._switch_loop)
        self.skip.toggled.connect(self._switch_skip)
        self.view.row_entered.connect(self._visit)
        self.view.left_table.connect(self._leave)
        self.view.current_changed.connect(self._show_place)
        self._session.project_changed.connect(self._start_afresh)
        self._session.document_changed.connect(self._follow_change)
        self._session.selection_changed.connect(self._follow_selection)
        self._session.playback.state_changed.connect(self._follow_rate)

    @property
    def _review_loop(self) -> Loop:
        """Its speed and context serve here too."""
        loop: Loop = self._window.features["review"].loop
        return loop

    def showEvent(self, event: QShowEvent) -> None:
        self._refill()
        self._follow_selection()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.view.commit()
            self._stop_loop()
            self.view.show_tiers([])

    def _start_afresh(self) -> None:
        self._row_tier = None
        self.view.show_tiers([])
        self._refill()

    def _follow_change(self, change: Change) -> None:
        self._row_tier = change.renamed.get(self._row_tier or "", self._row_tier)
        if change.structure:
            self._refill(change.renamed)
        elif change.annotations and change.tiers.intersection(self.view.table.tiers):
            self.view.show_tiers(self.view.table.tiers)
            self._show_place()
        row = self.view.row_annotation
        if (
            row
            and row.id in change.annotations
            and self._is_looping()
            and self._review_loop.span_of(row) != self._looped
        ):
            self._play(row)

    def _follow_selection(self) -> None:
        current = self._session.current
        self.view.follow(current if isinstance(current, Annotation) else None)
        if not current or self.view.table.row_of(current if isinstance(current, Annotation) else None) is None:
            self._stop_loop()

    def _refill(self, renamed: dict[str, str] | None = None) -> None:
        if not self.isVisible():
            return
        document = self._session.document
        if not document.has_tier(self._row_tier or ""):
            self._row_tier = self._likeliest_rows()
        refill(self.rows, ((tier.name, tier.name) for tier in ordered_tiers(document)))
        self.rows.setCurrentIndex(self.rows.findData(self._row_tier))
        self.view.placeholder = tr(
            "This tier has no annotations yet. Cut the utterances or the signs in the partition."
        )
        self.view.show_tiers(self._column_tiers(), renamed)
        self._show_place()

    def _likeliest_rows(self) -> str | None:
        """The last choice, or else the active tier's family, or else the first annotated tier that has dependents."""
        document, active = self._session.document, self._session.active_tier
        while active and (parent := document.tier(active).parent) and not document.child_tiers(active):
            active = parent if document.has_tier(parent) else None
        names = [*filter(None, [active]), *(tier.name for tier in ordered_tiers(document))]
        names.sort(key=lambda name: (not document.tier(name).annotations, not document.child_tiers(name)))
        return next(iter([*remembered_tiers(document, ROWS), *names]), None)

    def _column_tiers(self) -> list[str]:
        """The rows' tier, the tiers under it that are shown, and any other that the user added."""
        document, own = self._session.document, self._row_tier
        if own is None:
            return []
        under = {tier.name for tier in document.descendant_tiers(own) if not tier.hidden}
        added, removed = (remembered_tiers(document, self._key(key)) for key in (ADDED, REMOVED))
        names = [tier.name for tier in ordered_tiers(document) if tier.name in under and tier.name not in removed]
        return list(dict.fromkeys([own, *names, *added]))

    def _key(self, kind: str) -> str:
        return f"{kind}/{without_code(self._row_tier or '').encode().hex()}"

    def _choose_rows(self) -> None:
        self.view.commit()
        self._row_tier = self.rows.currentData()
        remember_tiers(self._session.document, ROWS, [self.rows.currentData()])
        self.view.show_tiers([])
        self._refill()
        self.view.start()

    def _switch_column(self, tier: str, is_shown: bool) -> None:
        self.view.commit()
        document = self._session.document
        for key, is_in in ((self._key(ADDED), is_shown), (self._key(REMOVED), not is_shown)):
            remember_tiers(
                document, key, [name for name in remembered_tiers(document, key) if name != tier] + [tier] * is_in
            )
        self._refill()

    def _switch_loop(self, is_wanted: bool) -> None:
        preferences.remember(LOOP, is_wanted)
        self._stop_loop()
        self.view.start()

    def _switch_skip(self, is_wanted: bool) -> None:
        preferences.remember(SKIP, is_wanted)
        self.view.skips_filled = is_wanted
        self.view.start()

    def _visit(self, row: Annotation | None) -> None:
        if row:
            self._session.go_to(row)
            self._play(row)

    def _play(self, row: Annotation) -> None:
        if self._session.videos:
            self._session.playback.play_span(
                *self._review_loop.span_of(row), loop=self.loop.isChecked(), rate=self._review_loop.rate
            )
            self._looped = self._session.playback.span

    def _follow_rate(self) -> None:
        if self._is_looping() and self._session.playback.rate != self._review_loop.rate:
            self._review_loop.set_rate(self._session.playback.rate)

    def _is_looping(self) -> bool:
        return self._looped is not None and self._session.playback.span is self._looped

    def _stop_loop(self) -> None:
        if self._is_looping():
            self._session.playback.pause()

    def _leave(self) -> None:
        self._stop_loop()
        self._window.focus_partition()

    def _show_place(self) -> None:
        row, count = self.view.current_row, len(self.view.table.annotations)
        self.place.setText(tr("Row {row} of {count}", row=row + 1, count=count) if row >= 0 else "")
