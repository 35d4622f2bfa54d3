"""`signloom segment`: videos or tracks files to proposed signs."""

import argparse
from pathlib import Path

from app.analysis.signs.cache import recording_of
from app.analysis.signs.corpus_model import corpus_model
from app.analysis.signs.files import read_model, write_signs_csv
from app.analysis.tracks.sources import holds_tracks, tracks_of
from app.cli.options import add_tracking_options, for_each_input, output_file, warn
from app.cli.signer_options import signers_to_track
from app.cli.video_options import add_video_options, chosen_video
from app.formats.conventions.reading import conventions_for
from resources.messages import tr
from trackers.hands.settings import TrackSettings
from trackers.segmentation.settings import LEAD_INS, SignSettings
from trackers.tracks import HANDS


def parse_sensitivity(text: str) -> float:
    try:
        if 0 <= (value := float(text.replace(",", "."))) <= 1:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(tr("“{text}” is not a number from 0 to 1", text=text))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", type=Path, metavar="INPUT", help=tr("a video, tracks CSV or .pose file"))
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help=tr("the folder for the results"))
    parser.add_argument("--model", type=Path, metavar="M", help=tr("a model made by “signloom learn”"))
    parser.add_argument(
        "--sensitivity",
        type=parse_sensitivity,
        default=SignSettings.sensitivity,
        metavar="S",
        help=tr("from 0, the fewest false proposals, to 1, the fewest misses; 0.5 by default"),
    )
    parser.add_argument(
        "--lead-in",
        choices=LEAD_INS,
        default=SignSettings.lead_in,
        help=tr("whether a sign includes the movement into it; by default the model decides"),
    )
    parser.add_argument("--dominant", choices=HANDS, help=tr("the dominant hand; by default the busier one"))
    add_video_options(parser)
    add_tracking_options(parser)


def run(arguments: argparse.Namespace) -> int:
    given_model = read_model(arguments.model) if arguments.model else None
    settings = SignSettings(arguments.sensitivity, arguments.lead_in)

    def process(path: Path) -> None:
        model = given_model or corpus_model(conventions_for(path).sign_model)
        source = path if holds_tracks(path) else chosen_video(path, arguments)
        signers = [("", TrackSettings())] if holds_tracks(path) else signers_to_track(source, arguments)
        for mark, tracking in signers:
            segmentation = recording_of(tracks_of(source, tracking, warn), arguments.dominant).segmentation(model)
            if caution := segmentation.caution:
                warn(f"{path}: {caution}")
            write_signs_csv(segmentation.signs(settings), output_file(arguments.out, path, f"{mark}.csv"))

    return for_each_input(arguments.inputs, process)
