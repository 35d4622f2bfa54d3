"""Saves one frame as an image."""

from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from app.formats.io.atomic import atomic_write
from resources.messages import UserError, tr

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp")


def save_still(pixels: NDArray[np.uint8], path: Path) -> None:
    """The picture keeps the pixels that positions refer to: rotated, with no aspect correction."""
    if path.suffix.lower() not in IMAGE_SUFFIXES:
        raise UserError(
            tr("{file}: an image's name must end in {endings}.", file=path, endings=", ".join(IMAGE_SUFFIXES))
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    atomic_write(path, cv2.imencode(path.suffix.lower(), cv2.cvtColor(pixels, cv2.COLOR_RGB2BGR))[1].tobytes())
