"""Videos with two synthetic people in one picture."""

from functools import cache

import cv2
import numpy as np

from trackers.synthetic import Look, SyntheticSigner, random_script, write_frames

WIDTH, HEIGHT, FRAMES = 280, 288, 50
WALL = Look().wall
BLUE, RED = Look(), Look(hair=(190, 150, 70), shirt=(170, 40, 50))
LEFT_X, RIGHT_X = WIDTH / 2, 3 * WIDTH / 2


@cache
def pictures(look, seed):
    signer = SyntheticSigner(random_script(4, seed), size=(WIDTH, HEIGHT), look=look, frame_count=FRAMES + 20)
    return [signer.frame(number) for number in range(20, FRAMES + 20)]


def blue(frame):
    return pictures(BLUE, 1)[frame % FRAMES]


def red(frame):
    return pictures(RED, 2)[frame % FRAMES]


def wall(_frame=0):
    return np.full((HEIGHT, WIDTH, 3), WALL, np.uint8)


def film(path, picture_at, count=FRAMES):
    return write_frames(path, (np.ascontiguousarray(picture_at(frame)) for frame in range(count)))


def side_by_side(frame):
    return np.hstack([blue(frame), red(frame)])


def swapping(frame):
    """Both have the same wall, so that the swap changes too little to be a cut."""
    return side_by_side(frame) if frame < 23 else np.hstack([red(frame), blue(frame)])


def late_entrance(frame):
    return np.hstack([blue(0), red(frame) if frame >= 17 else wall()])


def inset(frame):
    picture = np.full((720, 1280, 3), WALL, np.uint8)
    picture[:, 100:800] = cv2.resize(blue(0), (700, 720))
    picture[520:700, 1080:1255] = cv2.resize(red(frame), (175, 180), interpolation=cv2.INTER_AREA)
    return picture
