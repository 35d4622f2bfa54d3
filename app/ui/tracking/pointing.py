"""The expert's region, clicks and swaps. Before tracking they start it; afterwards they correct it."""

from dataclasses import replace
from functools import partial
from typing import Any

from app.analysis.signers.zones import signer_at
from app.ui.player.stage import Picture
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_later
from trackers.hands.settings import Box, Click
from trackers.tracks import Part

PROMPTS = {
    "head": tr_later("Click the middle of the face"),
    "right": tr_later("Click the signer's own right hand"),
    "left": tr_later("Click the signer's own left hand"),
}


class Pointing:
    def __init__(self, window: Workbench) -> None:
        self._window, self._session = window, window.session

    def pick_region(self) -> None:
        self._window.stage.pick_box(
            self._prompt(tr("Drag a box around the signer, with room for the hands")), self._set_region
        )

    def pick_part(self, part: Part) -> None:
        self._window.stage.pick_point(self._prompt(tr(PROMPTS[part])), partial(self._set_point, part))

    def swap(self) -> None:
        video, span = self._session.video_of(self._session.signer), self._session.range
        if video is None or span is None:
            raise UserError(tr("Select on the timeline the stretch where the hands are swapped."))
        frames = video.frame_at(span[0]), video.frame_at(span[1] - 1) + 1
        swaps = self._session.signer.tracking.swaps
        swaps = tuple(swap for swap in swaps if swap != frames) if frames in swaps else (*swaps, frames)
        self._change(tr("Swap the hands"), swaps=swaps)

    def clicks_here(self) -> list[Click]:
        video = self._session.video_of(self._session.signer)
        frame = video.frame_at(self._session.playhead) if video else None
        return [point for point in self._session.signer.tracking.points if point.frame == frame]

    def clear_frame(self) -> None:
        here = self.clicks_here()
        if not here:
            raise UserError(tr("There is no click on this frame."))
        kept = tuple(point for point in self._session.signer.tracking.points if point not in here)
        self._change(tr("Remove clicks"), points=kept)

    def clear_all(self) -> None:
        self._change(tr("Clear the region and the clicks"), region=None, points=(), swaps=())

    def go_to_unsure(self, backwards: bool) -> None:
        playhead, stretches = self._session.playhead, self._session.unsure
        ahead = [span for span in stretches if (span[0] < playhead if backwards else span[0] >= playhead)]
        ahead = [span for span in ahead if span[0] != playhead or span != self._session.range]
        if not ahead:
            self._window.notify(tr("There is no other unsure stretch that way."))
            return
        span = ahead[-1] if backwards else ahead[0]
        self._session.playback.pause()
        self._session.show(*span)
        self._window.notify(
            tr("Unsure stretch {number} of {count}", number=stretches.index(span) + 1, count=len(stretches))
        )

    def _change(self, label: str, **changes: Any) -> None:
        signer = self._session.signer
        self._session.edit_signer(label, replace(signer, tracking=replace(signer.tracking, **changes)))

    def _prompt(self, text: str) -> str:
        several = len(self._session.signers) > 1
        return tr("{name}: {prompt}", name=self._session.signer.label, prompt=text) if several else text

    def _turn_to(self, picture: Picture, x: float, y: float, in_any_zone: bool) -> None:
        """Make current the signer whom a place in a picture belongs to."""
        session = self._session
        there = [signer for signer in session.signers if signer.video == picture.video.index]
        if not there:
            raise UserError(tr("This signer is tracked in another video. The analysis settings say which."))
        if in_any_zone or session.signer not in there:
            owner = signer_at(there, session.signer, session.tracks, picture.frame, x, y)
            if owner != session.signer:
                session.set_signer(owner.key)
                self._window.notify(tr("That is where {name} is, so it applies to them.", name=owner.label))

    def _set_region(self, picture: Picture, region: Box) -> None:
        self._turn_to(picture, region[0] + region[2] / 2, region[1] + region[3] / 2, in_any_zone=False)
        self._change(tr("Draw the region"), region=region)

    def _set_point(self, part: Part, picture: Picture, x: float, y: float) -> None:
        # A click on a head may be there to tell two people apart, which only their regions can do otherwise.
        self._turn_to(picture, x, y, in_any_zone=part != "head" or bool(self._session.signer.tracking.region))
        point = Click(picture.frame, part, round(x, 1), round(y, 1))
        self._change(tr("Click on the video"), points=self._session.signer.tracking.with_point(point).points)
