"""The upper-body and region trackers, as analyses, and the options that the expert gives them."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from dataclasses import replace

import numpy as np

from app.analysis.conventions.kinds import HEAD_SUBJECT
from app.analysis.run.analysis import Analysis, Inputs
from app.analysis.run.findings import rename_subject
from app.analysis.signers.options import (
    BODY_NETWORKS,
    JOINT_CLICKS,
    REGION_BOXES,
    REGION_NAMES,
    wants_networks,
)
from app.analysis.signers.roster import store_signer
from app.analysis.signers.signer import Signer
from app.document import Document
from resources.messages import UserError, tr, tr_in, tr_later
from trackers.body.skeleton import ELBOWS, SHOULDERS, SKELETON, WRISTS, BodyPose, Floats, shoulder_width
from trackers.events import Curve, Event
from trackers.progress import Progress
from trackers.region.boxes import MOVEMENT, Column, Region, read_regions
from trackers.tracks import HANDS, Channels, Tracks

BODY, REGION = "body", "region"
_HEAD_CHANNEL = "region.head"
_DIRECTIONS = {
    "left": tr_later("leftwards"),
    "right": tr_later("rightwards"),
    "up": tr_later("upwards"),
    "down": tr_later("downwards"),
    "nearer": tr_later("nearer"),
    "away": tr_later("further"),
    "to_and_fro": tr_later("to and fro"),
}


def clicked_poses(signer: Signer) -> list[BodyPose]:
    return [BodyPose.from_json(stored) for stored in JOINT_CLICKS.of(signer)]


def with_pose(signer: Signer, pose: BodyPose) -> Signer:
    """With these clicks on the joints, in place of earlier ones on the same frame."""
    kept = [stored for stored in JOINT_CLICKS.of(signer) if stored["frame"] != pose.frame]
    return JOINT_CLICKS.set(signer, sorted([*kept, pose.to_json()], key=lambda stored: stored["frame"]))


def regions_of(signer: Signer) -> list[Region]:
    return read_regions(REGION_NAMES.of(signer), REGION_BOXES.of(signer))


def with_regions(signer: Signer, regions: list[Region]) -> Signer:
    """A region's name is also that of its tier, so each needs its own."""
    names = [region.name for region in regions]
    if not all(names):
        raise UserError(tr("A region needs a name."))
    if repeated := next((name for name in names if names.count(name) > 1), None):
        raise UserError(tr("There is already a region named “{name}”.", name=repeated))
    return REGION_BOXES.set(REGION_NAMES.set(signer, names), [region.rows() for region in regions])


def rename_region(document: Document, signer: Signer, old: str, new: str) -> None:
    """One undo step, which takes its tier and its proposals along."""
    regions = [replace(region, name=new) if region.name == old else region for region in regions_of(signer)]
    analysis = next(analysis for analysis in ANALYSES if analysis.name == REGION)
    with document.edit(tr("Rename a region")):
        store_signer(document, with_regions(signer, regions))
        rename_subject(document, signer, analysis, MOVEMENT, old, new)


def followed_regions(signer: Signer, tracks: Tracks) -> list[tuple[str, Floats]]:
    """The name and the rows, up to `Column.SURE`, of each region that has been measured as it now stands."""
    return [(name, tracks.channels[channel]) for name, channel in _region_channels(signer, tracks)]


def _region_channels(signer: Signer, tracks: Tracks) -> list[tuple[str, str]]:
    channels = [(region.name, region.channel) for region in regions_of(signer)] or [(tr("Head"), _HEAD_CHANNEL)]
    return [(name, channel) for name, channel in channels if channel in tracks.channels]


def _as_stored(chunk: Channels, are_drawn: bool) -> Channels:
    """The match has a channel of its own, so that a measure that was begun without it can be resumed."""
    stored: Channels = {}
    for channel, rows in chunk.items():
        name = channel if are_drawn else _HEAD_CHANNEL
        stored |= {name: rows[:, : Column.MATCH], f"{name}.match": rows[:, Column.MATCH]}
    return stored


def _measure_body(inputs: Inputs, start_frame: int) -> Generator[Channels | Progress]:
    from trackers.body.body_pass import measure_body
    from trackers.body.tracker import BodySettings

    if inputs.video is not None:
        signer = inputs.signer
        networks, settings = wants_networks(signer, BODY_NETWORKS), BodySettings(seed=signer.tracking.seed)
        yield from measure_body(inputs.video, inputs.tracks, start_frame, clicked_poses(signer), networks, settings)


def _body_curves(inputs: Inputs) -> list[Curve]:
    tracks = inputs.tracks
    if SKELETON not in tracks.channels:
        return []
    joints = tracks.channels[SKELETON] * (tracks.pixel_aspect, 1)
    widths = shoulder_width(joints)
    if not np.isfinite(widths).any():
        return []
    upper_arms, forearms = joints[:, ELBOWS] - joints[:, SHOULDERS], joints[:, WRISTS] - joints[:, ELBOWS]
    turn = np.arctan2(forearms[..., 0], forearms[..., 1]) - np.arctan2(upper_arms[..., 0], upper_arms[..., 1])
    measures = (
        ("arm_raise", tr("Arm raised"), "°", np.degrees(np.arctan2(np.abs(upper_arms[..., 0]), upper_arms[..., 1]))),
        ("elbow_bend", tr("Elbow bent"), "°", np.degrees(np.arccos(np.cos(turn)))),
        ("elbow_height", tr("Elbow height"), "%", -100 * upper_arms[..., 1] / np.nanmedian(widths)),
    )
    sides = (tr("right arm"), tr("left arm"))
    return [
        Curve(f"{hand}_{name}", f"{title} ({sides[side]})", unit, tracks.time_ms, values[:, side], title, hand)
        for name, title, unit, values in measures
        for side, hand in enumerate(HANDS)
    ]


def _measure_regions(inputs: Inputs, start_frame: int) -> Generator[Channels | Progress]:
    from trackers.region.region_pass import head_region, measure_regions

    if inputs.video is None:
        return
    drawn, tracks = regions_of(inputs.signer), inputs.tracks
    regions = drawn or [head_region(tracks, tr("Head"))]
    with closing(
        measure_regions(inputs.video, regions, start_frame, tracks.stop_frame, inputs.signer.tracking.seed)
    ) as run:
        for chunk in run:
            yield chunk if isinstance(chunk, Progress) else _as_stored(chunk, bool(drawn))


def _propose_movements(inputs: Inputs) -> list[Event]:
    from trackers.region.movements import movements, region_motion
    from trackers.series import Clock

    clock = Clock(inputs.tracks.time_ms)
    are_drawn = bool(regions_of(inputs.signer))  # otherwise the head's name must not follow the interface
    words = {direction: tr_in(inputs.language, text) for direction, text in _DIRECTIONS.items()}
    return [
        replace(event, subject=name if are_drawn else HEAD_SUBJECT, value=words[event.details["direction"]])
        for name, rows in followed_regions(inputs.signer, inputs.tracks)
        for event in movements(region_motion(rows, clock, inputs.tracks.pixel_aspect), clock)
    ]


def _region_curves(inputs: Inputs) -> list[Curve]:
    from trackers.region.movements import region_motion
    from trackers.series import Clock

    clock, curves = Clock(inputs.tracks.time_ms), []
    for number, (name, channel) in enumerate(_region_channels(inputs.signer, inputs.tracks), 1):
        rows, match = inputs.tracks.channels[channel], inputs.tracks.channels.get(f"{channel}.match")
        motion = region_motion(rows, clock, inputs.tracks.pixel_aspect)
        if match is not None:
            quality = "match", tr("{name}: match", name=name), "%", 100 * match, tr("Region match")
        else:  # an older file
            label = tr("{name}: effective particles", name=name)
            quality = "ess", label, "%", 100 * rows[:, Column.SURE], tr("Region certainty")
        for key, label, unit, values, group in (
            ("x", tr("{name}: across", name=name), "%", 100 * motion.across, tr("Region position")),
            ("y", tr("{name}: height", name=name), "%", 100 * motion.up, tr("Region position")),
            ("scale", tr("{name}: scale", name=name), "%", 100 * motion.scale, tr("Region scale")),
            ("speed", tr("{name}: speed", name=name), tr("sizes/s"), motion.speed, tr("Region speed")),
            quality,
        ):
            curves.append(Curve(f"region{number}_{key}", label, unit, clock.time_ms, values.astype(np.float32), group))
    return curves


ANALYSES = (
    Analysis(
        BODY,
        tr_later("Upper-body tracker"),
        tr_later("Follows the shoulders, elbows and wrists, and moves the figure in the signing space"),
        default=False,
        measure=_measure_body,
        measure_options=(JOINT_CLICKS.key, BODY_NETWORKS.key),
        curves=_body_curves,
        cost=1.0,
    ),
    Analysis(
        REGION,
        tr_later("Region tracker"),
        tr_later("Follows the boxes that you draw, or else the head, and proposes their movements"),
        default=False,
        tiers={MOVEMENT: tr_later("Region movement")},
        measure=_measure_regions,
        measure_options=(REGION_BOXES.key,),
        propose=_propose_movements,
        curves=_region_curves,
        cost=0.4,
    ),
)
