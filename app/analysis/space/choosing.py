"""Who a spatial proposal means: what accepting it would do, and what the expert says instead."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from app.analysis.space.store import transcription_of
from app.document import Document, Proposal
from app.document.store import Table
from resources.messages import tr
from signing_space.accepting import Choice, meant, new_type, place_of, start_of
from signing_space.entities import Entity, ReferentType
from signing_space.geometry import Locus, Point
from signing_space.matching import candidates
from signing_space.rules import Effect
from signing_space.steps import Step

STEP = "space_step"
"""The key, in a spatial proposal's details, of what it would do to the space."""
CHOICE = "space_choice"
MOST_OFFERED = 5
_NAMING_MARKS = set("[“«")  # in a value that names a locus or a referent, unlike a team's own


@dataclass(frozen=True)
class Prospect:
    """What accepting a proposal would do, as things stand."""

    proposal: Proposal
    step: Step
    choice: Choice
    offered: tuple[Entity, ...]  # the likeliest first
    referent: Entity | None  # None for a new one
    point: Point  # where the gesture ends or aims, in `locus.signer`'s frame
    locus: Locus
    depth_seen: bool

    @property
    def new_type(self) -> ReferentType:
        return new_type(self.step, self.choice)

    @property
    def shown_type(self) -> ReferentType:
        return self.referent.type if self.referent else self.new_type

    @property
    def title(self) -> str:
        if self.referent:
            return self.referent.label
        return (self.step.effect is not Effect.ACT and self.choice.name) or tr("new referent")


def step_of(proposal: Proposal) -> Step:
    """The first release stored no ray and no aim, which its kind and rule then tell."""
    step = Step.from_json(proposal.details[STEP])
    if proposal.kind != "pointing" or step.ray or step.aim != "locus":
        return step
    if proposal.details.get("rule") == "pointing at oneself":
        return replace(step, aim="self")
    x, y, z = step.target
    return replace(step, ray=((0.6 * x, 0.6 * y - 0.04, 0.6 * z), step.target))


def choice_of(proposal: Proposal, step: Step) -> Choice:
    """A value typed after a referent was picked is the later word, unless it names an action."""
    stored = proposal.details.get(CHOICE, {})
    is_typed = proposal.value not in (proposal.original_value, stored.get("value"))
    name = proposal.value.strip() if is_typed else ""
    entity = "" if name and step.effect is not Effect.ACT else stored.get("entity", "")
    return Choice(name, entity, stored.get("new", False), ReferentType(stored["type"]) if "type" in stored else None)


def prospect_of(document: Document, proposal: Proposal) -> Prospect:
    transcription, step = transcription_of(document), step_of(proposal)
    choice, settings = choice_of(proposal, step), transcription.space.settings
    is_move = step.effect is Effect.MOVE
    asked, time_ms = start_of(step) if is_move else step, proposal.start
    if step.effect is Effect.ACT:
        agent = meant(transcription, start_of(step), time_ms, Choice())
        referent = meant(transcription, step, time_ms, choice._replace(name=""), agent.id if agent else "")
    else:
        agent, referent = None, meant(transcription, asked, time_ms, choice)
    offered = [each.entity for each in candidates(transcription, asked, time_ms) if each.entity is not agent]
    if referent and referent.point and not is_move:
        point, frame, depth_seen = referent.point, referent.signer, referent.depth_seen
    else:
        (point, frame), depth_seen = place_of(settings, step), step.depth_seen or step.aim != "locus"
    locus = Locus(frame, settings.grid.cell_at(point))
    return Prospect(proposal, step, choice, tuple(offered[:MOST_OFFERED]), referent, point, locus, depth_seen)


def pick_referent(document: Document, prospect: Prospect, entity: Entity) -> None:
    _choose(document, prospect, {"entity": entity.id}, entity.label)


def pick_new(document: Document, prospect: Prospect, referent: ReferentType) -> None:
    """A name that was typed for it stays."""
    settings = transcription_of(document).space.settings
    point, frame = place_of(settings, prospect.step)
    place = settings.describe(Locus(frame, settings.grid.cell_at(point)), prospect.step.depth_seen)
    _choose(document, prospect, {"new": True, "type": referent.value}, None if prospect.choice.name else place)


def _choose(document: Document, prospect: Prospect, chosen: dict[str, Any], told: str | None) -> None:
    """`told` replaces a value that would otherwise name somebody else."""
    proposal, value = prospect.proposal, prospect.proposal.value
    if told is not None and prospect.step.effect is not Effect.ACT:
        is_naming = value != proposal.original_value or not _NAMING_MARKS.isdisjoint(value)
        value = told if is_naming and document.vocabulary_of(proposal.tier) is None else value
        chosen = chosen | {"value": value}
    with document.edit(tr("Choose the referent")):
        details = proposal.details | {CHOICE: chosen}
        document.put(Table.PROPOSAL, proposal.id, replace(proposal, value=value, details=details, edited=True))
