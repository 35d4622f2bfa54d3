from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest

from trackers.depth.calibration import CalibrationError, cameras_for, locate_calibration, read_calibration

TABLE = """
[cam_{index}]
name = "{name}"
size = [1280, 720]
matrix = [[900.0, 0.0, 640.0], [0.0, 905.0, 360.0], [0.0, 0.0, 1.0]]
distortions = [-0.2, 0.1, 0.001, -0.002, 0.01]
rotation = [0.1, -0.4, 0.05]
translation = [0.2, 0.1, 2.5]
"""
TEXT = TABLE.format(index=0, name="côté") + TABLE.format(index=1, name="face") + "[metadata]\nerror = 0.3\n"
POINTS = np.random.default_rng(0).uniform(-0.7, 0.7, (50, 3))


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "calibration.toml"
    path.write_text(TEXT, encoding="utf-8")
    return path


@pytest.mark.parametrize("fisheye", [False, True])
def test_projection_agrees_with_opencv_and_rays_undo_it(path, fisheye):
    camera, project = read_calibration(path)[0], cv2.projectPoints
    if fisheye:
        camera, project = replace(camera, fisheye=True, distortions=camera.distortions[:4]), cv2.fisheye.projectPoints
    expected = project(POINTS[None], np.array([0.1, -0.4, 0.05]), camera.translation, camera.matrix, camera.distortions)
    pixels = camera.project(POINTS)
    assert pixels == pytest.approx(expected[0].reshape(-1, 2), abs=1e-6)
    assert np.cross(camera.rays(pixels), POINTS - camera.centre) == pytest.approx(0, abs=1e-6)


def test_a_point_behind_the_camera_has_no_pixel(path):
    assert np.isnan(read_calibration(path)[0].project([0, 0, -9])).all()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_saved_on_windows_are_read(path, encoding):
    path.write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert [camera.name for camera in read_calibration(path)] == ["côté", "face"]


def test_names_in_another_code_page_are_refused(path):
    path.write_bytes(TEXT.replace("côté", "сбоку").encode("cp1251"))
    with pytest.raises(CalibrationError, match="utf-8"):
        read_calibration(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no camera"),
        ("[cam", "not a TOML file"),
        (TEXT.replace("rotation", "turn"), "“rotation”"),
        (TEXT.replace("900.0", "0.0"), "“matrix”"),
        (TEXT.replace("2.5]", "nan]"), "“translation”"),
    ],
)
def test_bad_files_are_named_with_the_cause(path, text, cause):
    path.write_text(text, encoding="utf-8")
    with pytest.raises(CalibrationError, match=rf"calibration\.toml.*{cause}"):
        read_calibration(path)


def test_a_calibration_that_moved_with_its_videos_is_found(path):
    assert locate_calibration(r"C:\Corpus\calibration.toml", path.with_name("face.mp4")) == path


def test_videos_find_their_camera_by_name_then_by_order(path):
    side, front = cameras = read_calibration(path)
    assert cameras_for(cameras, [Path("s1-FACE.mp4"), Path("s1-côté.mp4")]) == [front, side]
    assert cameras_for(cameras, [Path("a.mp4"), Path("b.mp4")]) == [side, front]
    with pytest.raises(CalibrationError, match="côté, face"):
        cameras_for(cameras, [Path("a.mp4")])
