"""`signloom analyse`: videos, documents and folders, to NAME.eaf and NAME.signloom."""

import argparse
import sys
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

from app.analysis.batch.batch import Advance, Batch, Remark, naming
from app.analysis.batch.recording_task import Choices, RecordingOutcome
from app.analysis.batch.recordings import find_recordings
from app.analysis.batch.runners import Runner, default_workers
from app.analysis.batch.stretches import STRETCH_MS
from app.analysis.run.catalogue import all_analyses, parse_choice
from app.analysis.run.progress import TimeLeft, minutes_and_seconds
from app.analysis.signs.files import read_model
from app.cli.options import add_tracking_options, warn
from app.cli.signer_options import wants_all_signers
from app.cli.terminal import show_status, with_status
from app.cli.video_options import add_video_options, given_presentation
from resources.messages import tr, tr_count
from trackers.face.clicks import FaceClicks

LOG_EVERY_SECONDS = 30  # when the output is a file, as under Slurm


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", type=Path, metavar="INPUT", help=tr("videos, documents or folders"))
    parser.add_argument("--out", type=Path, metavar="DIR", help=tr("where results go; by default, beside each input"))
    names = ", ".join([*(analysis.name for analysis in all_analyses()), "default", "all"])
    parser.add_argument(
        "--with",
        dest="analyses",
        action="append",
        metavar="NAMES",
        help=tr("the analyses to run, between commas: {names}", names=names),
    )
    parser.add_argument(
        "--face", metavar="FRAME:X,Y:X,Y:X,Y", help=tr("the right eye, left eye and mouth, for the face trackers")
    )
    parser.add_argument(
        "--model", type=Path, metavar="M", help=tr("a learnt sign model, which the documents then keep")
    )
    add_video_options(parser)
    add_tracking_options(parser)
    group = parser.add_argument_group(tr("batches"))
    group.add_argument("--jobs", "-j", type=_positive, metavar="N", help=tr("processes; by default, one a core"))
    group.add_argument("--scheduler", metavar="ADDRESS", help=tr("run on this Dask scheduler's workers"))
    group.add_argument(
        "--stretch",
        type=_positive,
        default=STRETCH_MS // 1000,
        metavar="SECONDS",
        help=tr("the length of the stretches into which a long video is split (120)"),
    )


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(tr("“{text}” is not a whole number from 1 up", text=text))
    return int(text)


def run(arguments: argparse.Namespace) -> int:
    began = time.monotonic()
    analyses = parse_choice(arguments.analyses) if arguments.analyses else None
    given = {name: getattr(arguments, name) for name in ("method", "region", "seed", "mirrored")}
    tracking = {name: value for name, value in (given | {"skin_model": arguments.skin}).items() if value is not None}
    face = FaceClicks.parse(arguments.face) if arguments.face else None
    choices = Choices(
        tracking,
        tuple(arguments.point or ()),
        analyses,
        arguments.stretch * 1000,
        face,
        given_presentation(arguments),
        wants_all_signers(arguments),
        read_model(arguments.model) if arguments.model else None,
    )
    left_out: list[str] = []
    recordings = with_status(tr("Indexing"), find_recordings(arguments.inputs, arguments.out, left_out.append))
    for line in left_out:
        warn(line)
    if not recordings:
        warn(tr("{file}: {cause}", file=arguments.inputs[0], cause=tr("it holds no video and no .eaf document")))
        return 1
    report = _BatchReport(len(recordings))
    batch = Batch(recordings, choices, arguments.jobs or default_workers(), _cluster(arguments.scheduler))
    try:
        with closing(batch.run()) as events:
            for event in events:
                if isinstance(event, Advance):
                    report.advance(event)
                elif isinstance(event, Remark):
                    show_status()
                    warn(naming(event.recording, event.text))
                elif event:
                    report.outcome(event)
    finally:
        show_status()
    if len(recordings) > 1:
        report.summary(time.monotonic() - began)
    return int(any(outcome.state == "failed" for outcome in report.outcomes))


def _cluster(address: str | None) -> Runner | None:
    if not address:
        return None
    from app.analysis.batch.cluster import ClusterRunner

    runner = ClusterRunner(address)
    if not runner.has_workers:
        warn(tr("The scheduler has no workers yet; waiting for some."))
    return runner


class _BatchReport:
    def __init__(self, total: int) -> None:
        self.outcomes: list[RecordingOutcome] = []
        self._total = total
        self._time_left = TimeLeft()
        self._logged = time.monotonic()

    def advance(self, event: Advance) -> None:
        seconds = self._time_left.seconds(event.overall)
        left = "" if seconds is None else tr(", {time} left", time=minutes_and_seconds(seconds))
        overall = f"[{len(self.outcomes)}/{self._total}] {event.overall:.0%}{left}"
        line = f"{overall} · {event.recording.source.name} · {event.text}"
        show_status(line)
        if not sys.stderr.isatty() and time.monotonic() - self._logged > LOG_EVERY_SECONDS:
            self._logged = time.monotonic()
            print(line, flush=True)

    def outcome(self, outcome: RecordingOutcome) -> None:
        self.outcomes.append(outcome)
        show_status()
        if outcome.state == "failed":
            warn(outcome.error)
            return
        pending = tr_count("{count} proposal to review", "{count} proposals to review", outcome.pending)
        if outcome.signs:
            pending = tr_count(
                "{count} sign among {pending}", "{count} signs among {pending}", outcome.signs, pending=pending
            )
        text = {
            "analysed": pending,
            "done": tr("already analysed, {pending}", pending=pending),
            "no_video": tr("skipped, as it links no video"),
        }[outcome.state]
        path = outcome.recording.source if outcome.state == "no_video" else outcome.recording.target
        print(f"[{len(self.outcomes)}/{self._total}] {tr('{file}: {cause}', file=path, cause=text)}", flush=True)

    def summary(self, seconds: float) -> None:
        states = Counter(outcome.state for outcome in self.outcomes)
        print(
            tr(
                "In {time}: {analysed} analysed, {done} already done, {no_video} without video, {failed} failed.",
                time=minutes_and_seconds(seconds),
                **{state: states[state] for state in ("analysed", "done", "no_video", "failed")},
            )
        )
        for outcome in self.outcomes:
            if outcome.state == "failed":
                print("  " + tr("failed: {file}", file=outcome.recording.source))
