"""The menus for the review loop's context and speed, and the word on the video while its context plays."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QLocale, QRectF, Qt
from PySide6.QtGui import QActionGroup, QColor, QPainter

from app.ui.actions import Action
from app.ui.player.stage import Picture
from app.ui.player.transport import rate_text
from app.ui.review.loop import Loop
from app.ui.workbench import Workbench
from resources.messages import tr

CONTEXTS_MS = (0, 120, 240, 500)
RATES = (0.25, 0.5, 0.75, 1.0)


def add_loop_choices(window: Workbench, loop: Loop) -> None:
    def add(
        name: str, title: str, texts: dict[Any, str], now: Callable[[], float], choose: Callable[..., None]
    ) -> None:
        menu, group = window.commands.add_submenu(f"review/{name}", title, 4), QActionGroup(window)
        for value, text in texts.items():
            run = partial(lambda chosen, _checked: choose(chosen), value)
            record = Action(f"review.{name}_{value}", text, run, f"review/{name}", checked=value == now())
            group.addAction(window.add_action(record))

        def tick() -> None:
            for value, action in zip(texts, group.actions(), strict=True):
                action.setChecked(value == now())

        menu.aboutToShow.connect(tick)

    contexts = {each: tr("{time} s before and after", time=QLocale().toString(each / 1000)) for each in CONTEXTS_MS}
    contexts[0] = tr("No context")
    add("loop_context", tr("Context of the loop"), contexts, lambda: loop.context_ms, loop.set_context)
    rates = {rate: rate_text(rate) for rate in RATES}
    add("loop_rate", tr("Speed of the loop"), rates, lambda: loop.rate, loop.set_rate)
    window.stage.set_overlay("loop_context", partial(_mark_context, window, loop))


def _mark_context(window: Workbench, loop: Loop, painter: QPainter, picture: Picture) -> None:
    if not (loop.context_ms and loop.is_playing) or (span := window.session.range) is None:
        return
    is_before = picture.video.time_of(picture.frame + 1) <= span[0]
    if is_before or picture.time_ms >= span[1]:
        # Only a band is darkened: a whole picture that flashes at every loop tires the eyes.
        shown = picture.area.intersected(QRectF(painter.window()))
        band = QRectF(shown.left(), shown.top(), shown.width(), painter.fontMetrics().height() + 6)
        painter.fillRect(band, QColor(0, 0, 0, 170))
        painter.setPen(QColor("white"))
        painter.drawText(
            band, Qt.AlignmentFlag.AlignCenter, tr("Before the start") if is_before else tr("After the end")
        )
