import ast
import os
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

import run
from run import Machine

PROJECT = tomllib.loads((run.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.fixture
def start(monkeypatch, capsys):
    """What run.py says on a machine, and the program that it hands over to."""

    def start_on(machine, other=None):
        started = []
        monkeypatch.setattr(run, "this_machine", lambda: machine)
        monkeypatch.setattr(run, "other_python", lambda _: other)
        monkeypatch.setattr(run, "install_system_packages", lambda _: None)
        monkeypatch.setattr(run, "install_signloom", lambda with_tests: None)
        monkeypatch.setattr(run, "hand_over", lambda program: started.extend(program) or 0)
        assert run.main(["demo"]) == (0 if started else 1)
        return capsys.readouterr().err, started

    return start_on


@pytest.mark.parametrize(
    ("machine", "advice"),
    [
        (Machine("win32", False, (3, 15)), "Install Python 3.14"),
        (Machine("win32", True, (3, 11)), "Python 3.12 to 3.14"),
        (Machine("win32", False, (3, 13), is_ordinary_python=False), "64-bit"),
        (Machine("win32", False, (3, 13), lacks_visual_cpp=True), "vc_redist.x64.exe"),
        (Machine("darwin", True, (3, 9), macos=15), "Install Python 3.14"),
        (Machine("darwin", False, (3, 14), macos=14), "Install Python 3.13"),
        (Machine("darwin", True, (3, 13), macos=13), "macOS 14"),
        (Machine("darwin", False, (3, 13), macos=11), "macOS 12"),
        (Machine("darwin", False, (3, 12), macos=15, is_under_rosetta=True), "for Intel Macs"),
    ],
)
def test_a_machine_that_cannot_run_it_is_told_what_to_install(start, machine, advice):
    said, started = start(machine)
    assert advice in said and not started


@pytest.mark.parametrize(
    "machine",
    [
        Machine("win32", False, (3, 14)),
        Machine("darwin", True, (3, 14), macos=26),
        Machine("darwin", False, (3, 13), macos=13),
        Machine("linux", False, (3, 11)),
    ],
)
def test_a_machine_that_can_starts_it(start, machine):
    assert start(machine) == ("", [str(run.SCRIPTS / "signloom"), "demo"])


def test_a_python_that_does_not_suit_hands_over_to_one_that_does(start):
    _, started = start(Machine("win32", False, (3, 15)), other=["py", "-3.14"])
    assert started == ["py", "-3.14", str(run.ROOT / "run.py"), "demo"]


@pytest.mark.skipif(os.name == "nt", reason="Windows finds its Pythons through `py`")
def test_only_a_python_that_works_is_handed_over_to(tmp_path, monkeypatch):
    (tmp_path / "python3.12").symlink_to(sys.executable)
    (tmp_path / "python3.13").write_text("#!/bin/sh\nexit 127\n")  # as pyenv leaves for a version that is not chosen
    (tmp_path / "python3.13").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert run.other_python(Machine("linux", False, (3, 15))) == ["python3.12"]


def test_it_can_be_read_by_the_python_that_macos_comes_with():
    assert ast.parse((run.ROOT / "run.py").read_text(encoding="utf-8"), feature_version=(3, 9)).body


def test_it_accepts_the_pythons_that_pip_does():
    accepted = [minor for minor in range(20) if f"3.{minor}" in SpecifierSet(PROJECT["requires-python"])]
    assert accepted == list(Machine("linux", False, (3, 11)).pythons)


def test_an_intel_mac_is_asked_only_for_libraries_that_it_can_have():
    mac = {"sys_platform": "darwin", "platform_machine": "x86_64"}
    wanted = [r for r in map(Requirement, PROJECT["dependencies"]) if not r.marker or r.marker.evaluate(mac)]
    assert "ai-edge-litert" not in {each.name for each in wanted}
    numba = [each.specifier for each in wanted if each.name == "numba"]
    assert [all(version in bound for bound in numba) for version in ("0.62.1", "0.63.0")] == [True, False]
