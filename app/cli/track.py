"""`signloom track`: videos to tracks files."""

import argparse
from pathlib import Path

from app.analysis.tracks.csv_files import write_tracks_csv
from app.analysis.tracks.sources import track_video
from app.cli.options import add_tracking_options, for_each_input, output_file, tracking_settings, warn
from app.cli.video_options import add_video_options, chosen_video
from resources.messages import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("videos", nargs="+", type=Path, metavar="VIDEO")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help=tr("the folder for the results"))
    parser.add_argument("--pose", action="store_true", help=tr("also write NAME.pose"))
    add_video_options(parser)
    add_tracking_options(parser)


def run(arguments: argparse.Namespace) -> int:
    def process(video: Path) -> None:
        tracks = track_video(chosen_video(video, arguments), tracking_settings(arguments), warn)
        write_tracks_csv(tracks, output_file(arguments.out, video, ".csv"))
        if arguments.pose:
            from app.analysis.tracks.pose_files import export_pose

            export_pose(tracks, output_file(arguments.out, video, ".pose"))

    return for_each_input(arguments.videos, process)
