"""Which part of a camera's picture shows a signer, or their face."""

from app.analysis.review.items import Item
from app.analysis.signers.signer import Signer
from app.document import Proposal
from app.ui.session import Session, Video
from trackers.framing import Shot, frame_signer, with_shape
from trackers.hands.settings import Box

BLOCK_FRAMES = 250
OVERLAP_MS = 2000
SHOTS: dict[str, Shot] = {
    **dict.fromkeys(("eyes_closed", "brows_raised", "brows_lowered", "mouth_open", "gaze", "hand_over_face"), "face"),
    **dict.fromkeys(("head_nod", "head_shake", "head_tilt", "head_turn"), "face"),
    **dict.fromkeys(("torso_lean", "torso_turn", "shoulders_raised"), "bust"),
}


def shot_of(item: Item) -> Shot:
    return SHOTS.get(item.kind, "signing") if isinstance(item, Proposal) else "signing"


def close_box(session: Session, signer: Signer, video: Video, start_ms: int, end_ms: int, shot: Shot) -> Box | None:
    """For a stretch of the document. Where nothing is tracked, the signer's region if they have one."""
    tracks = session.tracks.get(signer.key)
    box = frame_signer(tracks, start_ms + video.origin_ms, end_ms + video.origin_ms, shot) if tracks else None
    return box or signer.tracking.region


class SteadyBoxes:
    """One box for each block of frames, so that a frame is cropped once, whichever sign it is shown for."""

    def __init__(self, session: Session, shape: float) -> None:
        self._session, self._shape = session, shape
        self._boxes: dict[tuple[str, int, Shot], Box] = {}
        for signal in (session.tracks_changed, session.videos_changed, session.signer_changed):
            signal.connect(self._boxes.clear)

    def box(self, signer: Signer, video: Video, frame: int, shot: Shot = "signing") -> Box:
        block = frame // BLOCK_FRAMES
        if (key := (signer.key, block, shot)) not in self._boxes:
            start, end = (video.time_of(each * BLOCK_FRAMES) for each in (block, block + 1))
            span, whole = (start - OVERLAP_MS, end + OVERLAP_MS), (0, 0, *video.size)
            box = close_box(self._session, signer, video, *span, shot) or whole
            self._boxes[key] = with_shape(box, self._shape, whole, video.pixel_aspect)
        return self._boxes[key]
