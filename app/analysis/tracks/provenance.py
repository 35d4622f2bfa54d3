"""Notices stored tracks, and so proposals, that were not computed from the video that the document links today."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from app.analysis.run.plan import plan_for
from app.analysis.signers.roster import signers_of
from resources.messages import tr

if TYPE_CHECKING:
    from app.formats.project.project import Project


def stale_video_warnings(project: Project) -> list[str]:
    warnings = []
    for signer in signers_of(project.document):
        plan = plan_for(project, signer, needs_video=False)
        with suppress(OSError):  # whoever opens the video says so
            if plan.video and plan.store_is_of_another_video:
                text = tr(
                    "The proposals in {file} were made from another video than {video}, or before it was cut or "
                    "converted. They may be wrong until the signer is tracked again.",
                    file=project.sidecar_path.name,
                    video=plan.video.name,
                )
                warnings.append(text)
    return list(dict.fromkeys(warnings))
