import csv
import shutil

import cv2
import numpy as np
import pytest

from app.cli.main import main
from resources.messages import set_language
from tests.bad_videos import KINDS, bad_video, empty_room
from trackers.video.reader import VideoReader

COLUMNS = ["frame", "time_ms", "head_x", "head_y", "right_x", "right_y", "left_x", "left_y"]


def run(*words):
    return main([str(word) for word in words])


def test_track_writes_a_row_a_frame_and_the_same_twice(synthetic_clip, tmp_path):
    signer, video = synthetic_clip
    for folder in ("a", "b"):
        assert run("track", video, "--out", tmp_path / folder, "--method", "colour", "--seed", 3) == 0
    text = (tmp_path / "a" / "signer.csv").read_text()
    assert text == (tmp_path / "b" / "signer.csv").read_text()
    header, *rows = csv.reader(text.splitlines())
    assert header[:8] == COLUMNS
    assert [(int(row[0]), int(row[1])) for row in rows] == [(frame, frame * 40) for frame in range(200)]
    found = np.array([[float(cell or "nan") for cell in row[2:8]] for row in rows]).reshape(-1, 3, 2)
    assert (np.linalg.norm(found - signer.tracks.position, axis=2) < 25).mean() > 0.9


@pytest.mark.parametrize("command", ["track", "segment", "analyse"])
@pytest.mark.parametrize("kind", [*KINDS, "nobody"])
def test_a_bad_video_gets_one_line_and_no_output(command, kind, synthetic_clip, tmp_path, capsys):
    video = empty_room(tmp_path) if kind == "nobody" else bad_video(kind, tmp_path, synthetic_clip[1])
    assert run(command, video, "--out", tmp_path / "out") == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert video.name in line
    assert "Unexpected" not in line
    assert not list((tmp_path / "out").glob("*"))


def test_the_other_inputs_still_run_and_none_is_overwritten(synthetic_video, tmp_path, capsys):
    (tmp_path / "other").mkdir()
    twin = shutil.copy(synthetic_video, tmp_path / "other")
    assert (
        run("track", tmp_path / "no.mp4", synthetic_video, twin, "--out", tmp_path / "out", "--method", "colour") == 1
    )
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["signer.csv"]
    missing, clash = capsys.readouterr().err.splitlines()
    assert "no.mp4" in missing
    assert "overwrite" in clash


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--region", "900,0,50,50", "outside the picture"),
        ("--point", "200:head:10,10", "no frame 200"),
        ("--point", "0:left:360,10", "outside the picture"),
    ],
)
def test_settings_that_do_not_fit_the_video_are_refused(option, value, cause, synthetic_clip, tmp_path, capsys):
    assert run("track", synthetic_clip[1], "--out", tmp_path, option, value) == 1
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    "words",
    [
        ("--region", "1,2,3"),
        ("--region", "0,0,0,5"),
        ("--point", "0:foot:1,2"),
        ("--point", "0:head:nan,2"),
        ("--seed", "x"),
    ],
)
def test_a_malformed_option_gets_one_line(words, capsys):
    with pytest.raises(SystemExit) as stop:
        run("track", "a.mp4", "--out", "out", *words)
    assert stop.value.code == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words[1] in line


def test_still_is_the_frame_asked_for(synthetic_clip, tmp_path):
    assert run("still", synthetic_clip[1], "--frame", 137, tmp_path / "été.png") == 0
    saved = cv2.imdecode(np.fromfile(tmp_path / "été.png", np.uint8), cv2.IMREAD_COLOR_RGB)
    with VideoReader(synthetic_clip[1]) as reader:
        assert np.array_equal(saved, list(reader.frames())[137])


@pytest.mark.parametrize("frame", [-1, 200])
def test_still_says_which_frames_exist(frame, synthetic_clip, tmp_path, capsys):
    set_language("fr")
    assert run("still", synthetic_clip[1], "--frame", frame, tmp_path / "out.png") == 1
    assert "les images vont de 0 à 199" in capsys.readouterr().err
    assert not (tmp_path / "out.png").exists()


def test_a_mistyped_command_does_not_open_the_editor(capsys):
    assert run("analyze") == 1
    assert "no such file or command" in capsys.readouterr().err
