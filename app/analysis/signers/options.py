"""The options that the expert gives the analyses: where each is stored, its type and its default."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from app.analysis.signers.signer import Signer
from trackers.segmentation.settings import LEAD_INS, LeadIn, SignSettings

if TYPE_CHECKING:
    from trackers.face.training import Texture
    from trackers.head.tracker import FilterName

Value = TypeVar("Value")


@dataclass(frozen=True)
class Option(Generic[Value]):
    analyses: tuple[str, ...]  # it is stored under each of these
    key: str  # never changes
    default: Value
    is_valid: Callable[[Any], bool] = lambda _: True

    def stored(self, signer: Signer) -> Any:
        """None when it is not set."""
        held = (signer.options.get(analysis, {}) for analysis in self.analyses)
        return next((options[self.key] for options in held if self.key in options), None)

    def of(self, signer: Signer) -> Value:
        """A value that this release does not know gives the default."""
        value = self.stored(signer)
        return self.default if value is None or not self.is_valid(value) else value

    def set(self, signer: Signer, value: Value | None) -> Signer:
        """The default is left unset, so that going back to it does not make stored measures stale."""
        options = dict(signer.options)
        for analysis in self.analyses:
            options[analysis] = options.get(analysis, {}) | {self.key: value}
            if value is None or value == self.default:
                del options[analysis][self.key]
        return replace(signer, options={analysis: held for analysis, held in options.items() if held})


def _between(low: float, high: float) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, int | float) and low <= value <= high


def _among(*choices: object) -> Callable[[Any], bool]:
    return lambda value: value in choices


FACE_TRACKERS = ("face", "head")
_NONMANUAL = ("nonmanual", *FACE_TRACKERS)

SIGN_SENSITIVITY = Option(("signs",), "sensitivity", SignSettings.sensitivity, _between(0, 1))
LEAD_IN: Option[LeadIn] = Option(("signs",), "lead_in", SignSettings.lead_in, _among(*LEAD_INS))
SIGN_TIERS: Option[list[str] | None] = Option(("signs",), "tiers", None, lambda value: isinstance(value, list))

SIGNAL_SENSITIVITY = Option(_NONMANUAL, "sensitivity", 1.0, _between(0.01, 100))
KEEPS_DOUBLES = Option(_NONMANUAL, "doubles", False)
NEUTRAL_MS: Option[int | None] = Option(_NONMANUAL, "neutral_ms", None, lambda value: isinstance(value, int))
TEXTURE: Option[Texture] = Option(("face",), "texture", "learnt", _among("learnt", "online"))
HEAD_FILTER: Option[FilterName] = Option(("head",), "filter", "two-pass", _among("two-pass", "annealed", "sir"))
ALL_CAMERAS = Option(("head",), "all_cameras", True)
CALIBRATION_STAMP = Option(("triangulation",), "calibration", "")

# None: as the hand tracker does.
FACE_NETWORKS: Option[bool | None] = Option(FACE_TRACKERS, "networks", None)
BODY_NETWORKS: Option[bool | None] = Option(("body",), "networks", None)

# Places in the picture, as JSON. The trackers read them, and say so when they cannot.
FACE_CLICKS: Option[dict[str, Any] | None] = Option(FACE_TRACKERS, "clicks", None)
JOINT_CLICKS: Option[list[dict[str, Any]]] = Option(("body",), "clicks", [])
REGION_NAMES: Option[list[str]] = Option(("region",), "labels", [])
REGION_BOXES: Option[list[list[list[int]]]] = Option(("region",), "boxes", [])
PLACES: tuple[Option[Any], ...] = (FACE_CLICKS, JOINT_CLICKS, REGION_NAMES, REGION_BOXES)


def wants_networks(signer: Signer, option: Option[bool | None]) -> bool:
    chosen = option.of(signer)
    return signer.tracking.method != "colour" if chosen is None else bool(chosen)
