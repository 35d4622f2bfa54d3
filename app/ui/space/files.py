"""The space's files: examples, exports, construction rules and the cameras' calibration."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from app.analysis.run.catalogue import ticked
from app.analysis.signers.options import (
    CALIBRATION_STAMP,
)
from app.analysis.signers.roster import store_signer
from app.analysis.space.examples import EXAMPLES, example_path, write_example
from app.analysis.space.export import export_space
from app.analysis.space.referent_tiers import export_referent_tiers
from app.analysis.space.store import RULES
from app.formats.io.atomic import atomic_write
from app.formats.io.text import read_text
from app.formats.project.keeping import replacing
from app.ui.player.clock_text import clock_text
from app.ui.space.canvas import SpaceCanvas, signer_scenes
from app.ui.space.drawing.layout import SceneLayout, space_scene
from app.ui.space.drawing.pictures import Panel, write_picture
from app.ui.theme import LIGHT
from resources.messages import UserError, tr
from signing_space.mentions import CONTINUED_MS
from signing_space.rules import BUILT_IN_RULES, rules_with
from signing_space.wording import Wording
from trackers.depth.calibration import CALIBRATION_KEY, cameras_for, read_calibration


class SpaceFiles:
    def __init__(self, canvas: SpaceCanvas) -> None:
        self._canvas, self._controller = canvas, canvas.controller
        self._workbench, self._session = canvas.controller.workbench, canvas.controller.session
        self.continued_ms = CONTINUED_MS  # chosen in the window of referents

    def open_example(self, name: str) -> None:
        def show(path: Path) -> None:
            self._workbench.open_requested.emit(path)
            if self._is_open(path):
                self._workbench.show_dock("space")
                # At the end of the sentence the whole space is built.
                last = self._controller.transcription.space.in_time_order()[-1:]
                self._session.seek(last[0].end_ms - 1 if last else 0)

        if self._is_open(example_path(name)):
            show(example_path(name))
        else:
            title = tr("Opening {file}", file=EXAMPLES[name])
            self._workbench.run_job(title, lambda: write_example(name), show, outlives_project=True)

    def _is_open(self, path: Path) -> bool:
        return self._session.project is not None and self._session.project.path == path

    # Exports

    def export_transcription(self) -> None:
        if path := self._target(tr("Export the signing space"), "space.json", "JSON (*.json);;CSV (*.csv)"):
            export_space(self._session.document, path)
            self._workbench.notify(tr("Saved {file}", file=path))

    def export_referents(self) -> None:
        assert self._session.project is not None
        if path := self._target(tr("Export the signing space"), "referents.eaf", "ELAN (*.eaf)"):
            with replacing(path) as kept:
                export_referent_tiers(self._session.document, self._session.project.path, path, self.continued_ms)
            self._workbench.notify(" ".join([tr("Saved {file}", file=path), *kept]))

    def export_view(self) -> None:
        self._export_picture("space.png", [self._panel(self._session.playhead)])

    def export_strip(self) -> None:
        """The states within the selected stretch, or else all of them."""
        transcription, span = self._controller.transcription, self._session.range
        wording = Wording(transcription.space)
        panels: list[Panel] = []
        for interval in transcription.intervals:
            if interval.operations and (span is None or span[0] <= interval.start_ms < span[1]):
                # The hands are shown as the sign ends.
                end_ms = max(operation.end_ms for operation in interval.operations)
                panel = self._panel(min(end_ms, interval.end_ms or end_ms) - 1)
                heading = f"{len(panels) + 1}.  {clock_text(interval.start_ms)}"
                panels.append(replace(panel, heading=heading, caption=wording.operations(interval.operations)))
        if not panels:
            raise UserError(tr("Nothing happens in the signing space during this stretch."))
        self._export_picture("states.png", panels)

    def _panel(self, time_ms: int) -> Panel:
        layout = SceneLayout(self._controller.transcription.state_at(time_ms), self._session.signer.key)
        scenes = [
            space_scene(layout, LIGHT),
            *signer_scenes(self._controller, layout, LIGHT, time_ms, self._canvas.orbit),
        ]
        return Panel(scenes, layout.bounds())

    def _export_picture(self, name: str, panels: list[Panel]) -> None:
        if path := self._target(tr("Export the signing space"), name, "PNG (*.png);;SVG (*.svg)"):
            write_picture(path, panels, self._canvas.orbit)
            self._workbench.notify(tr("Saved {file}", file=path))

    def _target(self, title: str, ending: str, filters: str) -> Path | None:
        assert self._session.project is not None
        return self._workbench.choose_target(title, f"{self._session.project.path.stem}-{ending}", filters)

    # Rules

    def save_rules(self) -> None:
        if path := self._target(tr("Construction rules"), "rules.toml", "TOML (*.toml)"):
            own = self._session.document.get_data(RULES, None)
            atomic_write(path, own["text"] if own else BUILT_IN_RULES.read_text(encoding="utf-8"))
            self._workbench.notify(tr("Saved {file}", file=path))

    def load_rules(self) -> None:
        """The document keeps the text itself, so that it gives the same proposals on any machine."""
        if path := self._workbench.choose_file(tr("Construction rules"), "TOML (*.toml)"):
            text = read_text(path)
            rules_with(text, path.name)
            self._session.document.set_data(RULES, {"name": path.name, "text": text}, tr("Load construction rules"))
            self._workbench.notify(tr("This document now uses the rules of {file}.", file=path.name))

    def forget_rules(self) -> None:
        self._session.document.set_data(RULES, None, tr("Use the built-in rules"))

    # Calibration

    def choose_calibration(self) -> None:
        path = self._workbench.choose_file(tr("Camera calibration"), "TOML (*.toml)")
        if path is None:
            return
        session = self._session
        cameras_for(read_calibration(path), [video.path for video in session.videos])
        # A new file, or the same one changed, makes the stored measures stale.
        stamp = f"{path.name} {path.stat().st_mtime_ns}"
        with session.document.edit(tr("Camera calibration")):
            session.document.set_data(CALIBRATION_KEY, str(path))
            for signer in session.signers:
                store_signer(session.document, CALIBRATION_STAMP.set(ticked(signer, "triangulation"), stamp))
        if session.signer.key not in session.tracks:  # otherwise the tracking feature has made the same offer
            track = tr("Track"), self._workbench.commands["analysis.track"].trigger
            self._workbench.banner.say(tr("The hands will be triangulated at the next tracking."), button=track)
