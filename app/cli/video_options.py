"""The options that say how to show a video: its turn and its track."""

import argparse
from pathlib import Path

from app.cli.options import warn
from resources.messages import tr
from trackers.video.presentation import TURNS, Presentation, presented


def add_video_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(tr("picture"))
    group.add_argument("--turn", type=_parse_turn, metavar="DEGREES", help=tr("turn it clockwise by 90, 180 or 270"))
    group.add_argument("--video-track", type=_parse_track, metavar="N", help=tr("the video track to use, from 1"))


def _parse_turn(text: str) -> int:
    if not text.removeprefix("-").isdecimal() or int(text) % 360 not in TURNS:
        raise argparse.ArgumentTypeError(tr("“{text}” is not 0, 90, 180 or 270", text=text))
    return int(text) % 360


def _parse_track(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(tr("“{text}” is not a whole number from 1 up", text=text))
    return int(text) - 1


def given_presentation(arguments: argparse.Namespace) -> dict[str, int]:
    """The fields of Presentation that were given."""
    given = {"turn": arguments.turn, "track": arguments.video_track}
    return {name: value for name, value in given.items() if value is not None}


def chosen_video(file: Path, arguments: argparse.Namespace, to_track: bool = True) -> Path:
    """The video as the options show it, after saying what is odd about it."""
    from app.analysis.videos.remarks import command_line_remarks

    video = presented(file, Presentation(**given_presentation(arguments)))
    for remark in command_line_remarks(video, to_track):
        warn(remark)
    return video
