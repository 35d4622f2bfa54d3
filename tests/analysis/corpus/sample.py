"""A small corpus whose every figure can be worked out by hand."""

from app.document import Origin, Proposal
from app.document.edits.annotations import add_annotation, set_times
from app.document.edits.cutting import split_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import accept_proposal, reject_proposal
from app.document.edits.tiers import add_tier
from app.formats.project.project import Project


def write_document(path, tiers, video=None):
    """`tiers` maps "name" or "name/participant" to (start, end, value) triples."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with Project.create(path, [video] if video else []) as project:
        for key, annotations in tiers.items():
            name, _, participant = key.partition("/")
            add_tier(project.document, name, participant=participant or None)
            for annotation in annotations:
                add_annotation(project.document, name, *annotation)
        project.save()
    return path


def write_corpus(folder, video=None):
    signs = [(0, 400, "ÉCOLE"), (500, 900, "PT:là"), (1000, 1400, "=AVOIR"), (2000, 2400, "PT:moi")]
    tiers = {"A-MD/Anne": signs, "A-Brows/Anne": [(800, 1200, "raised")], "B-Brows/Ben": [(2100, 2200, "raised")]}
    write_document(folder / "one.eaf", tiers, video)
    write_document(
        folder / "later" / "two.eaf", {"A-MD/Anne": [(900, 1100, "PT:là"), (1200, 1800, "<b>écoles")]}, video
    )
    return folder


def write_reviewed(path, video=None):
    """Of six proposals: two accepted, one edited, one split, one rejected, one pending. One sign was missed."""
    with Project.create(path, [video] if video else []) as project:
        document = project.document
        found = [Proposal(tier="MD", start=n * 1000, end=n * 1000 + 500, origin=Origin("signs")) for n in range(6)]
        ids = [proposal.id for proposal in replace_proposals(document, "1/signs/sign/right", found)]
        accept_proposal(document, ids[0], value="A")
        accept_proposal(document, ids[1])
        set_times(document, accept_proposal(document, ids[2]).id, 2000, 2700)
        split_annotation(document, accept_proposal(document, ids[3]).id, 3250)
        reject_proposal(document, ids[4])
        add_annotation(document, "MD", 7000, 7300, "MISSED")
        project.save()
    return path
