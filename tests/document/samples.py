"""Documents to test on, random edits of them, and the rules that they must keep."""

import copy
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from app.document import Constraint, Document, EditRefused, Media, Origin, Proposal, Status, Term, Vocabulary
from app.document.edits.annotations import add_annotation, add_child, delete_annotation, set_times, set_value
from app.document.edits.bulk import copy_annotations, paste_annotations, replace_values, shift_all, shift_annotations
from app.document.edits.copying import add_participant, copy_tier
from app.document.edits.cutting import merge_annotations, split_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.deriving import add_empty_children, annotate_stretches, gaps, overlaps, tokenise
from app.document.edits.links import set_media
from app.document.edits.merging import Keep
from app.document.edits.review import (
    accept_proposal,
    merge_proposals,
    redirect_proposals,
    reject_proposal,
    reopen_proposal,
    set_proposal_times,
    split_proposal,
)
from app.document.edits.tiers import add_tier, change_tier, delete_tier, move_tier, rename_tier
from app.document.edits.undo import redo, undo
from app.document.edits.vocabularies import delete_vocabulary, rename_vocabulary, set_vocabulary
from app.formats.eaf.etf import apply_template
from app.formats.eaf.merge import merge_document

BILINGUAL_TEMPLATE = Path(__file__).parents[1] / "formats" / "eaf" / "bilingual.etf"
VALUES = ["", "ÉCOLE", "MAISON", "=AVOIR", "<b>&\"'", "deux\nlignes\r", " pt "]


def interlinear():
    """Every constraint, nested, under two sentences."""
    document = Document()
    set_vocabulary(document, Vocabulary("glosses", (Term("ÉCOLE", "school", "e1"), Term("MAISON", "house", "e2"))))
    add_tier(document, "sentence", participant="S1")
    add_tier(document, "word", "sentence", Constraint.TIME_SUBDIVISION, vocabulary="glosses")
    add_tier(document, "phase", "word", Constraint.TIME_SUBDIVISION)
    add_tier(document, "morph", "word", Constraint.SYMBOLIC_SUBDIVISION)
    add_tier(document, "meaning", "morph", Constraint.SYMBOLIC_ASSOCIATION)
    add_tier(document, "gaze", "sentence", Constraint.INCLUDED_IN)
    add_tier(document, "translation", "sentence", Constraint.SYMBOLIC_ASSOCIATION)
    for start in (1000, 4000):
        sentence = add_annotation(document, "sentence", start, start + 2000, f"s{start}")
        word = add_annotation(document, "word", start, start + 800, "ÉCOLE")
        add_annotation(document, "word", start + 800, start + 2000, "MAISON")
        add_annotation(document, "phase", start, start + 200, "rise")
        for part in ("x", "y"):
            add_child(document, add_child(document, word.id, "morph", part).id, "meaning", part.upper())
        add_annotation(document, "gaze", start + 500, start + 1500, "left")
        add_child(document, sentence.id, "translation", f"t{start}")
    document.history.clear()
    return document


def rows(document, tier):
    return [(item.start, item.end, item.value) for item in document.tier(tier).annotations]


def proposed(*times, tier="right"):
    origin = Origin("signs", "1", {"threshold": 0.5}, 7)
    return [Proposal(tier=tier, start=start, end=end, confidence=0.5, origin=origin) for start, end in times]


def snapshot(document):
    return copy.deepcopy(document.store.tables), [(tier.name, list(tier.annotations)) for tier in document.tiers]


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


def random_vocabulary_edit(document, random):
    """Try one edit of vocabularies, or a template. Two thirds of the vocabularies made name their languages."""
    name, value = random.choice(["glosses", "Glosses", "Animaux", "mots"]), random.choice([*VALUES, "CHIEN"])
    languages = random.choice([[None], ["fra", "eng"], ["und", "sfb"]])
    terms = tuple(
        Term(word, "", f"e{n}", each) for each in languages for n, word in enumerate(random.sample(VALUES, 3))
    )
    terms = tuple(sorted(terms, key=lambda term: term.id))
    edits = [
        lambda: set_vocabulary(document, Vocabulary(name, terms)),
        lambda: apply_template(document, BILINGUAL_TEMPLATE),
    ]
    if (inline := [each.identified for each in document.vocabularies if not each.url]) and document.tiers:
        inline.sort(key=lambda each: each.name)
        old, tier = random.choice(inline), random.choice(document.tiers).name
        chosen = random.choice(old.terms) if old.terms else None
        respelt = tuple(term._replace(value=value) if term is chosen else term for term in old.terms)
        edits += [
            *[lambda: set_vocabulary(document, replace(old, terms=respelt))] * 3,
            *[lambda: change_tier(document, tier, vocabulary=old.name)] * 2,
            lambda: set_vocabulary(document, replace(old, terms=(*old.terms, Term(value, language=languages[0])))),
            lambda: rename_vocabulary(document, old.name, name),
            lambda: delete_vocabulary(document, old.name),
        ]
    with suppress(EditRefused):
        random.choice(edits)()


def random_team_edit(document, random, tier, other):
    """Try one of the edits that work on whole tiers."""
    name, whole = f"tier {random.randrange(6)}", random.random() < 0.7

    def merge():
        colleague = interlinear()
        for _ in range(12):
            random_edit(colleague, random, reruns=False, travel=False, whole_tiers=False)
        merge_document(document, colleague, "B", random.choice(list(Keep)), None if whole else ["word", "gaze"])

    edits = [
        lambda: annotate_stretches(document, random.choice(document.tiers).name, gaps(document, [tier]), lambda _: ""),
        lambda: annotate_stretches(document, document.tiers[-1].name, overlaps(document, [tier, other]), str),
        lambda: add_empty_children(document, [each.name for each in document.descendant_tiers(tier)]),
        lambda: tokenise(document, tier, "O0", replace=whole),
    ]
    if len(document.tiers) < 16:  # each of these may double the document
        edits += [
            lambda: copy_tier(document, tier, name, dependents=whole, annotations=random.random() < 0.8),
            lambda: add_participant(document, random.choice(["S1", ""]), "S2", annotations=whole),
            merge,
        ]
    random.choice(edits)()


def random_edit(document, random, *, reruns=True, travel=True, whole_tiers=True):
    """Try one edit, which may be refused. Only `random` and the document decide which."""
    if not document.tiers:
        add_tier(document, "fresh")
        return
    tier, other = (random.choice(document.tiers).name for _ in range(2))
    start = random.randrange(0, 7000, 50)
    end, value = start + random.choice([1, 100, 300, 900, 2500]), random.choice(VALUES)
    name, constraint = f"tier {random.randrange(6)}", random.choice(list(Constraint))
    offset = random.choice([-700, -150, -1, 40, 300, 3000])
    edits = [
        *[lambda: add_annotation(document, tier, start, end, value)] * 6,
        lambda: add_tier(document, name, *random.choice([(), (tier, constraint)])),
        lambda: rename_tier(document, tier, random.choice([name, "right"])),
        lambda: move_tier(document, tier, random.randrange(5)),
        lambda: delete_tier(document, tier) if random.random() < 0.2 else None,
        lambda: change_tier(document, tier, participant=value, colour="#336699", hidden=offset > 0),
        lambda: change_tier(document, tier, parent=random.choice([other, None]), constraint=constraint),
        lambda: change_tier(document, tier, parent=None),
        lambda: shift_all(document, offset),
        lambda: replace_values(document, "[AE]", "o"),
        lambda: document.set_data("key", {"start": start}),
        lambda: set_media(document, [Media("file:///films/a.mp4", "./a.mp4", "video/mp4", start)]),
        lambda: redirect_proposals(document, "signs", tier),
        lambda: random_vocabulary_edit(document, random),
    ]
    if annotations := document.tier(tier).annotations:
        item, second = random.choice(annotations), random.choice(annotations)
        edits += [
            lambda: set_times(document, item.id, start, end),
            lambda: set_times(document, item.id, item.start + offset, item.end),
            lambda: set_times(document, item.id, item.start, item.end + offset),
            lambda: set_value(document, item.id, value),
            lambda: add_child(document, item.id, other, value),
            lambda: split_annotation(document, item.id, random.uniform(item.start, item.end)),
            lambda: merge_annotations(document, item.id),
            lambda: shift_annotations(document, [item.id, second.id], offset),
            lambda: paste_annotations(
                document, copy_annotations(document, [item.id, second.id]), start, random.choice([None, other])
            ),
        ] * 2 + [lambda: delete_annotation(document, item.id)]
    if proposals := document.proposals():
        proposal = random.choice(proposals)
        edits += [
            lambda: accept_proposal(document, proposal.id, random.choice([None, tier]), value),
            lambda: reject_proposal(document, proposal.id),
            lambda: reopen_proposal(document, proposal.id),
            lambda: set_proposal_times(document, proposal.id, start, end),
            lambda: split_proposal(document, proposal.id, proposal.start + 50),
            lambda: merge_proposals(document, proposal.id),
        ]
    if whole_tiers:
        edits += [lambda: random_team_edit(document, random, tier, other)] * 2
    if reruns:
        found = proposed(*((time, time + 400) for time in range(start % 500, 7000, 900)))
        edits += [lambda: replace_proposals(document, "signs", found)] * 2
    if travel:
        edits += [partial(undo, document)] * 6 + [partial(redo, document)] * 4
    with suppress(EditRefused):
        random.choice(edits)()
