"""Puts the partition in the window, with its zoom, snapping and export actions."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction

from app.analysis.review import items
from app.document import EditRefused
from app.ui import preferences
from app.ui.actions import Action
from app.ui.timeline.figure_dialog import FigureDialog
from app.ui.timeline.partition import Partition
from app.ui.timeline.pointer import snapping
from app.ui.timeline.viewport import DEFAULT_MS_PER_PIXEL
from app.ui.workbench import Workbench
from resources.messages import tr

ZOOM_STEP = 1.5
FOLLOW = "timeline/follow_playhead"
FRAMES = "timeline/frames"


class Timeline:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        curves_menu = workbench.commands.add_submenu("view/curves", tr("Curves"), 2)
        self.partition = Partition(workbench, curves_menu)
        self.sheet, self.viewport = self.partition.sheet, self.partition.sheet.viewport
        workbench.set_partition(self.partition)
        self._add_zoom()
        self._add_options()
        workbench.add_action(
            Action(
                "annotation.edit_value",
                tr("Edit the value"),
                self.edit_value,
                "annotation",
                ("F2", "Ctrl+Alt+M", "Alt+M"),
                1,
            )
        )
        workbench.add_action(
            Action("export.partition", tr("Partition as a figure (SVG, PNG)…"), self._export, "file/export")
        )
        self.partition.corner.add_tool("curves", curves_menu)
        workbench.shown.connect(self._add_tier_tools)

    def edit_value(self) -> None:
        """Of the current item or, without one, of the item under the playhead on the active tier."""
        session, item = self._session, self._session.current
        if item is None:
            tier = session.require_active_tier()
            item = next(iter(items.items_between(session.document, tier, session.playhead, session.playhead + 1)), None)
        if item is None:
            raise EditRefused(tr("Select an annotation or a proposal first."))
        if self.sheet.row_of(item.tier) is None:
            raise EditRefused(tr("The tier “{tier}” is hidden.", tier=item.tier))
        self.partition.staves.editor.edit_item(item)

    def draft(self, tier: str, start: int, end: int, typed: str) -> None:
        """Go on typing a value as a new annotation."""
        editor = self.partition.staves.editor
        editor.draft(tier, start, end)
        editor.insert(typed)

    def zoom(self, factor: float) -> None:
        viewport, playhead = self.viewport, self._session.playhead
        viewport.zoom(
            factor, playhead if viewport.start <= playhead <= viewport.end else viewport.start + viewport.span / 2
        )

    def _zoom_to_selection(self) -> None:
        if span := self._session.range:
            margin = (span[1] - span[0]) / 4
            self.viewport.show_span(span[0] - margin, span[1] + margin)

    def _add_zoom(self) -> None:
        viewport = self.viewport

        def add(name: str, text: str, run: Callable[[], None], *keys: str) -> QAction:
            return self._workbench.add_action(Action(f"view.zoom_{name}", text, run, "view", keys, 0))

        closer = add("in", tr("Zoom in on time"), partial(self.zoom, ZOOM_STEP), "Ctrl+=", "Ctrl++")
        further = add("out", tr("Zoom out of time"), partial(self.zoom, 1 / ZOOM_STEP), "Ctrl+-")
        # On AZERTY the digits need Shift, so their unshifted signs are bound too.
        add("default", tr("Default zoom"), self._zoom_to_default, "Ctrl+0", "Ctrl+À")
        whole = add("all", tr("Show the whole recording"), lambda: viewport.show_span(0, viewport.duration), "Shift+Z")
        add("selection", tr("Zoom to the selection"), self._zoom_to_selection, "Z")
        for icon_name, action in (("zoom-out", further), ("zoom-in", closer), ("fit", whole)):
            self.partition.corner.add_tool(icon_name, action)

    def _zoom_to_default(self) -> None:
        self.zoom(self.viewport.ms_per_pixel / DEFAULT_MS_PER_PIXEL)

    def _add_options(self) -> None:
        add = self._workbench.add_action
        menu = self._workbench.commands.add_submenu("edit/snap", tr("Snap dragged edges"), 6)
        for action_id, text, key in (
            ("edit.snap_frames", tr("To frames"), snapping.TO_FRAMES),
            ("edit.snap_neighbours", tr("To neighbours"), snapping.TO_NEIGHBOURS),
        ):
            checked = preferences.flag(key, snapping.DEFAULTS[key])
            add(Action(action_id, text, partial(preferences.remember, key), "edit/snap", checked=checked))
        self.partition.corner.add_tool("snap", menu)
        self.sheet.follows_playback = follows = preferences.flag(FOLLOW, True)
        add(Action("view.follow", tr("Follow the playhead"), self._set_following, "view", group=2, checked=follows))
        shown = preferences.flag(FRAMES, False)
        self.partition.frames_band.setVisible(shown)
        frames = add(Action("view.frames", tr("Strip of frames"), self._show_frames, "view", group=2, checked=shown))
        self.partition.corner.add_tool("video", frames)

    def _show_frames(self, shown: bool) -> None:
        self.partition.frames_band.setVisible(shown)
        preferences.remember(FRAMES, shown)

    def _set_following(self, follows: bool) -> None:
        self.sheet.follows_playback = follows
        preferences.remember(FOLLOW, follows)

    def _add_tier_tools(self) -> None:
        """Their actions are installed after the partition."""
        for icon_name, action_id in (("eye", "tier.choose"), ("add", "tier.new")):
            self.partition.corner.add_tool(icon_name, self._workbench.commands[action_id], for_tiers=True)

    def _export(self) -> None:
        FigureDialog(self._workbench, self.partition).open()


def install(workbench: Workbench) -> Timeline:
    return Timeline(workbench)
