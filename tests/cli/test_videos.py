import csv
from dataclasses import replace

import cv2
import numpy as np
import pytest

from app.analysis.tracks.pose_files import export_pose
from app.analysis.tracks.sources import tracks_for_document
from app.cli.main import main
from tests.trackers.video.numbered import Clip, number_on
from tests.trackers.video.odd_videos import on_its_side, two_tracks
from trackers.video.index import build_index


def run(*words):
    return main([str(word) for word in words])


def test_a_still_says_what_is_odd_and_obeys_the_options(tmp_path, capsys):
    video, still = two_tracks(tmp_path / "a.mov"), tmp_path / "a.png"
    assert run("still", video, "--frame", 3, still) == 0
    assert "2 video tracks, and the first is used. Choose another with --video-track 2" in capsys.readouterr().err
    assert run("still", video, "--frame", 3, still, "--video-track", 2, "--turn", -90) == 0
    assert number_on(np.rot90(cv2.imread(str(still)), -1)) == 103 and not capsys.readouterr().err
    assert run("still", Clip("mkv", count=3, first_tick=25, audio="mp2").write(tmp_path), "--frame", 0, still) == 0
    assert "ms into the file" in capsys.readouterr().err


@pytest.mark.parametrize("quarter_turns", [1, 2])
def test_tracking_names_the_turn_that_sets_the_signer_upright(synthetic_clip, quarter_turns, tmp_path, capsys):
    signer, upright = synthetic_clip
    video = on_its_side(tmp_path / "a.mp4", upright, quarter_turns)
    run("track", video, "--out", tmp_path)
    assert f"Turn it with --turn {90 * quarter_turns}" in capsys.readouterr().err
    assert run("track", video, "--out", tmp_path, "--turn", 90 * quarter_turns) == 0
    assert not capsys.readouterr().err
    row = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))[5]
    assert (float(row["head_x"]), float(row["head_y"])) == pytest.approx(signer.tracks.position[5, 0], abs=15)


def test_the_colour_tracker_warns_of_a_damaged_frame(synthetic_clip, tmp_path, capsys):
    video = on_its_side(tmp_path / "a.mp4", synthetic_clip[1], 0, count=60)
    packet = build_index(video).packets[58]
    with video.open("r+b") as file:
        file.seek(packet["offset"])
        file.write(b"\xff" * int(packet["size"]))
    assert run("track", video, "--out", tmp_path, "--method", "colour") == 0
    assert capsys.readouterr().err.count("some frames are damaged") == 1


def test_an_analysis_keeps_its_turn_and_names_what_it_leaves_out(synthetic_clip, tmp_path, capsys):
    on_its_side(tmp_path / "a.flv", synthetic_clip[1])
    cv2.imwrite(str(tmp_path / "photo.png"), np.zeros((8, 8, 3), np.uint8))
    run("analyse", tmp_path, "--with", "signs")
    said = capsys.readouterr().err
    assert "--turn 90" in said and "photo.png (this is a still image" in said
    assert run("analyse", tmp_path, "--with", "signs", "--turn", 90) == 0
    assert run("analyse", tmp_path, "--with", "signs") == 0
    out, said = capsys.readouterr()
    assert "already analysed" in out and "--turn" not in said
    assert tracks_for_document(tmp_path / "a.eaf")[0].size == (360, 288)


def test_segmenting_a_mis_stamped_pose_file_never_passes_in_silence(synthetic_clip, synthetic_video, tmp_path, capsys):
    tracks, pose = synthetic_clip[0].tracks, synthetic_video.with_suffix(".pose")
    export_pose(replace(tracks, time_ms=np.arange(len(tracks))), pose)
    assert run("segment", pose, "--out", tmp_path) == 0
    assert "times are taken from signer.mp4" in capsys.readouterr().err
    synthetic_video.unlink()
    assert run("segment", pose, "--out", tmp_path) == 1
    assert "1000 frames a second cannot be true" in capsys.readouterr().err


def test_an_image_is_one_frame_but_never_a_recording(tmp_path, capsys):
    pixels = np.random.default_rng(0).integers(0, 255, (48, 64, 3), np.uint8)
    cv2.imwrite(str(photo := tmp_path / "photo.png"), pixels)
    assert run("still", photo, "--frame", 0, tmp_path / "out.bmp") == 0
    assert np.array_equal(cv2.imread(str(tmp_path / "out.bmp")), pixels)
    assert run("analyse", photo) == 1 and "still image" in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.bmp", "photo.png"]
