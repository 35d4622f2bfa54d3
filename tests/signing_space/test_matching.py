import pytest

from signing_space.accepting import Choice, perform
from signing_space.editing import Editor, Moment
from signing_space.entities import ReferentType
from signing_space.matching import candidates
from signing_space.operations import Kind, Operation, Settings, Space
from signing_space.rules import Effect
from signing_space.steps import Step
from signing_space.transcription import Transcription
from signing_space.wording import Wording

DIALOGUE = Space(Settings(signers=("1", "2"), names=(("1", "Zoé"), ("2", "Max"))))


def placed(**points):
    """By the first signer, a second apart."""
    return DIALOGUE.adding(
        *(
            Operation(Kind.CREATE, 1000 * n, 1000 * n + 400, name, "1", name, ReferentType.PERSON, point=point)
            for n, (name, point) in enumerate(points.items())
        )
    )


def pointing(signer, x, **fields):
    return Step(Effect.REFER, signer, (x, 0, 0.55), ray=((0.7 * x, 0, 0.4), (x, 0, 0.55)), **fields)


def accepted(space, step, choice=Choice(), time_ms=9000):  # noqa: B008
    editor = Editor(Transcription(space), Moment(time_ms, time_ms + 400, step.signer))
    return editor.entity(perform(editor, step, choice)), editor.space


def test_direction_comes_first_and_then_recency():
    space = placed(old=(0.4, 0, 0.5), recent=(0.45, 0.03, 0.45), opposite=(-0.4, 0, 0.4))
    space = space.adding(
        Operation(Kind.ACTIVATE, 30_000, 30_400, "recent"), Operation(Kind.ACTIVATE, 31_000, 31_400, "opposite")
    )
    found = candidates(Transcription(space), pointing("1", 0.42), 32_000)
    assert [each.entity.id for each in found] == ["recent", "old", "opposite"] and found[2].gap > 1


@pytest.mark.parametrize(("x", "meant"), [(0.3, "left"), (-0.3, "right")])
def test_a_partner_finds_the_other_s_referents_on_the_mirrored_side(x, meant):
    assert accepted(placed(left=(-0.4, 0, 0.3), right=(0.4, 0, 0.3)), pointing("2", x))[0].id == meant


@pytest.mark.parametrize("depth_seen", [False, True])
def test_only_several_cameras_tell_layers_apart(depth_seen):
    space = placed(near=(0.4, 0, 0.2))
    assert (
        accepted(space, Step(Effect.REFER, "1", (0.4, 0, 0.5), depth_seen=depth_seen))[0].id == "near"
    ) != depth_seen
    _, space = accepted(space, Step(Effect.REFER, "2", (-0.4, 0, 0.15), depth_seen=depth_seen))
    told = "on the left, near [1.2.1]" if depth_seen else "on the left [1.2.?]"
    assert Wording(space).operation(space.operations[-1]).endswith(f"{told} in Max's space")


def test_one_partner_s_you_is_the_other_s_i():
    you, space = accepted(DIALOGUE, pointing("1", 0, aim="addressee"))
    assert (you.label, you.type) == ("Max", ReferentType.PERSON)
    assert accepted(space, pointing("2", 0, aim="self"), time_ms=10_000)[0].id == you.id
    assert accepted(space, pointing("1", 0, aim="self"), time_ms=10_000)[0].label == "Zoé"


def test_in_a_role_shift_i_is_the_person_played():
    space = placed(king=(0.4, 0, 0.3)).adding(Operation(Kind.SHIFT, 5000, 5400, "king"))
    assert accepted(space, pointing("1", 0, aim="self"))[0].id == "king"


def test_the_expert_s_word_prevails():
    space, step = placed(left=(-0.4, 0, 0.4), right=(0.4, 0, 0.5)), pointing("1", 0.4)
    assert accepted(space, step, Choice(entity="left"))[0].id == "left"
    assert accepted(space, step, Choice("RIGHT"))[0].id == "right"
    new, _ = accepted(space, step, Choice("gare", type=ReferentType.PLACE))
    assert (new.id, new.label, new.type) == ("e1", "gare", ReferentType.PLACE)


def test_a_step_is_stored_whole():
    step = pointing("2", 0.5, aim="addressee", depth_seen=True)
    assert Step.from_json(step.to_json()) == step
