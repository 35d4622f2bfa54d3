"""Which tier, and which value, a signer's proposals take in one document."""

from typing import NamedTuple

from app.analysis.conventions.kinds import HEAD_SUBJECT, variant_of
from app.analysis.conventions.people import filled, people_of, words_in
from app.analysis.conventions.usual_names import conventions_in_force, hand_of_glosses, own_names
from app.analysis.conventions.values import entry_meaning, own_wording
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.document import Document, Proposal, Tier, Vocabulary
from app.document.conventions import PARTICIPANT, Conventions, ProposalRule
from app.document.edits.fitting import fitting_value
from app.document.edits.review import redirect_proposals
from app.document.records import TierSpec
from resources.messages import tr_in, tr_later

_NUMBERED = tr_later("Signer {number}")


class Destination(NamedTuple):
    tier: str
    rule: ProposalRule | None = None  # the one that names this tier
    model: Tier | None = None  # for a tier that is missing: another participant's, or one of the type that it needs


class Router:
    """A snapshot: make a new one after the document's tiers have changed."""

    def __init__(
        self,
        document: Document,
        signer: Signer,
        conventions: Conventions | None = None,
        signers: list[Signer] | None = None,
    ) -> None:
        """`conventions` and `signers` stand in for the document's, to try others."""
        self._document, self._signer, self._people = document, signer, people_of(document)
        self.conventions = conventions or conventions_in_force(document)
        self._signers = list(
            ({each.key: each for each in signers or signers_of(document)} | {signer.key: signer}).values()
        )
        numbered = tr_in(self.conventions.language, _NUMBERED).format(number=signer.key)
        self._name = signer.name or ("" if signer.key == Signer().key else numbered)
        self.participant = self._name or (numbered if len(self._signers) > 1 else None)
        self._by_words: dict[tuple[str, ...], list[Tier]] = {}
        for tier in document.eaf_tiers:
            self._by_words.setdefault(self._people.words_of(tier), []).append(tier)
        self._values: dict[tuple[str, str, str], str | None] = {}

    def destination(self, source: str, kind: str, hand: str, label: str, subject: str = "") -> Destination:
        """A person's redirection comes first, then the corpus's file, the tier that the source has, and the guess."""
        document, rule = self._document, self.rule_for(kind, hand)
        ruled = self._ruled(rule) if rule and rule.tier and not subject else None
        if route := document.redirection(source):
            return ruled if ruled and ruled.tier == route else Destination(route)
        former = document.store.tiers.get(document.tier_of_source(source) or "")
        if former and not former.spec.provisional and self._stays_on(former, kind, rule):
            return Destination(former.name)
        subject = tr_in(self.conventions.language, subject) if subject == HEAD_SUBJECT else subject
        return ruled or Destination(self.own_name(label) + (f" – {subject}" if subject else ""))

    def rule_for(self, kind: str, hand: str = "") -> ProposalRule | None:
        names = self._name, self._people.code_of(self._name)
        dominant = self._signer.dominant or ("left" if set(names) & set(self.conventions.left_handed) else "right")
        hand = hand if hand in ("right", "left") else dominant
        return self.conventions.rule_for(kind, (hand, "dominant" if hand == dominant else "nondominant"), names)

    def team_tier(self, kind: str, hand: str = "") -> Destination | None:
        """Where the conventions alone send a kind. None for a tier of Signloom's own."""
        return self._ruled(rule) if (rule := self.rule_for(kind, hand)) and rule.tier else None

    def own_name(self, label: str) -> str:
        label = tr_in(self.conventions.language, label)
        name = f"{self._name} – {label}" if self._name else label
        is_unusable = self._document.has_tier(name) and self._document.tier(name).parent is not None
        return f"{name} (Signloom)" if is_unusable else name

    def value(self, destination: Destination, kind: str, variant: str, found: str, label: str = "") -> str:
        """`found` is the detector's own. Delivery takes out a value that the tier's vocabulary lacks."""
        rule, language = destination.rule, self.conventions.language
        if rule and (chosen := rule.values.get(variant, rule.value)) is not None:
            return chosen
        if (key := (destination.tier, kind, variant)) not in self._values:
            self._values[key] = self._entry(destination, kind, variant)
        if (entry := self._values[key]) is not None:
            return entry
        wording = own_wording(language, kind, variant, found)
        if rule and any(other.tier == rule.tier and other.kind != kind for other in self.conventions.proposals):
            return f"{tr_in(language, label).lower()} {wording}".strip()  # the tier's name does not tell the kind
        return wording

    def _entry(self, destination: Destination, kind: str, variant: str) -> str | None:
        tier = self._document.store.tiers.get(destination.tier) or destination.model
        if tier is None or (vocabulary := self._vocabulary(tier)) is None:
            return None
        if not vocabulary.terms:
            return "" if vocabulary.url else None  # an external one that is not at hand may lack any value
        if (entry := entry_meaning(vocabulary, tier, kind, variant)) or not variant:
            return entry
        return fitting_value(self._document, tier.name, own_wording(self.conventions.language, kind, variant, ""))

    def _stays_on(self, former: Tier, kind: str, rule: ProposalRule | None) -> bool:
        words = self._people.words_of(former)
        if rule in self._document.conventions.proposals:
            return rule is not None and not rule.tier and words in own_names()
        return all(words_in(each.tier) != words for each in self.conventions.proposals if each.kind == kind)

    def _ruled(self, rule: ProposalRule) -> Destination | None:
        """None where a tier is missing that would need a parent."""
        code = self._people.code_of(self._name)
        name, alike = filled(rule.tier, code), self._by_words.get(words_in(rule.tier), [])
        is_personal = bool(rule.participant or (code and PARTICIPANT in rule.tier))
        if is_personal and self._document.has_tier(name) and not self._document.tier(name).spec.provisional:
            return Destination(name, rule)
        if own := sorted(filter(self._is_theirs, alike), key=lambda tier: tier.name != name):
            return Destination(own[0].name, rule)
        if alike and alike[0].parent is not None:
            return None
        if not is_personal and (any(tier.name == name for tier in alike) or (code and len(self._signers) > 1)):
            name = f"{name} {code or self.participant or self._signer.key}"
        return Destination(" ".join(name.split()), rule, alike[0] if alike else self._typed_for(rule)) if name else None

    def _typed_for(self, rule: ProposalRule) -> Tier | None:
        """A model for a new tier, where just one of the document's types has the rule's values in its vocabulary."""
        document, values = self._document, list(filter(None, (rule.value, *rule.values.values())))
        free = (kind for kind in document.linguistic_types if values and kind.constraint is None)
        models = [Tier(TierSpec(rule.tier, kind.name), document.store.types) for kind in free]
        fitting = [each for each in models if (entries := self._vocabulary(each)) and all(map(entries.find, values))]
        return fitting[0] if len(fitting) == 1 else None

    def vocabulary(self, destination: Destination) -> Vocabulary | None:
        tier = self._document.store.tiers.get(destination.tier) or destination.model
        return self._vocabulary(tier) if tier else None

    def _vocabulary(self, tier: Tier) -> Vocabulary | None:
        name = tier.linguistic_type.vocabulary or ""
        return self._document.external_vocabularies.get(name) or self._document.store.vocabularies.get(name)

    def _is_theirs(self, tier: Tier) -> bool:
        people = self._people
        if owner := people.owner(tier):
            return owner in (self.participant, people.name_of(self._name))
        if keys := {source.partition("/")[0] for source in self._document.sources_by_tier().get(tier.name, ())}:
            return self._signer.key in keys
        # A tier that names nobody is the first signer's who has no such tier, unless each has glosses of their own.
        glossing = {
            people.owner(each)
            for words, tiers in self._by_words.items()
            if hand_of_glosses(words) is not None
            for each in tiers
        }
        if sum(signer.name in glossing - {""} for signer in self._signers) > 1:
            return False
        served = {people.owner(each) for each in self._by_words[people.words_of(tier)]} - {""}
        return self._signer.key == next((each.key for each in self._signers if each.name not in served), None)


def redirect(document: Document, source: str, tier: str) -> None:
    """Send a source's pending and future proposals to a tier, in the words of its vocabulary."""
    key = source.partition("/")[0]
    router = Router(document, next((each for each in signers_of(document) if each.key == key), Signer(key)))

    def value_of(proposal: Proposal) -> str:
        kind = proposal.kind
        ruled = router.team_tier(kind, source.rpartition("/")[2])
        destination = ruled if ruled and ruled.tier == tier else Destination(tier)
        return router.value(destination, kind, variant_of(kind, proposal.details), proposal.value)

    redirect_proposals(document, source, tier, value_of)
