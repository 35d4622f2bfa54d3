"""The reference data beside the project, which tests skip without."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"

needs_shared = pytest.mark.skipif(not DATA.is_dir(), reason="the reference data in ../shared is absent")


def score(kind, *files):
    """The reference scorer's report."""
    command = [sys.executable, str(SHARED / "tools" / "score.py"), kind, *map(str, files)]
    return json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout)
