"""The menus under the right button. Their entries are the window's own actions, so they show the same keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from app.analysis.review.items import Item
from app.document import Proposal
from app.document.edits.bulk import copy_annotations, paste_annotations
from app.document.tier_order import shown_tiers
from app.ui.editing.texts import menu_text
from app.ui.workbench import Workbench
from resources.messages import tr

LINE = ""
_CUTTING = ("annotation.start_here", "annotation.end_here", "annotation.split", "annotation.merge")
ON_PROPOSAL = ("review.accept", "review.reject", LINE, "review.change_hands", "annotation.edit_value", *_CUTTING)
ON_ANNOTATION = (
    *("annotation.edit_value", *_CUTTING, "annotation.shift", LINE),
    *("edit.cut", "edit.copy", "annotation.delete", "review.restore"),
)
ON_ANY_ITEM = (LINE, "playback.selection", "view.zoom_selection", "signs.occurrences", "export.clip", LINE)
ON_STAFF = (
    *("annotation.new", "signs.create", "edit.paste", LINE),
    *("edit.select_all", "edit.select_within", "edit.clear_selection", LINE),
    *("view.zoom_selection", "view.zoom_all", "export.partition"),
)
ON_TIER = (
    *("tier.properties", "tier/colour", "tier.move_up", "tier.move_down", LINE),
    *("tier.hide", "tier.choose", "tier/sets", LINE, "tier.new", "tier.new_child", "tier.copy", LINE),
    *("edit.select_all", "review.redirect", LINE, "tier.delete"),
)
ON_NO_TIER = ("tier.new", "tier.choose")


def pop_up(workbench: Workbench, entries: tuple[str, ...], point: QPoint) -> None:
    _menu(workbench, entries).popup(point)


def pop_up_on_item(workbench: Workbench, item: Item, point: QPoint) -> None:
    if isinstance(item, Proposal):
        menu = _menu(workbench, ON_PROPOSAL + ON_ANY_ITEM)
        _add_tiers(menu.addMenu(tr("Accept onto the tier")), workbench, item, workbench.features["review"].accept)
    else:
        menu = _menu(workbench, ON_ANNOTATION + ON_ANY_ITEM)
        _add_tiers(menu.addMenu(tr("Copy to the tier")), workbench, item, partial(_copy_to, workbench))
    menu.popup(point)


def _menu(workbench: Workbench, entries: tuple[str, ...]) -> QMenu:
    commands, menu = workbench.commands, QMenu(workbench)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    commands.refresh()
    for entry in entries:
        if entry == LINE:
            menu.addSeparator()
        elif "/" in entry:
            menu.addMenu(commands.menu(entry))
        elif entry in commands.records and commands[entry].isEnabled():
            menu.addAction(commands[entry])
    return menu


def _add_tiers(menu: QMenu, workbench: Workbench, item: Item, run: Callable[[str], None]) -> None:
    def run_on(name: str, *_: object) -> None:
        with workbench.saying_why():
            run(name)

    for tier in shown_tiers(workbench.session.document):
        if tier.name != item.tier:
            menu.addAction(menu_text(tier.name), partial(run_on, tier.name))
    menu.setEnabled(not menu.isEmpty())


def _copy_to(workbench: Workbench, tier: str) -> None:
    session = workbench.session
    copied = [each._replace(tier=tier) for each in copy_annotations(session.document, session.selected_annotations())]
    session.select(annotation.id for annotation in paste_annotations(session.document, copied))
