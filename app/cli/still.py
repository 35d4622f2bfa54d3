"""`signloom still`: one frame as an image."""

import argparse
from pathlib import Path

from app.analysis.export.stills import save_still
from app.cli.options import warn
from app.cli.video_options import add_video_options, chosen_video
from resources.messages import UserError, tr
from trackers.video.reader import VideoReader


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("video", type=Path, metavar="VIDEO")
    parser.add_argument("--frame", required=True, type=int, metavar="N", help=tr("counted from 0 in display order"))
    parser.add_argument("out", type=Path, metavar="OUT.png")
    add_video_options(parser)


def run(arguments: argparse.Namespace) -> int:
    with VideoReader(chosen_video(arguments.video, arguments, to_track=False)) as reader:
        if not 0 <= arguments.frame < reader.frame_count:
            raise UserError(
                tr(
                    "{file}: there is no frame {frame}; the frames go from 0 to {last}.",
                    file=arguments.video,
                    frame=arguments.frame,
                    last=reader.frame_count - 1,
                )
            )
        save_still(reader.read(arguments.frame), arguments.out)
        for warning in reader.warnings:
            warn(warning)
    return 0
