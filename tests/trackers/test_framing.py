import numpy as np

from trackers.framing import frame_signer, with_shape
from trackers.tracks import SCALE, Tracks


def signer(pixel_aspect=1.0):
    """The right hand reaches out on frame 30, and the left is out of the picture."""
    position = np.tile(np.array([[400, 150], [350, 350], [np.nan, np.nan]]), (50, 1, 1))
    position[30, 1] = 20, 300
    channels = {SCALE: np.full(50, 100, np.float32)}
    return Tracks.from_positions(
        np.arange(50) * 40, position, channels=channels, size=(800, 600), pixel_aspect=pixel_aspect
    )


def test_a_signing_shot_holds_the_head_and_the_hands_of_its_stretch():
    assert frame_signer(signer(), 0, 800, "signing") == (320, 108, 135, 272)
    assert frame_signer(signer(), 1000, 1400, "signing") == (0, 108, 455, 272)
    assert frame_signer(signer(), 5000, 6000, "signing") is None


def test_a_face_is_as_wide_on_screen_whatever_the_pixels():
    assert frame_signer(signer(), 0, 800, "face") == (364, 112, 72, 80)
    assert frame_signer(signer(2.0), 0, 800, "face") == (382, 112, 36, 80)


def test_a_box_takes_a_shape_without_leaving_the_picture():
    assert with_shape((10, 100, 50, 200), 1.0, (0, 0, 800, 600)) == (0, 100, 200, 200)
    assert with_shape((300, 100, 50, 200), 1.0, (0, 0, 800, 600), pixel_aspect=2.0) == (275, 100, 100, 200)
    assert with_shape((0, 100, 800, 200), 1.0, (0, 0, 800, 600)) == (0, 0, 800, 600)
