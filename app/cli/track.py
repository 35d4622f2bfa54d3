"""`signloom track`: videos to tracks files."""

import argparse
from pathlib import Path

from app.analysis.tracks.csv_files import write_tracks_csv
from app.analysis.tracks.sources import track_video
from app.cli.options import add_tracking_options, for_each_input, output_file, warn
from app.cli.signer_options import signers_to_track
from app.cli.video_options import add_video_options, chosen_video
from resources.messages import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("videos", nargs="+", type=Path, metavar="VIDEO")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help=tr("the folder for the results"))
    parser.add_argument("--pose", action="store_true", help=tr("also write NAME.pose"))
    add_video_options(parser)
    add_tracking_options(parser)


def run(arguments: argparse.Namespace) -> int:
    def process(file: Path) -> None:
        video = chosen_video(file, arguments)
        for mark, settings in signers_to_track(video, arguments):
            tracks = track_video(video, settings, warn)
            write_tracks_csv(tracks, output_file(arguments.out, file, f"{mark}.csv"))
            if arguments.pose:
                from app.analysis.tracks.pose_files import export_pose

                export_pose(tracks, output_file(arguments.out, file, f"{mark}.pose"))

    return for_each_input(arguments.videos, process)
