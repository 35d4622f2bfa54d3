import csv
import re

import pytest

from app.analysis.signers.roster import signers_of
from app.analysis.tracks.store import TrackStore
from app.cli.main import main
from app.formats.project.project import Project
from tests import dialogues
from tests.dialogues import LEFT_X, RIGHT_X
from trackers.tracks import HEAD


@pytest.fixture(scope="module")
def video(tmp_path_factory):
    return dialogues.film(tmp_path_factory.mktemp("dialogue") / "two.mp4", dialogues.side_by_side)


def run(*words):
    return main([str(word) for word in words])


def head_x(path):
    with path.open() as file:
        return float(next(csv.DictReader(file))["head_x"])


def test_track_writes_a_file_for_each_signer(video, tmp_path, capsys):
    assert run("track", video, "--out", tmp_path, "--all-signers") == 0
    heads = sorted(head_x(tmp_path / name) for name in ("two.csv", "two.signer2.csv"))
    assert heads == pytest.approx([LEFT_X, RIGHT_X], abs=20)
    assert "left out" not in capsys.readouterr().err
    assert run("track", video, "--out", tmp_path, "--all-signers", "--region", "0,0,99,99") == 1
    assert "cannot go with" in capsys.readouterr().err


def test_analyse_names_the_second_person_and_the_option_that_tracks_both(video, tmp_path, capsys):
    def heads():
        with Project.open(tmp_path / "two.eaf", read_only=True) as project:
            return {
                signer.name: TrackStore(project.store, signer.key).read().position[:, HEAD, 0]
                for signer in signers_of(project.document)
            }

    command = "analyse", video, "--out", tmp_path, "--with", "signs", "--jobs", 1
    assert run(*command) == 0
    other_x = re.search(r"--all-signers tracks both, and --point \d+:head:(\d+),", capsys.readouterr().err)[1]
    assert heads()[""] == pytest.approx(LEFT_X + RIGHT_X - int(other_x), abs=20)
    assert run(*command, "--all-signers") == 0
    assert "from left to right, the signers are S1, S2" in capsys.readouterr().err
    assert heads() == {"S1": pytest.approx(LEFT_X, abs=20), "S2": pytest.approx(RIGHT_X, abs=20)}
    assert run(*command, "--all-signers") == 0
    assert "already analysed" in capsys.readouterr().out
