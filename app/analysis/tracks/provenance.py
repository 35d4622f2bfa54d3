"""Notices stored tracks, and so proposals, that were not computed from the video that the document links today."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from app.analysis.run.plan import Plan, plan_for
from app.analysis.signers.roster import signers_of
from app.analysis.tracks.store import fingerprint
from resources.messages import tr

if TYPE_CHECKING:
    from app.formats.project.project import Project


def stale_video_warnings(project: Project) -> list[str]:
    warnings = []
    for signer in signers_of(project.document):
        plan = plan_for(project, signer, needs_video=False)
        with suppress(OSError):  # whoever opens the video says so
            if plan.video and plan.store_is_of_another_video:
                warnings.append(_cause(plan).format(file=project.sidecar_path.name, video=plan.video.name))
    return list(dict.fromkeys(warnings))


def _cause(plan: Plan) -> str:
    """A fingerprint is the file's content, then the marks of `picture_mark`."""
    from trackers.video.probe import MATRIX_MARK  # FFmpeg is slow to load

    assert plan.video is not None and plan.store.setup is not None
    (then, *old_marks), (now, *marks) = plan.store.setup["video"].split(), fingerprint(plan.video).split()
    if then != now:
        return tr(
            "The proposals in {file} were made from another video than {video}, or before it was cut or "
            "converted. They may be wrong until the signer is tracked again."
        )
    if MATRIX_MARK in marks and MATRIX_MARK not in old_marks:
        return tr(
            "The proposals in {file} were made while the mirror or tilt flag of {video} was misread. "
            "Remove the regions and clicks made then, and track the signer again."
        )
    return tr(
        "The proposals in {file} were made from another turn or track of {video}. "
        "They may be wrong until the signer is tracked again."
    )
