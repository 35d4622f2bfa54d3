"""The panel of followed regions: draw, correct, rename and remove them."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from app.analysis.body import REGION, regions_of, rename_region, with_regions
from app.analysis.run.catalogue import ticked
from app.ui.actions import OWN_KEYS
from app.ui.body.choice import offer_tracking
from app.ui.editing.form_dialog import note
from app.ui.player.stage import Picture
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_count
from trackers.hands.settings import Box
from trackers.region.boxes import Region

DOCK = "regions"
_FIRST_CURVES = ("region1_speed", "region1_ess")


class RegionsPanel(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self._session = workbench, workbench.session
        self.regions: list[Region] = []
        self.list = QListWidget()
        self.list.setAccessibleName(tr("Followed regions"))
        self.list.setMinimumHeight(48)
        self.list.setSpacing(3)
        self.list.setProperty(OWN_KEYS, True)
        self.list.itemChanged.connect(self._rename)
        self.list.itemSelectionChanged.connect(self._enable)
        self._grid = QGridLayout()
        self.new = self._button(tr("New region"), self.draw_new)
        self.correct = self._button(tr("Redraw on this frame"), self._draw_again)
        self.go = self._button(tr("Go to its next box"), self._go_to_box)
        self.remove = self._button(tr("Remove"), self._remove)
        column = QVBoxLayout(self)
        column.addWidget(note(tr("Draw a box around anything to follow it. Double-click a name to change it.")))
        column.addWidget(self.list, 1)
        column.addLayout(self._grid)
        for signal in (self._session.signer_changed, self._session.project_changed, self._session.videos_changed):
            signal.connect(self._fill)
        self._enable()

    def _button(self, text: str, run: Callable[[], None]) -> QPushButton:
        button = QPushButton(text)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(lambda: run())
        self._grid.addWidget(button, *divmod(self._grid.count(), 2))
        return button

    def draw_new(self) -> None:
        self._workbench.stage.pick_box(tr("Draw a box around what you want to follow"), partial(self._take_box, None))

    def _draw_again(self) -> None:
        name = self.regions[self.list.currentRow()].name
        self._workbench.stage.pick_box(tr("Draw the box of “{name}” again", name=name), partial(self._take_box, name))

    def _take_box(self, name: str | None, picture: Picture, box: Box) -> None:
        if picture.video.index != self._session.signer.video:
            raise UserError(tr("Draw the box on the signer's own video."))
        regions = {region.name: region for region in self.regions}
        numbered = (tr("Region {number}", number=number) for number in count(1))
        name = name or next(each for each in numbered if each not in regions)
        regions[name] = regions.get(name, Region(name, {})).with_box(picture.frame, box)
        is_first = not self.regions
        self._store(tr("Draw a region"), list(regions.values()))
        self.list.setCurrentRow(list(regions).index(name))
        self._workbench.show_dock(DOCK)
        for key in _FIRST_CURVES if is_first else ():
            self._workbench.features["timeline"].partition.curves.choose(key, True)
        offer_tracking(self._workbench, tr("“{name}” will be followed at the next run.", name=name))

    def _go_to_box(self) -> None:
        if video := self._session.video_of(self._session.signer):
            frames, shown = sorted(self.regions[self.list.currentRow()].boxes), video.frame_at(self._session.playhead)
            self._session.seek(video.time_of(next((frame for frame in frames if frame > shown), frames[0])))

    def _remove(self) -> None:
        row = self.list.currentRow()
        self._store(tr("Remove a region"), self.regions[:row] + self.regions[row + 1 :])

    def _rename(self, item: QListWidgetItem) -> None:
        old, new = self.regions[self.list.row(item)].name, " ".join(item.text().split())
        # The list is rebuilt by the edit, which must wait until its editor has closed.
        QTimer.singleShot(0, self, lambda: self._store_name(old, new))

    def _store_name(self, old: str, new: str) -> None:
        try:
            if new != old:
                rename_region(self._session.document, self._session.signer, old, new)
        except UserError as error:
            self._workbench.warn(str(error))
        self._fill()

    def _store(self, label: str, regions: list[Region]) -> None:
        self._session.edit_signer(label, ticked(with_regions(self._session.signer, regions), REGION, bool(regions)))

    def _fill(self) -> None:
        self.regions, row = [], self.list.currentRow()
        with suppress(UserError):  # the analysis reports it, and drawing anew replaces what cannot be read
            self.regions = regions_of(self._session.signer)
        self.list.clear()
        for region in self.regions:
            item = QListWidgetItem(region.name)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            item.setToolTip(tr_count("Drawn on {count} frame", "Drawn on {count} frames", len(region.boxes)))
            self.list.addItem(item)
        self.list.setCurrentRow(min(max(row, 0), len(self.regions) - 1))
        self._enable()

    def _enable(self) -> None:
        has_video = self._session.video_of(self._session.signer) is not None
        has_region = 0 <= self.list.currentRow() < len(self.regions)
        self.new.setEnabled(has_video)
        self.remove.setEnabled(has_region)
        for button in (self.correct, self.go):
            button.setEnabled(has_video and has_region)
