from app.analysis.conventions.language import choose_language
from app.analysis.conventions.people import people_of
from app.analysis.conventions.usual_names import conventions_in_force
from app.analysis.review.decisions import accept
from app.analysis.review.queue import signs_left
from app.analysis.run.catalogue import all_analyses
from app.analysis.run.findings import Findings, deliver
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import SIGNS
from app.document import Document
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from app.document.edits.undo import redo, undo
from trackers.events import Event

EYES = next(analysis for analysis in all_analyses() if "eyes_closed" in analysis.tiers)
BLINKS = Findings(Signer(), EYES, [Event("eyes_closed", 100, 200, 0.9, details={"value": "blink"})], 0)


def bare_clip():
    document = Document()
    signs = [Event("sign", 0, 400, 0.9, hand=hand, details={"two_handed": True}) for hand in ("right", "left")]
    deliver(document, Findings(Signer(), SIGNS, signs, 0))
    deliver(document, BLINKS)
    return document


def names(document):
    return [tier.name for tier in document.tiers]


def blinks(document):
    return [each.value for each in document.proposals() if each.kind == "eyes_closed"]


def test_choosing_french_translates_tiers_and_values_in_one_step():
    document = bare_clip()
    english = names(document)
    choose_language(document, "fr")
    french = names(document)
    assert french[:2] == ["Main droite", "Main gauche"] and not set(french) & set(english)
    assert blinks(document) == ["clignement"] and not document.store.routes
    undo(document)
    assert names(document) == english and blinks(document) == ["blink"]
    redo(document)
    deliver(document, BLINKS)
    assert names(document) == french and blinks(document) == ["clignement"]


def test_a_tier_of_the_eaf_keeps_its_name():
    document = bare_clip()
    accept(document, document.proposals("Right hand")[0].id)
    choose_language(document, "fr")
    assert names(document)[:2] == ["Right hand", "Main gauche"]


def test_both_hands_are_one_sign_left():
    assert signs_left(bare_clip()) == 1


def test_what_is_guessed_follows_the_tiers_and_their_first_annotations():
    document = Document()
    assert people_of(document).names == [] and conventions_in_force(document).rule_for("sign") is None
    for name in ("Gloss", "Glosses"):
        add_tier(document, name, participant="Bruna")
    assert people_of(document).names == ["Bruna"] and conventions_in_force(document).rule_for("sign").tier == "Gloss"
    add_annotation(document, "Glosses", 0, 400, "A")
    assert conventions_in_force(document).rule_for("sign").tier == "Glosses"
