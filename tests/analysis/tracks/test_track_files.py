import numpy as np
import pytest

from app.analysis.tracks import csv_files as track_files
from app.analysis.tracks.csv_files import read_tracks_csv, write_tracks_csv
from resources.messages import UserError
from trackers.tracks import (
    BODY_LANDMARKS,
    HAND_LANDMARKS,
    HAND_OUTLINES,
    OUTLINE_NORM,
    OUTLINE_SIZE,
    SCALE,
    State,
    Tracks,
)

HEADER = "frame,time_ms,head_x,head_y,right_x,right_y,left_x,left_y"
CLEAN = f"{HEADER}\n0,0,160.5,56,174,171,,\n1,40,160,57.25,172,171,151,178\n"


def test_everything_that_the_segmenter_uses_comes_back_exactly(tmp_path, monkeypatch):
    monkeypatch.setattr(track_files, "BLOCK_ROWS", 3)
    random = np.random.default_rng(0)
    shapes = {SCALE: (7,), HAND_LANDMARKS: (7, 2, 21, 3), BODY_LANDMARKS: (7, 33, 4)}
    channels = {name: random.normal(100, 90, shape).astype(np.float32) for name, shape in shapes.items()}
    channels[HAND_OUTLINES] = random.integers(0, OUTLINE_NORM, (7, 2, OUTLINE_SIZE)).astype(np.float16)
    position = random.uniform(0, 500, (7, 3, 2))
    position[2, 1] = channels[HAND_LANDMARKS][2, 0] = channels[HAND_OUTLINES][2, 0] = np.nan
    tracks = Tracks.from_positions(
        np.arange(7) * 33, position, channels=channels, first_frame=5, size=(720, 576), pixel_aspect=64 / 45
    )
    tracks.state[4, 2], tracks.confidence[4, 2] = State.HIDDEN, 0.3
    write_tracks_csv(tracks, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().startswith(HEADER + ",")
    read, written = read_tracks_csv(tmp_path / "t.csv").to_arrays(), tracks.to_arrays()
    for arrays in (read, written):
        arrays["channel.body_landmarks"] = arrays["channel.body_landmarks"][:, 11:17]
    np.testing.assert_equal(read, written)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", "\t").encode("utf-16-le"),
        ("Trajectoires de Zoé\n\n" + CLEAN.replace(",", ";").replace(".", ",") + ";;;;;;;\n").encode("cp1252"),
        CLEAN.replace("time_ms", "Time (s)").replace("1,40,", "1,0.04,").encode(),
        CLEAN.replace("time_ms", "time").replace("0,0,", "0,00:00:00,").replace("1,40,", "1,00:00:00.040,").encode(),
        CLEAN.replace(",,", ",NA,NaN").encode(),
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    tracks = read_tracks_csv(tmp_path / "t.csv")
    assert tracks.time_ms.tolist() == [0, 40]
    expected = [[160.5, 56, 174, 171, np.nan, np.nan], [160, 57.25, 172, 171, 151, 178]]
    np.testing.assert_equal(tracks.position.reshape(2, 6), expected)
    assert tracks.state[0].tolist() == [State.SEEN, State.SEEN, State.OUT]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("a,b\n1,2\n", "not a tracks file"),
        (HEADER, "no rows"),
        (CLEAN.replace("left_y", "other"), "left_y is missing"),
        (CLEAN.replace("172", "abc"), "line 3: “abc” in the column right_x"),
        (CLEAN.replace("1,40,", "1,0,"), "line 3: the time does not increase"),
        (CLEAN.replace("time_ms", "time"), "seconds or milliseconds"),
        (CLEAN.replace(".", ","), "more cells than the header"),
    ],
)
def test_bad_files_are_explained(tmp_path, content, message):
    (tmp_path / "t.csv").write_text(content)
    with pytest.raises(UserError, match=rf"t\.csv.*{message}"):
        read_tracks_csv(tmp_path / "t.csv")


def test_columns_that_are_not_read_are_named(tmp_path):
    path, warnings = tmp_path / "t.csv", []
    path.write_text(f"{HEADER},Elbow X,empty,scale,scale\n0,0,160,56,174,171,,,3,,1,2\n")
    write_tracks_csv(read_tracks_csv(path, warn=warnings.append), tmp_path / "own.csv")
    read_tracks_csv(tmp_path / "own.csv", warn=warnings.append)
    assert warnings == [f"{path}: These columns were not read: Elbow X, scale."]
