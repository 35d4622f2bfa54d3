import pickle
from pathlib import Path

import av
import numpy as np
import pytest

from tests.trackers.video.numbered import number_on, picture
from tests.trackers.video.odd_videos import SIZE, two_tracks, with_matrix, write_pictures
from trackers.video.presentation import Presentation, presentation_of, presented
from trackers.video.probe import picture_mark
from trackers.video.reader import VideoError, VideoReader

ROTATIONS = [(1, 0, 0, 1), (0, 1, -1, 0), (-1, 0, 0, -1), (0, -1, 1, 0)]
MIRRORS = [(-1, 0, 0, 1), (1, 0, 0, -1), (0, 1, 1, 0), (0, -1, -1, 0)]
SKIN_AND_GREEN = np.array([(200, 150, 125), (110, 75, 55), (60, 190, 110), (128, 128, 128)])


def placed(image, matrix):
    """Each pixel moved to where the MP4 standard's formula puts it."""
    a, b, c, d = matrix
    y, x = np.indices(image.shape[:2])
    across, down = a * x + c * y, b * x + d * y
    shown = np.zeros((np.ptp(down) + 1, np.ptp(across) + 1, 3), int)
    shown[down - down.min(), across - across.min()] = image
    return shown


@pytest.mark.parametrize("matrix", ROTATIONS + MIRRORS)
@pytest.mark.parametrize("turn", [0, 90])
def test_obeys_the_whole_display_matrix_and_then_the_turn(matrix, turn, tmp_path):
    video = presented(with_matrix(tmp_path / "a.mp4", matrix), Presentation(turn))
    expected = np.rot90(placed(picture(2, SIZE), matrix), -turn // 90)
    with VideoReader(video) as reader:
        assert reader.size == expected.shape[1::-1]
        assert np.abs(reader.read(2) - expected).mean() < 3
    assert bool(picture_mark(video)) == (bool(turn) or matrix in MIRRORS)


def test_obeys_a_matrix_that_tilts(tmp_path):
    dot = np.zeros((96, 128, 3), np.uint8)
    dot[46:50, 102:106] = 255  # 40 pixels right of the centre
    video = write_pictures(tmp_path / "a.mp4", [[dot]], (0.866, 0.5, -0.5, 0.866))
    rows, columns = np.nonzero(VideoReader(video).read(0)[..., 0] > 128)
    assert (columns.mean() - 63.5, rows.mean() - 47.5) == pytest.approx((40 * 0.866, 40 * 0.5), abs=1)


def test_either_track_can_be_read_also_in_another_process(tmp_path):
    file = two_tracks(tmp_path / "a.mov")
    second = pickle.loads(pickle.dumps(presented(file, Presentation(track=1))))
    assert second != file and Path(second) == file and presentation_of(second.with_suffix(".eaf")) == Presentation()
    for video, numbers in ((file, range(10)), (second, range(100, 160))):
        with VideoReader(video) as reader, VideoReader(reader.path) as another:
            assert [number_on(frame) for frame in reader.frames()] == list(numbers)
            assert (reader.track_count, number_on(another.read(7))) == (2, numbers[7])
    with pytest.raises(VideoError, match="no video track 3; the file has 2"):
        VideoReader(presented(file, Presentation(track=2)))


def stripes(signal, red, blue, size, bits):
    """A frame with a stripe for each R'G'B' colour, coded with these luma weights."""
    luma = signal @ (red, 1 - red - blue, blue)
    codes = [16 + 219 * luma, *(128 + 112 * (signal[:, i] - luma) / (1 - k) for i, k in ((2, blue), (0, red)))]
    frame = av.VideoFrame(*size, "yuv444p" if bits == 8 else "yuv444p10le")
    for plane, values in zip(frame.planes, codes, strict=True):
        rows = np.zeros((size[1], plane.line_size // (1 if bits == 8 else 2)), np.uint8 if bits == 8 else "<u2")
        rows[:, : size[0]] = np.rint(values * 2 ** (bits - 8)).repeat(size[0] // len(signal))
        plane.update(rows)
    return frame


def colours_shown(video, count):
    frame = VideoReader(video).read(0)
    return frame[8, ((np.arange(count) + 0.5) * frame.shape[1] / count).astype(int)].astype(int)


@pytest.mark.parametrize(
    ("size", "weights", "tags"),
    [
        ((1280, 720), (0.2126, 0.0722), {}),
        ((720, 1280), (0.2126, 0.0722), {}),
        ((720, 576), (0.299, 0.114), {}),
        ((480, 640), (0.299, 0.114), {}),
        ((1280, 720), (0.299, 0.114), {"colorspace": 6}),
    ],
)
def test_an_untagged_video_has_the_matrix_of_its_size(size, weights, tags, tmp_path):
    video = write_pictures(tmp_path / "a.mp4", [[stripes(SKIN_AND_GREEN / 255, *weights, size, 8)]], **tags)
    assert colours_shown(video, 4) == pytest.approx(SKIN_AND_GREEN, abs=3)


def hlg(nits):
    luminance = nits @ (0.2627, 0.678, 0.0593) / 1000
    scene = nits / 1000 * luminance[:, None] ** (-0.2 / 1.2)
    return np.where(scene <= 1 / 12, np.sqrt(3 * scene), 0.17883 * np.log(np.abs(12 * scene - 0.28467)) + 0.55991)


def pq(nits):
    power = (nits / 10_000) ** (2610 / 16384)
    return ((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32)


@pytest.mark.parametrize(("transfer", "code"), [(hlg, 18), (pq, 16)])
def test_hdr_keeps_the_colour_of_skin_and_the_detail_of_highlights(transfer, code, tmp_path):
    to_bt2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.088, 0.8956]])
    highlights = np.repeat([[170], [250], [400], [900]], 3, axis=1)
    nits = np.vstack([203 * (SKIN_AND_GREEN / 255) ** 2.4 @ to_bt2020.T, highlights])
    frame = stripes(transfer(nits), 0.2627, 0.0593, SIZE, 10)
    shown = colours_shown(
        write_pictures(tmp_path / "a.mp4", [[frame]], color_trc=code, color_primaries=9, colorspace=9), 8
    )
    assert shown[:4] == pytest.approx(SKIN_AND_GREEN, abs=8)
    assert shown[4, 1] > 210 and (np.diff(shown[4:, 1]) > 0).all()
