"""The environment in which the benchmarks run MediaPipe Holistic. It needs numpy 1, so it cannot share ours."""

import os
import subprocess
import sys
from pathlib import Path

import platformdirs

CACHE = Path(os.environ.get("SIGNLOOM_BENCHMARK_CACHE") or platformdirs.user_cache_path("signloom") / "benchmarks")
REQUIREMENT = "mediapipe==0.10.21"


def holistic_command(folder, videos):
    """The command that tracks the videos into the folder. Creates the environment the first time (Python 3.11-3.12)."""
    environment = CACHE / "holistic"
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not (environment / "ready").exists():
        print(f"Installing {REQUIREMENT} in {environment}", flush=True)
        subprocess.run([sys.executable, "-m", "venv", "--clear", environment], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", REQUIREMENT], check=True)
        (environment / "ready").touch()
    return [python, Path(__file__).with_name("holistic_peer.py"), folder, *videos]
