import shutil
from dataclasses import replace

import pytest

from app.analysis.conventions.kinds import HEAD_SUBJECT, VARIANTS, all_kinds
from app.analysis.conventions.remarks import remarks_on
from app.analysis.conventions.routing import redirect
from app.analysis.conventions.usual_names import lsf_conventions
from app.analysis.review import reviewing
from app.analysis.review.cursor import Cursor
from app.analysis.review.queue import Queue, pending_counts
from app.analysis.run.catalogue import all_analyses
from app.analysis.run.findings import Findings, deliver, in_pieces
from app.analysis.signers.roster import signers_of
from app.document import Document, Status, Term
from app.document.conventions import Conventions, ProposalRule
from app.document.edits.annotations import add_annotation
from app.document.edits.review import accept_proposal
from app.document.edits.tiers import change_tier
from app.document.edits.undo import undo
from app.document.store import Table
from app.document.vocabulary import Vocabulary
from app.formats.eaf.etf import LSF_TEMPLATE, read_template
from app.formats.project.project import Project
from resources.messages import set_language
from tests.analysis.conventions.teams import team_document
from tests.formats.project.test_version_1 import STORED
from trackers.events import Event
from trackers.nonmanual.detection import VALUES

ANALYSES = {analysis.name: analysis for analysis in all_analyses()}
BLINK = Event("eyes_closed", 0, 100, 1, "blink", details={"value": "blink"})


def sign(start, end, hand="right", both=False):
    return Event("sign", start, end, 1, "", hand, {"two_handed": both})


def propose(document, events, analysis="signs", size=1000):
    for signer in signers_of(document):
        for piece in in_pieces(Findings(signer, ANALYSES[analysis], events, 0), size):
            deliver(document, piece)


def placed(document):
    return sorted((each.tier, each.value) for each in document.proposals(status=Status.PENDING))


def spans(document):
    return [(each.tier, each.start, each.end) for each in document.proposals(status=Status.PENDING)]


def with_vocabulary(document, tier, *entries):
    with document.edit(""):
        terms = tuple(Term(*entry.split(":"))._replace(id=f"id{number}") for number, entry in enumerate(entries))
        document.put(Table.VOCABULARY, tier, Vocabulary(tier, terms))
    change_tier(document, tier, vocabulary=tier)
    return document


@pytest.mark.parametrize(
    "tiers",
    [
        ["Glose-MD", "Glose-MG"],
        ["S059-MD", "S059-MG", "Manual signs", "Hand_dominance"],
        ["GlossR S2/S004", "GlossL S2/S004"],
        ["RH-IDgloss", "LH-IDgloss", "RH-GramCls"],
        ["Dom gloss", "NonDom gloss"],
    ],
)
def test_the_usual_names_are_recognised(tiers):
    document = team_document(tiers)
    propose(document, [sign(0, 100), sign(200, 300, "left")])
    assert [each.tier for each in document.proposals()] == [tier.partition("/")[0] for tier in tiers[:2]]
    assert len(document.tiers) == len(tiers)


def test_the_lsf_template_keeps_to_its_tiers_and_its_values():
    document, kinds = read_template(LSF_TEMPLATE), [kind for kind in all_kinds() if kind.is_default]
    for name, analysis in ANALYSES.items():
        events = [
            Event(kind.name, 0, 100, 1, "", kind.hand or None, {"value": variant})
            for kind in kinds
            if kind.analysis == analysis.label
            for variant in VARIANTS.get(kind.name, [""])
        ]
        propose(document, events, name)
    assert len(document.tiers) == 21
    for rule in lsf_conventions().proposals:
        values = {each.value for each in document.proposals() if each.kind == rule.kind}
        assert values == (set(rule.values.values()) or {rule.value or ""})


def test_the_variants_are_those_of_the_detectors():
    known = {key: text for kind in ANALYSES["nonmanual"].tiers for key, text in VARIANTS.get(kind, {}).items()}
    assert known == VALUES


def test_a_second_participant_gets_tiers_like_the_first_and_a_queue():
    document = team_document([], ["a.mp4", "b.mp4"], read_template(LSF_TEMPLATE))
    for _ in range(2):
        propose(document, [BLINK], "nonmanual")
        propose(document, [sign(0, 100)])
        assert placed(document) == [
            ("Glose-MD", ""),
            ("Glose-MD S2", ""),
            ("Yeux", "clignement"),
            ("Yeux S2", "clignement"),
        ]
    first, second, both, *_ = pending_counts(document)
    assert [scope.label for scope in (first, second, both)] == ["S1 – Signs", "S2 – Signs", "Signs"]
    assert Queue(second).following(document, 0).tier == "Glose-MD S2" and len(Queue(second).proposals(document)) == 1
    assert accept_proposal(document, document.proposals("Yeux S2")[0].id).cve_ref
    assert [(tier.name, tier.participant) for tier in document.eaf_tiers[21:]] == [("Yeux S2", "S2")]


def test_the_next_participants_queue_starts_at_its_beginning():
    propose(document := team_document(["S1-MD", "S2-MD"], ["s1.mp4", "s2.mp4"]), [sign(0, 100), sign(500, 600)])
    (cursor := Cursor()).open(document)
    for _ in range(4):
        reviewing.accept(cursor)
    assert (cursor.current.tier, cursor.current.start, len(document.tier("S1-MD").annotations)) == ("S2-MD", 0, 2)


@pytest.mark.parametrize("size", [1, 1000])
def test_proposals_fill_the_gaps_between_the_glosses_of_both_hands(size):
    document = team_document(["MD", "MG"])
    add_annotation(document, "MD", 900, 1100, "A")
    add_annotation(document, "MD", 2000, 2400, "B")
    events = [sign(800, 1500), sign(1000, 1700, "left"), sign(1900, 2300), sign(2000, 2400, "left"), sign(3000, 3300)]
    for _ in range(2):
        propose(document, events, size=size)
        assert spans(document) == [("MD", 1100, 1500), ("MG", 1100, 1700), ("MD", 3000, 3300)]


def test_a_two_handed_sign_comes_once_on_a_shared_tier_and_twice_on_two():
    events = [sign(0, 100, both=True), sign(0, 100, "left", True), sign(200, 300, "left")]
    propose(shared := team_document(["Gloss"]), events)
    assert spans(shared) == [("Gloss", 0, 100), ("Gloss", 200, 300)]
    propose(apart := team_document(["MD", "MG"]), events)
    accept_proposal(apart, apart.proposals("MD")[0].id, value="A")
    propose(apart, events)
    assert spans(apart) == [("MG", 0, 100), ("MG", 200, 300)]


@pytest.mark.parametrize(
    ("entries", "value"), [(["FERM", "CLIGN"], "CLIGN"), (["B:Short blink", "W:Wide"], "B"), (["W:Wide"], "")]
)
@pytest.mark.parametrize("tier", ["Yeux", "NM3"])
def test_guessed_and_redirected_proposals_only_take_values_of_the_vocabulary(tier, entries, value):
    document = with_vocabulary(team_document([tier]), tier, *entries)
    propose(document, [BLINK], "nonmanual")
    redirect(document, "1/nonmanual/eyes_closed", tier)
    assert placed(document) == [(tier, value)] and len(document.tiers) == 1
    propose(document, [BLINK], "nonmanual")
    annotation = accept_proposal(document, document.proposals()[0].id)
    assert (annotation.value, bool(annotation.cve_ref)) == (value, bool(value))


def test_undoing_a_redirection_brings_back_the_tier_and_the_value():
    document = with_vocabulary(team_document(["NM3"]), "NM3", "CLIGN")
    propose(document, [BLINK], "nonmanual")
    redirect(document, "1/nonmanual/eyes_closed", "NM3")
    undo(document)
    assert placed(document) == [("Eyes closed", "blink")] and document.tier("Eyes closed").spec.provisional


def test_kinds_that_share_a_tier_without_vocabulary_say_what_they_are():
    propose(document := team_document(["Head"]), [Event("head_nod", 0, 100, 1)], "nonmanual")
    assert placed(document) == [("Head", "head nod")]


@pytest.mark.parametrize("interface", ["en", "fr"])
def test_names_follow_the_corpus_and_never_the_interface(interface):
    set_language(interface)
    for language, expected in (("", ("Eyes closed", "blink")), ("fr", ("Yeux fermés", "clignement"))):
        document = Document()
        document.conventions = Conventions(language)
        propose(document, [BLINK], "nonmanual")
        assert placed(document) == [expected]


def test_the_followed_head_is_named_in_the_language_of_the_corpus():
    document = Document()
    document.conventions = Conventions("fr")
    propose(document, [Event(next(iter(ANALYSES["region"].tiers)), 0, 100, 1, subject=HEAD_SUBJECT)], "region")
    assert document.tiers[0].name.endswith(" – Tête")


def test_the_file_comes_before_the_guess_for_each_participant_and_hand():
    document = team_document(["A S1", "B S1", "A S2", "B S2", "Yeux S1", "X"], ["s1.mp4", "s2.mp4"])
    propose(document, [BLINK, Event("gaze", 0, 100, 1)], "nonmanual")
    rules = (
        ProposalRule("sign", "A {participant}", "dominant"),
        ProposalRule("sign", "B {participant}", "nondominant"),
        ProposalRule("eyes_closed", "X", participant="S2", values={"blink": "c"}),
    )
    document.conventions = Conventions(proposals=rules, unwanted=("gaze",), left_handed=("S2",))
    propose(document, [sign(0, 100)])
    propose(document, [BLINK, Event("gaze", 0, 100, 1)], "nonmanual")
    assert placed(document) == [("A S1", ""), ("B S2", ""), ("X", "c"), ("Yeux S1", "clignement")]
    assert len(document.tiers) == 6


def test_a_rule_that_cannot_be_followed_is_said():
    document = with_vocabulary(team_document(["Yeux"]), "Yeux", "CLIGN")
    rule = ProposalRule("eyes_closed", "Yeux", values={"blink": "VB", "wink": ""})
    document.conventions = Conventions(proposals=(rule,), unwanted=("blinks",))
    propose(document, [BLINK], "nonmanual")
    assert placed(document) == [("Yeux", "")]
    assert [word in line for word, line in zip(["blinks", "wink", "VB"], remarks_on(document), strict=True)] == [
        True
    ] * 3


def test_a_document_of_the_first_release_keeps_its_tiers_and_proposals(tmp_path):
    with Project.open(shutil.copytree(STORED, tmp_path / "corpus") / "signer.eaf", read_only=True) as project:
        document = project.document
        before = [tier.name for tier in document.tiers], spans(document)
        for name in ("nonmanual", "space"):
            known = [each for each in document.proposals() if each.origin.detector == name]
            propose(
                document,
                [replace(BLINK, kind=p.kind, start_ms=p.start, end_ms=p.end, details=p.details) for p in known],
                name,
            )
        assert ([tier.name for tier in document.tiers], spans(document)) == before
