"""Brings the tiers up to date with an edited space. Values that the edit does not concern stay as they were typed."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

from app.analysis.conventions.usual_names import conventions_in_force
from app.analysis.space.tiers.lanes import DETAILS, Field, Lane, complete_lane, free_tier_name
from app.analysis.space.tiers.reading import SpaceReading
from app.analysis.space.tiers.rows import Spelling
from app.analysis.space.tiers.settings import participants, write_settings
from app.analysis.space.tiers.words import OPERATIONS, TYPES, distinct_name, label_of, tidy
from app.document import Document
from app.document.edits.annotations import add_annotation, add_child, delete_annotations, set_value
from app.document.edits.tiers import add_tier, change_tier
from resources.messages import LANGUAGES, tr_in, tr_later
from signing_space.operations import STORED_VERSION, Kind, Operation, Space
from signing_space.wording import Wording

SignKey = tuple[str, int, int]
_TITLE = tr_later("Signing space")


def write_space(document: Document, before: SpaceReading, space: Space, whole: bool) -> dict[str, Any]:
    """Inside an edit. Returns the copy for the .signloom. With `whole`, unreadable values are replaced too."""
    writer = _Writer(document, before, space, whole)
    operations = writer.write()
    annotations = document.store.annotations
    shown_on = {op.annotation: annotations[op.annotation].tier for op in operations if op.annotation}
    places = {"version": STORED_VERSION, "tiers": writer.lanes_by_signer, "shown_on": shown_on}
    return replace(space, operations=operations).to_json() | places


class _Writer:
    def __init__(self, document: Document, before: SpaceReading, space: Space, whole: bool) -> None:
        self._document, self._before, self._space, self._whole = document, before, space, whole
        self._earlier = {op.id: op for op in before.space.operations}
        self._lanes = {name: Lane(name, dict(lane.tiers)) for name, lane in before.lanes.items()}
        self.lanes_by_signer = {key: list(names) for key, names in before.lanes_by_signer.items()}
        self._language = language = _language_of(document, before)
        self._spelling = Spelling(
            space.settings.grid,
            language,
            OPERATIONS.spellings(language, document.vocabulary(Field.OPERATION)),
            TYPES.spellings(language, document.vocabulary(Field.TYPE)),
            _referent_names(space, before),
            participants(space.settings, language),
        )
        self._spelt = replace(
            self._spelling,
            grid=before.space.settings.grid,
            referents=before.referents,
            participants=before.participants,
        )

    def write(self) -> tuple[Operation, ...]:
        """The operations, each with its annotations."""
        write_settings(self._document, self._space.settings, self._spelling.participants)
        self._name_lanes()
        staying = {op.id: op for op in self._space.operations if self._stays(op)}
        signs = {_sign_of(op): op.annotation for op in self._before.space.operations if op.annotation}
        arriving = [op for op in self._space.in_time_order() if op.id not in staying]
        thinned = self._remove(staying, {signs.get(_sign_of(op)) for op in arriving})

        renamed = {entity for entity, _ in self._spelling.referents.items() ^ self._spelt.referents.items()}
        is_all_stale = self._whole or replace(self._spelt, referents=self._spelling.referents) != self._spelling
        written: dict[int, Operation] = {}
        for op in staying.values():
            earlier = self._earlier[op.id]
            is_changed = op is not earlier and op != earlier
            if is_all_stale or is_changed or not op.row or op.entity in renamed or op.target in renamed:
                written[op.id] = self._write_row(op, None if self._whole else earlier)
        for op in arriving:
            if not self._document.has_annotation(signs.get(_sign_of(op))):
                signs[_sign_of(op)] = add_annotation(self._document, self._free_lane(op), op.start_ms, op.end_ms).id
            written[op.id] = self._write_row(replace(op, annotation=signs[_sign_of(op)], row=None), None)
        operations = tuple(written.get(op.id, op) for op in self._space.operations)
        self._summarise(operations, thinned | {op.annotation for op in written.values()})
        return operations

    def _stays(self, op: Operation) -> bool:
        earlier = self._earlier.get(op.id)
        if earlier is None or op.annotation is None:
            return False
        return op is earlier or (op.annotation, _sign_of(op)) == (earlier.annotation, _sign_of(earlier))

    def _remove(self, staying: dict[int, Operation], needed: set[str | None]) -> set[str | None]:
        """Returns the signs that have lost an operation. One that still holds an unreadable row is kept."""
        document, gone = self._document, [op for op in self._before.space.operations if op.id not in staying]
        delete_annotations(document, [op.row for op in gone if op.row])
        signs = {op.annotation for op in gone}
        for sign in sorted(filter(None, signs - needed - {op.annotation for op in staying.values()})):
            lane = self._lanes.get(document.annotation(sign).tier)
            if not (lane and document.children(sign, lane.tiers[Field.OPERATION])):
                delete_annotations(document, [sign])
        return signs

    def _write_row(self, op: Operation, earlier: Operation | None) -> Operation:
        document, values = self._document, self._spelling.values(op)
        sign = document.annotation(op.annotation or "")
        lane = self._lanes.setdefault(sign.tier, Lane(sign.tier))
        if op.row and earlier:
            spelt = self._spelt.values(earlier)
            values = {field: value for field, value in values.items() if value != spelt[field]}
        complete_lane(document, lane, self._language, *(field for field, value in values.items() if value))
        if op.row is None:
            op = replace(op, row=add_child(document, sign.id, lane.tiers[Field.OPERATION], values[Field.OPERATION]).id)
        elif Field.OPERATION in values:
            set_value(document, op.row, values[Field.OPERATION])
        for field in DETAILS:
            if field in values and field in lane.tiers:
                self._put(op.row or "", lane.tiers[field], values[field])
        return op

    def _put(self, row: str, tier: str, value: str) -> None:
        present = self._document.children(row, tier)
        if not value:
            delete_annotations(self._document, [each.id for each in present])
        elif present:
            set_value(self._document, present[0].id, value)
        else:
            add_child(self._document, row, tier, value)

    def _summarise(self, operations: tuple[Operation, ...], touched: set[str | None]) -> None:
        """A sign's own text is for reading. It is rewritten when what it stands for has changed."""
        before = self._before
        last = before.stored if before.stored.operations else before.space
        stored = set(map(id, last.operations))
        touched = touched | {op.annotation for op in operations if id(op) not in stored}  # as after an edit in ELAN
        now, then = _by_sign(operations, touched), _by_sign(last.operations, touched)
        settings = self._space.settings
        wording, former = Wording(self._space), Wording(last)
        reseated = Wording(replace(last, settings=replace(settings, grid=last.settings.grid)))
        unseated = Wording(replace(last, settings=replace(last.settings, signers=settings.signers[:1])))
        for sign, own in now.items():
            text, value, was = wording.operations(own), self._document.annotation(sign).value, then.get(sign, ())
            # A change of the signers' names alone does not replace a person's own words.
            if text != reseated.operations(was) or value in (former.operations(was), unseated.operations(was)):
                set_value(self._document, sign, text)

    def _name_lanes(self) -> None:
        """Without the .signloom, only its participant says whose a lane is."""
        for key, names in self.lanes_by_signer.items():
            participant = self._spelling.participants.get(key, "")
            for name in names:
                is_ours = tidy(self._document.tier(name).participant) in ("", self._spelt.participants.get(key))
                if participant and self._document.tier(name).participant != participant and is_ours:
                    for tier in (name, *self._lanes.get(name, Lane(name)).tiers.values()):
                        change_tier(self._document, tier, participant=participant)

    def _free_lane(self, op: Operation) -> str:
        document, names = self._document, self.lanes_by_signer.setdefault(op.signer, [])
        for name in names:
            if document.tier(name).parent is None and not document.tier(name).between(op.start_ms, op.end_ms):
                return name
        participant, stem = self._spelling.participants[op.signer], tr_in(self._language, _TITLE)
        is_dialogue = len(self._space.settings.signers) > 1
        name = free_tier_name(document, f"{stem} ({participant})" if is_dialogue else stem)
        names.append(add_tier(document, name, participant=participant).name)
        return names[-1]


def _language_of(document: Document, before: SpaceReading) -> str:
    """A space stays in the language in which it was begun."""
    named = (code for code in LANGUAGES if any(name.startswith(tr_in(code, _TITLE)) for name in before.tiers))
    return next(named, None) or conventions_in_force(document).language


def _sign_of(op: Operation) -> SignKey:
    return op.signer, op.start_ms, op.end_ms


def _by_sign(operations: tuple[Operation, ...], wanted: set[str | None]) -> dict[str, list[Operation]]:
    signs = defaultdict(list)
    for op in sorted((op for op in operations if op.annotation in wanted), key=lambda op: op.kind is not Kind.CREATE):
        if op.annotation:
            signs[op.annotation].append(op)
    return signs


def _referent_names(space: Space, before: SpaceReading) -> dict[str, str]:
    """A referent keeps its number among homonyms. One that nothing creates keeps the name that was typed."""
    labels = {op.entity: op.label or op.entity for op in space.operations if op.kind is Kind.CREATE}
    names = {entity: name for entity, name in before.referents.items() if label_of(name) == labels.get(entity)}
    taken = set(names.values())
    for entity, label in labels.items():
        if entity not in names:
            names[entity] = distinct_name(label, taken)
            taken.add(names[entity])
    return before.referents | names
