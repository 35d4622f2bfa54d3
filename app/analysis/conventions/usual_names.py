"""Guesses a team's conventions from the names that sign language corpora usually give their tiers."""

from dataclasses import replace
from functools import cache

from app.analysis.conventions.kinds import all_kinds
from app.analysis.conventions.people import People, people_of, words_in
from app.document import Document, Tier
from app.document.conventions import PARTICIPANT, Conventions, ProposalRule
from app.formats.conventions.reading import read_conventions
from app.formats.eaf.etf import LSF_TEMPLATE
from resources.messages import LANGUAGES, tr_in

LANGUAGE_KEY = "language"  # of a document that belongs to no corpus, such as an example
_GLOSS = {"gloss", "glosses", "glose", "gloses", "glos", "glosa", "idgloss", "sign", "signs", "signe", "signes"}
_BESIDE_GLOSS = {"id", "hand", "main", "manual", "manuel", "manuels", "non"}
_HANDS = {
    "right": {"rh", "md", "right", "droite", "r", "d"},
    "left": {"lh", "mg", "left", "gauche", "l", "g"},
    "nondominant": {"nondom", "nondominant", "nondominante", "ndh", "weak"},
    "dominant": {"dom", "dominant", "dominante", "dh", "strong"},
}
_TORSO = ("torso_lean", "torso_turn")
_ARTICULATORS: tuple[tuple[set[str], tuple[str, ...]], ...] = (
    ({"gaze", "eyegaze", "regard"}, ("gaze",)),
    ({"brow", "brows", "eyebrow", "eyebrows", "sourcils"}, ("brows_raised", "brows_lowered")),
    ({"eyes", "eyelids", "blink", "blinks", "yeux", "paupieres", "clignement", "clignements"}, ("eyes_closed",)),
    ({"mouth", "bouche"}, ("mouth_open",)),
    ({"head", "tete"}, ("head_nod", "head_shake", "head_tilt", "head_turn")),
    ({"torso", "trunk", "body", "buste", "torse"}, _TORSO),
    ({"shoulders", "epaules"}, ("shoulders_raised",)),
    ({"utterance", "utterances", "enonce", "enonces"}, ("utterance",)),
)
_BESIDE_ARTICULATOR = {"eye", "direction", "position", "movement", "movements", "mouvement", "mouvements", "de", "du"}
_FRENCH = {"glose", "gloses", "md", "mg", "droite", "gauche", "yeux", "sourcils", "regard", "tete", "traduction"}
_MARKS_OF_LSF = ("Glose-MD", "Catégorie-MD", "Énoncé", "Yeux")


@cache
def lsf_conventions() -> Conventions:
    return replace(read_conventions(LSF_TEMPLATE.with_suffix(".toml")), path=None)


def guess_conventions(document: Document, people: People) -> Conventions:
    present = {people.words_of(tier) for tier in document.eaf_tiers}
    if present.issuperset(map(words_in, _MARKS_OF_LSF)):
        lsf = lsf_conventions()
        return replace(lsf, proposals=tuple(rule for rule in lsf.proposals if words_in(rule.tier) in present))
    roots = sorted((tier for tier in document.eaf_tiers if tier.parent is None), key=lambda tier: not tier.annotations)
    rules = _sign_rules(roots, people)
    for names, kinds in _ARTICULATORS:
        for tier in roots:
            if (words := set(people.words_of(tier))) & names and words <= names | _BESIDE_ARTICULATOR:
                rules += [ProposalRule(kind, _pattern(tier, people)) for kind in kinds]
                break
    return Conventions("fr" if any(_FRENCH.intersection(words) for words in present) else "", tuple(rules))


def conventions_in_force(document: Document) -> Conventions:
    """The corpus's file, and the guess for whatever that does not mention."""
    written, annotated = document.conventions, tuple(bool(tier.annotations) for tier in document.eaf_tiers)
    guess = document.store.derived((Conventions, annotated), lambda: guess_conventions(document, people_of(document)))
    settled = {*written.unwanted, *(rule.kind for rule in written.proposals if not rule.participant)}
    return replace(
        written,
        language=written.language or document.get_data(LANGUAGE_KEY) or guess.language or LANGUAGES[0],
        proposals=written.proposals + tuple(rule for rule in guess.proposals if rule.kind not in settled),
        unwanted=written.unwanted + tuple(kind for kind in guess.unwanted if kind not in settled),
        pointing_glosses=written.pointing_glosses or guess.pointing_glosses,
    )


def hand_of_glosses(words: tuple[str, ...]) -> str | None:
    """For the name of a tier of signs: its hand, or "" if it serves both. None for any other name."""
    rest = set(words) - _GLOSS - _BESIDE_GLOSS
    if not rest:
        return "" if _GLOSS.intersection(words) else None
    hand = next((hand for hand, names in _HANDS.items() if rest <= names), None)
    if len(words) == 1 and len(words[0]) == 1:
        return None
    return "nondominant" if hand == "dominant" and "non" in words else hand


@cache
def own_names() -> frozenset[tuple[str, ...]]:
    """The words of the tiers that Signloom names itself, in any language."""
    return frozenset(words_in(tr_in(code, kind.label)) for code in LANGUAGES for kind in all_kinds())


def _sign_rules(roots: list[Tier], people: People) -> list[ProposalRule]:
    found = [(hand, tier) for tier in roots if (hand := hand_of_glosses(people.words_of(tier))) is not None]
    found = [(hand, tier) for hand, tier in found if people.words_of(tier) not in own_names()] or found
    found.sort(key=lambda pair: _GLOSS.isdisjoint(people.words_of(pair[1])))
    by_hand: dict[str, Tier] = {}
    for hand, tier in found:
        by_hand.setdefault(hand, tier)
    sided = {"right", "left"} & by_hand.keys()
    left_out = {"dominant", "nondominant"} if sided else set()
    left_out |= {""} if {"right", "dominant"} & by_hand.keys() else set()
    hands = [hand for hand in ("", *_HANDS) if hand in by_hand and hand not in left_out]
    return [ProposalRule("sign", _pattern(by_hand[hand], people), hand) for hand in hands]


def _pattern(tier: Tier, people: People) -> str:
    pattern = people.pattern_of(tier)
    return f"{PARTICIPANT} – {pattern}" if PARTICIPANT not in pattern and words_in(pattern) in own_names() else pattern
