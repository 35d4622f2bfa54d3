"""Small recordings of five signs, with exact tracks in their .signloom."""

from functools import cache

from app.analysis.tracks.store import TrackStore
from app.document import Proposal
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.tiers import add_tier
from app.formats.project.project import Project
from trackers.hands.settings import TrackSettings
from trackers.synthetic import SyntheticSigner
from trackers.synthetic.gestures import rest, sign
from trackers.synthetic.scripts import circle, crossing, over_face, reversals

TIER = "Gloss"
SIGNS = {
    "ROND": circle("ROND", (0.15, -0.15, 0.3), 0.08),
    "CROISER": crossing("CROISER"),
    "DORMIR": over_face("DORMIR"),
    "NON": reversals("NON", (0.2, 0.05, 0.3), (0.36, 0.05, 0.3)),
    "DONNER": sign("DONNER", [(0.05, -0.25, 0.2), (-0.2, -0.25, 0.45)], "right", "fist"),
}


@cache
def signer_of(*glosses, seed=0):
    return SyntheticSigner([rest(300), *(SIGNS[each] for each in glosses), rest(400)], size=(120, 96), seed=seed)


def spans_of(signer):
    return list(dict.fromkeys((each.start_ms, each.end_ms, each.value) for each in signer.signs))


def write_recording(folder, name, *glosses, proposed=False, values=None, seed=0):
    """Glossed, with `values` if they are given, or else with a blank proposal for each sign."""
    signer, video = signer_of(*glosses, seed=seed), folder / f"{name}.mp4"
    folder.mkdir(parents=True, exist_ok=True)
    signer.write_video(video)
    with Project.create(folder / f"{name}.eaf", [video]) as project:
        add_tier(project.document, TIER)
        add_tier(project.document, "Translation")
        add_annotation(project.document, "Translation", 0, 3000, glosses[0])
        spans = spans_of(signer)
        if proposed:
            found = [Proposal(tier=TIER, start=start, end=end) for start, end, _ in spans]
            replace_proposals(project.document, "1/signs/sign/right", found)
        for (start, end, _), value in () if proposed else zip(spans, values or glosses, strict=True):
            add_annotation(project.document, TIER, start, end, value)
        TrackStore(project.store, "1").replace_with(signer.tracks, video, TrackSettings())
        project.save()
    return project.path
