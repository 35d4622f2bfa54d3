import argparse
import re
from importlib import import_module
from pathlib import Path

import pytest

from app.cli.main import COMMANDS

MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in (Path(__file__).parents[2] / "docs").glob("*.md"))


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_names_the_command_and_each_of_its_options(command):
    parser = argparse.ArgumentParser()
    import_module(f"app.cli.{command}").add_arguments(parser)
    options = set(re.findall(r"(?m)^  (?:-\w[^,\n]*, )?(--[\w-]+)", parser.format_help()))
    assert f"signloom {command}" in MANUAL and "--help" in options
    assert sorted(options - set(re.findall(r"--[\w-]+", MANUAL))) == []
