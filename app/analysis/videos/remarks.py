"""What a video would otherwise keep to itself: a late first picture, other tracks, a signer on their side."""

from pathlib import Path

from resources.messages import tr
from trackers.video.presentation import presentation_of
from trackers.video.reader import VideoReader

LEAST_LEAD_MS = 150  # encoders leave a few frames of their own


def lead_remark(reader: VideoReader) -> str | None:
    if reader.lead_ms < LEAST_LEAD_MS:
        return None
    text = tr(
        "{file}: the picture starts {lead} ms into the file. Signloom counts time from the first picture; "
        "ELAN and other players may count from the start of the file."
    )
    return text.format(file=reader.path.name, lead=reader.lead_ms)


def tracks_remark(reader: VideoReader) -> str | None:
    if reader.track_count < 2 or presentation_of(reader.path).track:
        return None
    return tr(
        "{file}: it has {count} video tracks, and the first is used.", file=reader.path.name, count=reader.track_count
    )


def sideways_remark(video: Path, turn: int) -> str:
    if turn == 180:
        return tr("{file}: the picture seems upside down, and tracking would go wrong.", file=video.name)
    return tr("{file}: the picture seems to lie on its side, and tracking would go wrong.", file=video.name)


def better_turn(video: Path) -> int:
    """The degrees to turn it further. Zero when it is upright."""
    from trackers.observation.uprightness import turn_needed

    with VideoReader(video, cache_bytes=0, threads=1) as reader:
        return turn_needed(reader)


def command_line_remarks(video: Path, to_track: bool = True) -> list[str]:
    """Each with the option that answers it."""
    with VideoReader(video) as reader:
        lead, tracks = lead_remark(reader), tracks_remark(reader)
    remarks = [lead] if lead else []
    if tracks:
        remarks.append(f"{tracks} {tr('Choose another with {option}.', option='--video-track 2')}")
    if to_track and (turn := better_turn(video)):
        option = f"--turn {(presentation_of(video).turn + turn) % 360}"
        remarks.append(f"{sideways_remark(video, turn)} {tr('Turn it with {option}.', option=option)}")
    return remarks
