import pytest

from app.analysis.signers.options import (
    ALL_CAMERAS,
    NEUTRAL_MS,
    SIGNAL_SENSITIVITY,
    TEXTURE,
)
from app.analysis.signers.signer import Signer


def test_a_shared_option_is_stored_under_each_analysis_and_its_default_under_none():
    signer = SIGNAL_SENSITIVITY.set(Signer(options={"face": {"from_a_later_release": 1}}), 1.3)
    assert [signer.options[name]["sensitivity"] for name in ("nonmanual", "face", "head")] == [1.3] * 3
    assert SIGNAL_SENSITIVITY.of(signer) == 1.3
    assert SIGNAL_SENSITIVITY.set(signer, 1.0).options == {"face": {"from_a_later_release": 1}}


@pytest.mark.parametrize(("option", "value"), [(ALL_CAMERAS, False), (NEUTRAL_MS, 0)])
def test_zero_and_false_are_values(option, value):
    assert option.of(option.set(Signer(), value)) == value != option.default


@pytest.mark.parametrize(
    ("option", "value"), [(SIGNAL_SENSITIVITY, -1), (SIGNAL_SENSITIVITY, "high"), (TEXTURE, ["learnt"])]
)
def test_an_unknown_value_reads_as_the_default(option, value):
    assert option.of(Signer(options={option.analyses[0]: {option.key: value}})) == option.default
