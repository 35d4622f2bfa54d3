"""Memory and time to analyse long recordings, and the editor's response on them beside a short one.

Needs a screen: `xvfb-run -a -s "-screen 0 1920x1080x24" python -m tests.benchmarks.long_recording --minutes 6 60`.
Options that it does not know go to `signloom analyse`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import av
import psutil

from tests.shared import ROOT
from trackers.synthetic import SyntheticSigner, demo_script

MEGABYTE = 1e6


def repeat(clip, minutes, path):
    """The clip's packets over and over, with no encoding. Returns the length in seconds."""
    with av.open(str(clip)) as source, av.open(str(path), "w") as output:
        original = source.streams.video[0]
        stream = output.add_stream_from_template(original)
        packets = [(bytes(p), p.pts, p.dts, p.duration, p.is_keyframe) for p in source.demux(original) if p.size]
        period = max(pts + duration for _, pts, _, duration, _ in packets) - min(packet[1] for packet in packets)
        turns = max(round(60 * minutes / (period * original.time_base)), 1)
        for shift in range(0, turns * period, period):
            for content, pts, dts, duration, is_keyframe in packets:
                packet = av.Packet(content)
                packet.stream, packet.time_base, packet.is_keyframe = stream, original.time_base, is_keyframe
                packet.pts, packet.dts, packet.duration = pts + shift, dts + shift, duration
                output.mux(packet)
        return float(turns * period * original.time_base)


def watch(*words):
    """Runs Python. Returns its output, its seconds, and the peak memory of all its processes and of the largest."""
    began, together, largest = time.perf_counter(), 0, 0
    with subprocess.Popen([sys.executable, *map(str, words)], cwd=ROOT, stdout=subprocess.PIPE, text=True) as child:
        while child.poll() is None:
            with suppress(psutil.Error):
                process = psutil.Process(child.pid)
                memories = [each.memory_info() for each in (process, *process.children(recursive=True))]
                shared = [getattr(each, "shared", 0) for each in memories]  # libraries, in memory only once
                sizes = [each.rss for each in memories]
                together, largest = max(together, sum(sizes) - sum(shared) + max(shared)), max(largest, *sizes)
            time.sleep(0.1)
        assert child.returncode == 0
        return child.stdout.read(), time.perf_counter() - began, together / MEGABYTE, largest / MEGABYTE


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, nargs="+", default=[1])
    parser.add_argument("--video", type=Path, help="an .mp4 clip to repeat; by default, the synthetic signer")
    arguments, options = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = name
        os.environ["SIGNLOOM_LANGUAGE"] = "en"
        clip = arguments.video or folder / "clip.mp4"
        if not arguments.video:
            SyntheticSigner(demo_script()).write_video(clip)
        for minutes in [0, *arguments.minutes]:
            video = folder / f"{minutes:g}-minutes.mp4"
            length = repeat(clip, minutes, video)
            before = sum(os.times()[2:4])
            said, seconds, together, largest = watch(
                "-c", "from app.cli.main import main; exit(main())", "analyse", video, *options
            )
            print(
                f"{length / 60:.1f} min: analysed in {seconds:.0f} s ({seconds / length:.2f} s a second; "
                f"processor {(sum(os.times()[2:4]) - before) / length:.2f} s a second), "
                f"peak {together:.0f} MB in all, {largest:.0f} MB in one process; {said.rpartition(': ')[2].strip()}; "
                f".signloom {video.with_suffix('.signloom').stat().st_size / MEGABYTE:.0f} MB",
                flush=True,
            )
            said, _, together, _ = watch("-m", "tests.benchmarks.long_recording_editor", video.with_suffix(".eaf"))
            print(f"  editor: peak {together:.0f} MB; {said.strip()}", flush=True)


if __name__ == "__main__":
    main()
