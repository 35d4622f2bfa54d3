import pytest

from signing_space.rules import BUILT_IN_RULES, FACTS, RulesError, rules_with

RULE = """
[[rule]]
name = "date on the time line"
kind = "time_line"
when = { gesture = "stop", handshape = ["index", "other"], height_m = { min = 0 } }
surer_when.gaze = "target"
then = "create"
type = "date"
confidence = 0.4
"""


def test_a_linguist_s_rule_comes_first_and_weighs_its_evidence():
    rule, *others = rules_with(RULE, "mine.toml")
    assert others == rules_with()
    facts = {"gesture": "stop", "handshape": "other", "height_m": 0.1}
    assert rule.confidence_for(facts) == pytest.approx(0.4)
    assert rule.confidence_for(facts | {"gaze": "target"}) == pytest.approx(0.6)
    assert rule.confidence_for(facts | {"height_m": -0.1}) is None


def test_a_built_in_rule_is_replaced_or_switched_off_by_its_name():
    replaced = rules_with(RULE.replace("date on the time line", "pointing"), "mine.toml")
    assert [rule.kind for rule in replaced if rule.name == "pointing"] == ["time_line"]
    assert len(rules_with('[[rule]]\nname = "pointing"\nenabled = false', "mine.toml")) == len(rules_with()) - 1


@pytest.mark.parametrize(
    ("right", "wrong", "told"),
    [
        ("[[rule]]", "[[rule", "not a TOML file"),
        ("[[rule]]", "[rule]", "must start with"),
        ("handshape", "shape", "“shape”.*handshape"),
        ('"index"', '"thumb"', "“handshape”.*index, other, unknown"),
        ("{ min = 0 }", "0", "“height_m”.*min"),
        ('"create"', '"fly"', "“then”.*refer"),
        ('"create"', '"act"', "“gesture”.*movement"),
        ('"date"', '"day"', "“type”.*person"),
        ("0.4", "40", "“confidence”"),
        ("confidence", "confiance", "“confiance”"),
    ],
)
def test_a_mistake_is_named_with_what_was_expected(right, wrong, told):
    with pytest.raises(RulesError, match=rf"mine\.toml.*{told}"):
        rules_with(RULE.replace(right, wrong), "mine.toml")


def test_the_built_in_file_explains_every_fact():
    comments = " ".join(line for line in BUILT_IN_RULES.read_text(encoding="utf-8").splitlines() if line[:1] == "#")
    assert [fact for fact in FACTS if fact not in comments] == []
