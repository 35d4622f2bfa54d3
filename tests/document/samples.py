"""Documents to test on, random edits of them, and the rules that they must keep."""

import copy
from contextlib import suppress
from itertools import pairwise

from app.document import Constraint, Document, EditRefused, Media, Origin, Proposal, Status, Term, Vocabulary

VALUES = ["", "ÉCOLE", "MAISON", "=AVOIR", "<b>&\"'", "deux\nlignes\r", " pt "]


def interlinear():
    """Every constraint, nested, under two sentences."""
    document = Document()
    document.set_vocabulary(Vocabulary("glosses", (Term("ÉCOLE", "school", "e1"), Term("MAISON", "house", "e2"))))
    document.add_tier("sentence", participant="S1")
    document.add_tier("word", "sentence", Constraint.TIME_SUBDIVISION, vocabulary="glosses")
    document.add_tier("phase", "word", Constraint.TIME_SUBDIVISION)
    document.add_tier("morph", "word", Constraint.SYMBOLIC_SUBDIVISION)
    document.add_tier("meaning", "morph", Constraint.SYMBOLIC_ASSOCIATION)
    document.add_tier("gaze", "sentence", Constraint.INCLUDED_IN)
    document.add_tier("translation", "sentence", Constraint.SYMBOLIC_ASSOCIATION)
    for start in (1000, 4000):
        sentence = document.add_annotation("sentence", start, start + 2000, f"s{start}")
        word = document.add_annotation("word", start, start + 800, "ÉCOLE")
        document.add_annotation("word", start + 800, start + 2000, "MAISON")
        document.add_annotation("phase", start, start + 200, "rise")
        for part in ("x", "y"):
            document.add_child(document.add_child(word.id, "morph", part).id, "meaning", part.upper())
        document.add_annotation("gaze", start + 500, start + 1500, "left")
        document.add_child(sentence.id, "translation", f"t{start}")
    document.clear_history()
    return document


def rows(document, tier):
    return [(item.start, item.end, item.value) for item in document.tier(tier).annotations]


def proposed(*times, tier="right"):
    origin = Origin("signs", "1", {"threshold": 0.5}, 7)
    return [Proposal(tier=tier, start=start, end=end, confidence=0.5, origin=origin) for start, end in times]


def snapshot(document):
    return copy.deepcopy(document.tables), [(tier.name, list(tier.annotations)) for tier in document.tiers]


def visible(document):
    """What a person sees of a document, and must see again after saving and reopening it."""
    tiers = [
        (tier.name, tier.parent, tier.constraint, tier.participant, tier.colour, tier.hidden, tier.linguistic_type.name)
        for tier in document.tiers
    ]
    data = {key: document.get_data(key) for key in document.data_keys()}
    annotations = [item[:7] for tier in document.tiers for item in tier.annotations]
    return tiers, annotations, document.proposals(), data, document.media


def check_constraints(document):
    assert sum(len(tier.annotations) for tier in document.tiers) == document.annotation_count
    for tier in document.tiers:
        assert all(0 <= item.start < item.end and document.annotation(item.id) == item for item in tier.annotations)
        assert all(first.end <= second.start for first, second in pairwise(tier.annotations))
        families = {}
        for item in tier.annotations:
            assert (item.parent is None) == (tier.parent is None)
            assert (item.start_slot is None) == tier.is_symbolic
            families.setdefault(item.parent, []).append(item)
        for parent_id, family in families.items() if tier.parent else ():
            parent = document.annotation(parent_id)
            assert parent.tier == tier.parent
            assert parent.start <= family[0].start and family[-1].end <= parent.end
            if tier.constraint is not Constraint.INCLUDED_IN:
                assert [parent.start, *(item.end for item in family)] == [*(item.start for item in family), parent.end]
            if tier.constraint is Constraint.SYMBOLIC_ASSOCIATION:
                assert len(family) == 1
            if tier.constraint is Constraint.SYMBOLIC_SUBDIVISION:
                assert [item.previous for item in family] == [None, *(item.id for item in family[:-1])]
    assert all(document.has_tier(proposal.tier) for proposal in document.proposals(status=Status.PENDING))


def random_edit(document, random, *, reruns=True, travel=True):
    """Try one edit, which may be refused. Only `random` and the document decide which."""
    if not document.tiers:
        document.add_tier("fresh")
        return
    tier, other = (random.choice(document.tiers).name for _ in range(2))
    start = random.randrange(0, 7000, 50)
    end, value = start + random.choice([1, 100, 300, 900, 2500]), random.choice(VALUES)
    name, constraint = f"tier {random.randrange(6)}", random.choice(list(Constraint))
    offset = random.choice([-700, -150, -1, 40, 300, 3000])
    edits = [
        *[lambda: document.add_annotation(tier, start, end, value)] * 6,
        lambda: document.add_tier(name, *random.choice([(), (tier, constraint)])),
        lambda: document.rename_tier(tier, random.choice([name, "right"])),
        lambda: document.move_tier(tier, random.randrange(5)),
        lambda: document.delete_tier(tier) if random.random() < 0.2 else None,
        lambda: document.change_tier(tier, participant=value, colour="#336699", hidden=offset > 0),
        lambda: document.change_tier(tier, parent=random.choice([other, None]), constraint=constraint),
        lambda: document.change_tier(tier, parent=None),
        lambda: document.shift_all(offset),
        lambda: document.replace("[AE]", "o"),
        lambda: document.set_data("key", {"start": start}),
        lambda: document.set_media([Media("file:///films/a.mp4", "./a.mp4", "video/mp4", start)]),
        lambda: document.redirect_proposals("signs", tier),
    ]
    if annotations := document.tier(tier).annotations:
        item, second = random.choice(annotations), random.choice(annotations)
        edits += [
            lambda: document.set_times(item.id, start, end),
            lambda: document.set_times(item.id, item.start + offset, item.end),
            lambda: document.set_times(item.id, item.start, item.end + offset),
            lambda: document.set_value(item.id, value),
            lambda: document.add_child(item.id, other, value),
            lambda: document.split(item.id, random.uniform(item.start, item.end)),
            lambda: document.merge(item.id),
            lambda: document.shift([item.id, second.id], offset),
            lambda: document.paste(document.copy([item.id, second.id]), start, random.choice([None, other])),
        ] * 2 + [lambda: document.delete_annotation(item.id)]
    if proposals := document.proposals():
        proposal = random.choice(proposals)
        edits += [
            lambda: document.accept(proposal.id, random.choice([None, tier]), value),
            lambda: document.reject(proposal.id),
            lambda: document.reopen(proposal.id),
            lambda: document.set_proposal_times(proposal.id, start, end),
            lambda: document.split_proposal(proposal.id, proposal.start + 50),
            lambda: document.merge_proposals(proposal.id),
        ]
    if reruns:
        found = proposed(*((time, time + 400) for time in range(start % 500, 7000, 900)))
        edits += [lambda: document.replace_proposals("signs", found)] * 2
    if travel:
        edits += [document.undo] * 6 + [document.redo] * 4
    with suppress(EditRefused):
        random.choice(edits)()
