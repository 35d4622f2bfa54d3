"""The expert's clicks on a face, from which the face and head trackers start without any network."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

from resources.messages import UserError, tr

Place = tuple[float, float]
_CLOSEST_PIXELS = 6


@dataclass(frozen=True)
class FaceClicks:
    """The middles of the eyes and of the mouth, on a frame where the face is seen from the front and at rest."""

    frame: int
    right_eye: Place
    left_eye: Place
    mouth: Place

    def __post_init__(self) -> None:
        (right_x, right_y), (left_x, left_y), (mouth_x, mouth_y) = self.right_eye, self.left_eye, self.mouth
        apart = math.dist(self.right_eye, self.left_eye)
        area = abs((left_x - right_x) * (mouth_y - right_y) - (left_y - right_y) * (mouth_x - right_x))
        if not (apart >= _CLOSEST_PIXELS and 0.4 * apart**2 < area < 2.5 * apart**2):
            raise UserError(tr("These clicks do not make a face: click the middle of each eye, then of the mouth"))

    def in_picture_order(self) -> tuple[Place, Place, Place]:
        """The eye on the picture's left comes first, whether the video is mirrored or the eyes were swapped."""
        first, second = sorted((self.right_eye, self.left_eye))
        return first, second, self.mouth

    def to_json(self) -> dict[str, Any]:
        return {name: value if name == "frame" else list(value) for name, value in asdict(self).items()}

    @classmethod
    def parse(cls, text: str) -> FaceClicks:
        """From FRAME:X,Y:X,Y:X,Y, as typed on the command line."""
        try:
            frame, *written = text.split(":")
            right_eye, left_eye, mouth = ((float(x), float(y)) for x, y in (place.split(",") for place in written))
            return cls(int(frame), right_eye, left_eye, mouth)
        except ValueError:
            text = tr("“{text}” is not FRAME:X,Y:X,Y:X,Y, for the right eye, the left eye and the mouth", text=text)
            raise UserError(text) from None

    @classmethod
    def from_json(cls, stored: Any) -> FaceClicks | None:
        if stored is None:
            return None
        try:
            places = [(float(x), float(y)) for x, y in (stored[name] for name in ("right_eye", "left_eye", "mouth"))]
            return cls(int(stored["frame"]), *places)
        except (KeyError, TypeError, ValueError) as error:
            raise UserError(
                tr("The stored clicks on the face cannot be read: click the eyes and mouth again")
            ) from error
