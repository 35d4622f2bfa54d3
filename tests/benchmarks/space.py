"""The signing space: spatial proposals on synthetic utterances, depth against triangulation, and the view's rate.

Run as `python -m tests.benchmarks.space [proposals] [video] [depth] [view] [edits]`; the last two need a screen.
"""

import argparse
import os
import tempfile
import time
from collections import Counter
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from app.document.edits.undo import undo
from tests.analysis.space.spatial_utterances import KINDS, degraded, score, utterance
from tests.shared import DATA


def report(title, counts):
    total = sum(counts[kind] for kind in KINDS)
    each = ", ".join(f"{kind} {counts[f'{kind} near']}/{counts[kind]}" for kind in KINDS)
    near, exact = (sum(counts[f"{kind} {how}"] for kind in KINDS) / total for how in ("near", "exact"))
    print(
        f"{title:24} locus or neighbour {near:.3f} ({each}); very locus {exact:.3f}; "
        f"whatever the kind {counts['any kind near'] / total:.3f}; {counts['extra']} extra proposals"
    )


def proposals(arguments):
    signers = [utterance(seed) for seed in range(arguments.seed, arguments.seed + 50)]
    report("exact tracks", sum((score(signer, signer.tracks) for signer in signers), Counter()))
    report("degraded tracks", sum((score(each, degraded(each.tracks, n)) for n, each in enumerate(signers)), Counter()))


def video(arguments):
    """From pixels: the utterances are drawn, encoded and tracked."""
    from trackers.hands.settings import TrackSettings
    from trackers.hands.tracking import track
    from trackers.tracks import join

    totals = {"fused": Counter(), "colour": Counter()}
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.seed, arguments.seed + arguments.videos):
            signer = utterance(seed)
            path = signer.write_video(Path(folder) / f"{seed}.mp4")
            for method, counts in totals.items():
                counts += score(signer, join(list(track(path, TrackSettings(method)))))
    for method, counts in totals.items():
        report(f"video, {method} tracker", counts)


def depth(arguments):
    """Two of the calibrated cameras, each alone, against all four together."""
    from trackers.depth.body import TRIANGULATED
    from trackers.depth.calibration import read_calibration
    from trackers.depth.monocular import estimate_body
    from trackers.depth.multiview import triangulate_videos
    from trackers.hands.settings import TrackSettings
    from trackers.hands.tracking import track
    from trackers.tracks import join

    if not DATA.is_dir():
        print("depth: the reference data is absent")
        return
    cameras = read_calibration(DATA / "multiview" / "calibration.toml")
    videos = [(DATA / "multiview" / f"{camera.name}.mp4", 0) for camera in cameras]
    tracks = join(list(track(videos[0][0], TrackSettings())))
    joints = np.concatenate([chunk[TRIANGULATED] for chunk in triangulate_videos(videos, cameras, tracks)])
    misses = np.linalg.norm(cameras[0].project(joints[:, 4:, :3]) - tracks.position[:, 1:], axis=-1)
    width = np.linalg.norm(joints[:, 0, :3] - joints[:, 1, :3], axis=1)
    print(
        f"triangulation: {np.isfinite(joints[:, 4:, 0]).mean():.2f} of hands, reprojected within "
        f"{np.nanmedian(misses):.1f} px (median); shoulders {np.nanmean(width):.3f} m +- {np.nanstd(width):.3f}"
    )
    for number in (0, 1):
        body = estimate_body(tracks if number == 0 else join(list(track(videos[number][0], TrackSettings()))))
        ahead = cameras[number].to_camera(joints[..., :3])[..., 2]
        truth, heading = ahead[:, :2].mean(axis=1)[:, None] - ahead[:, 4:], body.framing.heading[:, None]
        errors = np.abs(np.cos(heading) * body.hands[..., 2] - np.sin(heading) * body.hands[..., 0] - truth)
        # Only hands on the camera's side of the shoulders, as a signer's are.
        judged = np.isfinite(errors) & (truth > 0.05)
        print(
            f"{cameras[number].name} alone, {judged.sum()} hands: median depth error "
            f"{100 * np.median(errors[judged]):.1f} cm "
            f"(a constant depth: {100 * np.median(np.abs(truth - 0.27)[judged]):.1f}); "
            f"within the stated error {np.mean((errors <= body.depth_error)[judged]):.2f}"
        )


def crowded_space(count):
    from signing_space.entities import Function, ReferentType
    from signing_space.geometry import HIGH, LOW
    from signing_space.operations import Kind, Operation, Settings, Space

    rng = np.random.default_rng(0)
    placed = [referent for referent in ReferentType if not referent.is_a(ReferentType.ACTION)]
    operations = []
    for number in range(count):
        times, name = (100 * number, 100 * number + 100), f"e{number}"
        if number % 6 == 0 and number:
            operations.append(Operation(Kind.CREATE, *times, name, label=f"action {number}", type=ReferentType.ACTION))
            ends = f"e{number - 1}", f"e{number - 2}"
            operations += [Operation(Kind.LINK, *times, name, target=end, function=Function.ACTANT) for end in ends]
        else:
            point, referent = tuple(rng.uniform(LOW, HIGH).tolist()), placed[number % 6]
            operations.append(
                Operation(Kind.CREATE, *times, name, label=f"entity {number}", type=referent, point=point)
            )
    return Space(Settings(fade_ms=0)).adding(*operations)


@contextmanager
def crowded_window(count):
    """The real window, on software OpenGL."""
    os.environ["LIBGL_ALWAYS_SOFTWARE"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = os.environ["XDG_DATA_HOME"] = folder
        from PySide6.QtTest import QTest

        from app.analysis.space.store import store_space
        from app.formats.project.project import Project
        from app.ui.application import create_application
        from app.ui.window import create_window

        create_application()
        window = create_window()
        window.show()
        window.session.set_project(Project.create(Path(folder) / "crowd.eaf"))
        store_space(window.session.document, crowded_space(count), "")
        QTest.qWaitForWindowExposed(window)
        window.features["space"].view.start()
        yield window
        window.may_close = lambda: True
        window.close()


def view(arguments):
    """Whole repaints of the panel, labels included."""
    with crowded_window(200) as window:
        from PySide6.QtTest import QTest

        from trackers.depth.monocular import estimate_body
        from trackers.synthetic import SyntheticSigner, demo_script

        feature = window.features["space"]
        feature.controller.bodies["1"] = estimate_body(SyntheticSigner(demo_script()).tracks)
        steps = {
            "orbiting": lambda frame: feature.view.set_orbit(feature.view.orbit.turned(6, 0)),
            "playing": lambda frame: window.session.seek(20_000 + 33 * frame),
            "a new state every frame": lambda frame: window.session.seek(19_800 + 100 * (frame % 2)),
        }
        for size in ((1366, 768), (1920, 1080)):
            window.resize(*size)
            window.session.seek(20_000)
            QTest.qWait(300)
            rates = []
            for name, step in steps.items():
                began, used = time.perf_counter(), time.process_time()
                for frame in range(60):
                    step(frame)
                    feature.view.repaint()
                processor_ms = (time.process_time() - used) / 60 * 1000
                rates.append(f"{name} {60 / (time.perf_counter() - began):.0f}/s ({processor_ms:.0f} ms of processor)")
            assert feature.view.labels, f"nothing was drawn. {feature.view.failure}"
            print(f"200 entities, view of {feature.view.width()}x{feature.view.height()}: {', '.join(rates)}")


def edits(arguments):
    """Edits of a crowded space in the real window, each until it has repainted."""
    with crowded_window(arguments.entities) as window:
        from signing_space.entities import ReferentType
        from tests.benchmarks.timeline import measure

        controller = window.features["space"].controller
        window.session.seek(100 * arguments.entities + 1000)
        changes = {
            "create": lambda editor, number: editor.create("new", ReferentType.PERSON, (0.03 * number, 0.0, 0.3)),
            "rename": lambda editor, number: editor.rename("e1", f"name {number}"),
            "link": lambda editor, number: editor.link("e6", f"e{13 + 6 * number}"),
        }

        def steps(change):
            for number in range(10):
                yield
                controller.edit("Edit", partial(change, number=number))

        for title in ("view alone", "with the inspector"):
            times = {name: np.median(measure(steps(change))[1]) for name, change in changes.items()}
            figures = ", ".join(f"{name} {time_ms:.0f}" for name, time_ms in times.items())
            print(f"{arguments.entities} entities, {title}, median ms of processor: {figures}")
            while window.session.document.history.undo_label == "Edit":
                undo(window.session.document)
            controller.show_inspector()


if __name__ == "__main__":
    parts = {part.__name__: part for part in (proposals, video, depth, view, edits)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["proposals", "depth", "view"], help=", ".join(parts))
    parser.add_argument("--seed", type=int, default=1000, help="of the first utterance")
    parser.add_argument("--videos", type=int, default=5, help="utterances to draw and track")
    parser.add_argument("--entities", type=int, default=1000, help="in the space that is edited")
    options = parser.parse_args()
    for chosen in options.parts:
        parts[chosen](options)
