import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from signing_space.editing import Editor, Moment
from signing_space.entities import Function, ReferentType
from signing_space.export import CSV_COLUMNS, transcription_json, transcription_rows
from signing_space.geometry import CENTRE, HIGH, LOW, SECOND_SEATS, Grid, Locus
from signing_space.operations import Kind, Operation, Settings, Space, SpaceRefused
from signing_space.transcription import Transcription
from signing_space.wording import Wording

LEFT, RIGHT, AHEAD = (-0.48, 0.0, 0.36), (0.48, 0.0, 0.36), (0.0, 0.0, 0.6)


def at(editor, second, signer="1"):
    editor.moment = Moment(1000 * second, 1000 * second + 500, signer)
    return editor


def state(editor, second):
    return editor.transcription.state_at(1000 * second)


@pytest.fixture
def editor():
    """A place e1, a person e2 and a date e3, one a second."""
    editor = Editor(Transcription(Space()), Moment(0, 1))
    at(editor, 1).create("Toulouse", ReferentType.PLACE, LEFT)
    at(editor, 2).create("lui", ReferentType.PERSON, RIGHT)
    at(editor, 3).create("jeudi", ReferentType.DATE, AHEAD)
    return editor


def test_subtypes():
    assert ReferentType.PERSON.is_a(ReferentType.OBJECT) and ReferentType.SELF_ACTION.is_a(ReferentType.ACTION)
    assert not ReferentType.ANIMATE.is_a(ReferentType.PERSON)
    assert {kind.value for kind in ReferentType if kind.can_move} == {"unknown", "object", "animate", "person"}


def test_a_locus_is_relevant_once_used_and_active_until_the_next_reference(editor):
    at(editor, 4).create_action("y va", "e2", "e1")
    assert [(len(state(editor, s).loci()), set(state(editor, s).active)) for s in range(5)] == [
        (0, set()),
        (1, {"e1"}),
        (2, {"e2"}),
        (3, {"e3"}),
        (3, {"e1", "e2", "e4"}),
    ]
    assert state(editor, 4).entities["e4"].protagonists == ("e2", "e1")
    assert state(editor, 4).entities["e1"].functions == (Function.LOCATIVE, Function.ACTANT)
    assert Wording(editor.space).operations(editor.space.operations[3:]) == "y va: create (action) lui → Toulouse"


def test_a_reference_still_being_signed_stays_active(editor):
    editor.moment = Moment(3200, 3600)
    editor.activate("e1")
    assert set(editor.transcription.state_at(3300).active) == {"e1", "e3"}


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda editor: editor.move("e1", AHEAD), "“Toulouse” .place. cannot move"),
        (lambda editor: editor.move("e3", LEFT), "cannot move"),
        (lambda editor: editor.link("e2", "e1", Function.TEMPORAL), "cannot have the temporal function"),
        (lambda editor: editor.retype("e3", ReferentType.DATE, (Function.ACTANT,)), "cannot have the actant"),
        (lambda editor: editor.link("e2", "e2"), "to itself"),
        (lambda editor: editor.unlink("e2", "e1"), "not linked"),
        (lambda editor: editor.shift_role("e1"), "needs a person"),
        (lambda editor: editor.end_role(), "no role shift"),
        (lambda editor: editor.create("x", ReferentType.OBJECT, None), "needs a locus"),
        (lambda editor: editor.rename("e1", " "), "needs a name"),
        (lambda editor: at(editor, 0).activate("e1"), "does not exist yet"),
        (lambda editor: editor.configure(grid=Grid(0, 3, 3)), "from 1 to 12"),
    ],
)
def test_what_is_forbidden_is_refused_with_its_reason(editor, edit, reason):
    before = editor.space
    with pytest.raises(SpaceRefused, match=reason):
        edit(at(editor, 5))
    assert editor.space == before


def test_a_self_reflexive_action_has_no_other_protagonist(editor):
    thinking = at(editor, 4).create("penser", ReferentType.SELF_ACTION, None)
    editor.link(thinking, "e1")
    assert state(editor, 4).entities[thinking].links[0].function is Function.LOCATIVE
    with pytest.raises(SpaceRefused, match="only protagonist"):
        editor.link(thinking, "e2")


def test_what_has_moved_cannot_become_a_place(editor):
    at(editor, 4).move("e2", LEFT)
    assert [len(state(editor, second).loci()) for second in (3, 4)] == [3, 2]
    with pytest.raises(SpaceRefused, match="has moved"):
        at(editor, 5).retype("e2", ReferentType.PLACE)


def test_within_its_own_sign_a_place_is_corrected_rather_than_moved(editor):
    at(editor, 1).move("e1", AHEAD)
    assert len(editor.space.operations) == 3 and state(editor, 1).entities["e1"].point == AHEAD


def test_an_early_edit_shows_what_it_breaks_and_undoing_it_mends_that(editor):
    at(editor, 4).move("e2", AHEAD)
    at(editor, 5).shift_role("e2")
    sound = editor.transcription
    at(editor, 2).retype("e2", ReferentType.PLACE)
    assert [broken.operation.kind for broken in editor.transcription.broken_since(sound)] == [Kind.MOVE, Kind.SHIFT]
    assert state(editor, 6).entities["e2"].point == RIGHT
    editor.retype("e2", ReferentType.PERSON)
    assert not editor.transcription.broken and state(editor, 6).entities["e2"].point == AHEAD


def test_a_new_entity_does_not_inherit_the_operations_of_a_removed_one(editor):
    at(editor, 4).activate("e3")
    editor.remove(editor.space.creation_of("e3"))
    assert at(editor, 3).create("autre", ReferentType.DATE, AHEAD) == "e4"
    assert len(editor.transcription.broken) == 1


def test_unused_loci_fade_and_any_reference_recalls_them(editor):
    editor.configure(fade_ms=5000)
    at(editor, 9).link("e2", "e1")
    assert editor.transcription.state_at(6499).faded == set()
    assert editor.transcription.state_at(6500).faded == {"e1"}
    assert state(editor, 9).faded == {"e3"}
    editor.configure(fade_ms=0)
    assert not state(editor, 900).faded


def test_a_deactivated_entity_must_be_recalled(editor):
    at(editor, 4).deactivate("e1")
    with pytest.raises(SpaceRefused, match="recall it first"):
        at(editor, 6).link("e2", "e1")
    at(editor, 5).activate("e1")
    at(editor, 6).link("e2", "e1")
    assert [state(editor, second).faded for second in (4, 5)] == [{"e1"}, set()]


def test_a_role_shift_sees_the_space_from_the_person(editor):
    editor.configure(fade_ms=2000)
    at(editor, 4).shift_role("e2", until_ms=20_000)
    viewpoint = state(editor, 4).viewpoint("1")
    assert viewpoint.inward(RIGHT) == pytest.approx((0, 0, 0.12))
    assert viewpoint.inward(LEFT) == pytest.approx((0, 0, 1.08))
    assert viewpoint.inward(AHEAD)[0] > 0.2  # what was far from the signer is on the person's right
    assert "e2" not in state(editor, 19).faded and "e2" in state(editor, 23).faded
    assert state(editor, 20).viewpoint("1").inward(RIGHT) == RIGHT


def test_two_signers_refer_to_each_other_s_entities(editor):
    her = at(editor, 4, "2").create("elle", ReferentType.PERSON, RIGHT)
    at(editor, 5, "2").create_action("y va", her, "e1")
    at(editor, 6, "1").move(her, LEFT, "1")
    assert editor.space.settings.signers == ("1", "2")
    assert state(editor, 4).locus_of(state(editor, 4).entities[her]) == Locus("2", (4, 1, 1))
    assert [entity.label for entity in state(editor, 6).loci()[Locus("1", (0, 1, 1))]] == ["Toulouse", "elle"]
    assert editor.space.settings.seat("2").outward(RIGHT) == pytest.approx((-0.48, 0, 0.96))


@pytest.mark.parametrize("seat", SECOND_SEATS.values())
def test_the_two_grids_never_overlap(seat):
    for cell in Grid().cells():
        x, _, z = seat.outward(Grid().centre(cell))
        assert not (LOW[0] < x < HIGH[0] and LOW[2] < z < HIGH[2])
    assert seat.then(seat.inverse()).outward(CENTRE) == pytest.approx(CENTRE)


def test_another_resolution_keeps_the_positions(editor):
    editor.configure(grid=Grid(1, 1, 1))
    assert len(state(editor, 3).loci()) == 1
    editor.configure(grid=Grid())
    assert len(state(editor, 3).loci()) == 3


def test_exports(editor):
    at(editor, 4).create_action("y va", "e2", "e1")
    editor.configure(fade_ms=0)
    last = json.loads(json.dumps(transcription_json(editor.transcription)))["intervals"][-1]
    assert (last["start_ms"], last["end_ms"], last["operations"]) == (4000, None, [4, 5, 6])
    assert last["loci"][0] == {"signer": "1", "locus": "1.2.2", "active": True, "faded": False, "entities": ["e1"]}
    rows = [dict(zip(CSV_COLUMNS, row, strict=True)) for row in transcription_rows(editor.transcription)]
    assert len(rows) == 1 + 2 + 3 + 4
    assert (rows[-1]["type"], rows[-1]["locus"], rows[-1]["protagonists"]) == ("action", "", "e2 e1")


@pytest.mark.parametrize(
    ("change", "reason"),
    [({"version": 3}, "newer"), ({"operations": [{"kind": "fly"}]}, "damaged"), ({"grid": 3}, "damaged")],
)
def test_a_stored_space_that_cannot_be_read_is_refused(change, reason):
    with pytest.raises(SpaceRefused, match=reason):
        Space.from_json(Space().to_json() | change)


names = st.sampled_from(["e1", "e2", "e3"])
operations = st.integers(0, 20).flatmap(
    lambda second: st.builds(
        Operation,
        st.sampled_from([Kind.CREATE, Kind.CREATE, Kind.LINK, *Kind]),
        st.just(second * 5000),
        st.just(second * 5000 + 400),
        names,
        signer=st.sampled_from("12"),
        type=st.sampled_from(ReferentType),
        point=st.sampled_from([LEFT, RIGHT, None]),
        target=names,
        function=st.sampled_from(Function),
    )
)


@given(st.lists(operations, min_size=10, max_size=40))
def test_any_operations_give_sound_states_and_survive_storing(operations):
    space = Space().adding(*operations)
    assert Space.from_json(json.loads(json.dumps(space.to_json()))) == space
    transcription = Transcription(space)
    intervals = transcription.intervals
    assert sum(len(interval.operations) for interval in intervals) + len(transcription.broken) == len(operations)
    assert [interval.end_ms for interval in intervals[:-1]] == [interval.start_ms for interval in intervals[1:]]
    for now in (interval.state for interval in intervals):
        assert not now.faded & set(now.active)
        assert all(now.entities[person].type is ReferentType.PERSON for person in now.roles.values())
        for entity in now.entities.values():
            assert set(entity.functions) <= set(entity.type.allowed_functions)
            assert all(link.function in now.entities[link.target].functions for link in entity.links)


@given(st.lists(operations, min_size=10, max_size=40), st.lists(operations, max_size=6), st.randoms())
def test_building_on_an_earlier_transcription_changes_nothing(operations, additions, random):
    earlier = Transcription(Space(Settings(fade_ms=9600)).adding(*operations))  # fades fall on operations' times
    for addition in additions:
        space, chosen = earlier.space, random.choice(earlier.space.operations)
        renamed = space.changing(replace(chosen, label="new"))
        space = random.choice([space, space.adding(addition), space.without([chosen]), renamed])
        assert Space.from_json(space.to_json(), earlier.space) == space
        later = Transcription(space, earlier)
        for built in (later, earlier):
            afresh = Transcription(built.space)
            assert (built.intervals, built.broken) == (afresh.intervals, afresh.broken)
        earlier = later


def test_an_edit_keeps_the_states_before_it(editor):
    before = state(editor, 1)
    at(editor, 4).activate("e1")
    assert state(editor, 1) is before
