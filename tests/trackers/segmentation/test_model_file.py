import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from resources.messages import UserError
from tests.trackers.segmentation.signing import RIGHT_REST, decode, demo, drawn, learnt
from trackers.segmentation.decoding.candidates import candidates_of
from trackers.segmentation.models.files import VERSION, from_json, to_json
from trackers.segmentation.scoring import score
from trackers.segmentation.settings import SignSettings

# What the stored models, learnt from the synthetic signer, proposed on the demo when they were written.
VERSION_1_SIGNS = [
    (1240, 2000), (2160, 3040), (3360, 4080), (4200, 5240), (6920, 7600), (7760, 8640), (8840, 9480), (9640, 10280),
    (10480, 11320), (12920, 14120), (14280, 14960), (15200, 15840), (16040, 16760), (16960, 17880), (19480, 20080),
    (20320, 20920), (21120, 21960),
]  # fmt: skip
VERSION_2_SIGNS = [
    (1160, 2000), (2080, 3080), (3320, 4080), (4120, 5280), (6880, 7600), (7760, 8640), (8760, 9480), (9520, 10280),
    (10480, 11360), (12880, 14120), (14200, 15000), (15120, 15880), (16080, 16760), (16880, 17480), (17480, 17880),
    (19400, 20080), (20280, 20920), (21080, 22040),
]  # fmt: skip
VERSION_3_SIGNS = [
    (1120, 2000), (2080, 3080), (3320, 4080), (4120, 5280), (6880, 7600), (7760, 8640), (8720, 9480),
    (9520, 10280), (10440, 11400), (12880, 14120), (14240, 15000), (15120, 15880), (16080, 16760), (16880, 17440),
    (17440, 17920), (19400, 20080), (20240, 20920), (21080, 22040),
]  # fmt: skip


def stored_file(version):
    return json.loads(Path(__file__).with_name(f"version_{version}.signmodel").read_text())


version_1, version_2, version_3 = (partial(stored_file, version) for version in (1, 2, 3))


def current():
    return json.loads(json.dumps(to_json(learnt())))


@pytest.mark.parametrize(
    ("stored", "proposed"), [(version_1, VERSION_1_SIGNS), (version_2, VERSION_2_SIGNS), (version_3, VERSION_3_SIGNS)]
)
def test_a_stored_model_finds_the_signs_that_it_did(stored, proposed):
    signs = decode(demo().tracks, from_json(stored())).signs(SignSettings())
    result = score(proposed, [(sign.start_ms, sign.end_ms) for sign in signs])
    assert result.proposals_per_sign == 1 and result.edges_right == 1


def test_a_stored_model_is_small_and_proposes_the_same():
    assert len(json.dumps(current())) < 600_000
    before, after = (decode(demo().tracks, model).signs(SignSettings()) for model in (learnt(), from_json(current())))
    assert [(sign.start_ms, sign.end_ms) for sign in before] == [(sign.start_ms, sign.end_ms) for sign in after]
    np.testing.assert_allclose([sign.confidence for sign in before], [sign.confidence for sign in after], atol=0.011)


@pytest.mark.parametrize("stored", [version_1, current])
@pytest.mark.parametrize("room", [(0, 10**6), (4950, 5050), (4990, 5024)])
def test_one_key_makes_a_sign_even_where_the_model_sees_none(stored, room):
    still = decode(drawn(lambda _: RIGHT_REST, seconds=10), from_json(stored()))
    sign = still.sign_at(5000, room, SignSettings())
    assert room[0] <= sign.start_ms <= 5000 < sign.end_ms <= room[1]


def swap(holder, name, other):
    holder[name] = holder[other]


def memory(model, part):
    return model["learnt"]["memory"][part]


@pytest.mark.parametrize(
    ("stored", "spoil", "cause"),
    [
        (current, lambda model: model.update(version=VERSION + 1), "newer"),
        (current, lambda model: model.pop("format"), "not a Signloom"),
        (current, lambda model: model.pop("lengths"), "damaged"),
        (current, lambda model: model.update(price="low"), "damaged"),
        (current, lambda model: model["rules"]["sign"].update(speed=float("nan")), "damaged"),
        (current, lambda model: model["learnt"].update(signals=model["learnt"]["signals"][1:]), "damaged"),
        (version_2, lambda model: model["learnt"].pop("memory"), "damaged"),
        (version_2, lambda model: model["learnt"].update(networks=[]), "damaged"),
        (current, lambda model: model["primer"].update(signals=[]), "damaged"),
        (current, lambda model: model["learnt"].pop("memory"), "damaged"),
        (current, lambda model: swap(memory(model, "moments"), "votes", "centres"), "damaged"),
        (current, lambda model: swap(memory(model, "examples"), "steps", "weights"), "damaged"),
        (current, lambda model: memory(model, "examples").update(usual=float("nan")), "damaged"),
        (current, lambda model: memory(model, "examples")["points"].update(data="AAAA"), "damaged"),
        (version_1, lambda model: swap(model["learnt"]["forest"], "offset", "signal"), "damaged"),
        (version_1, lambda model: model["learnt"]["forest"]["leaves"].update(data="AAAA"), "damaged"),
    ],
)
def test_a_spoilt_model_is_refused_with_its_cause(stored, spoil, cause):
    model = stored()
    spoil(model)
    with pytest.raises(UserError, match=cause):
        from_json(model)


def test_a_version_1_model_values_proposals_as_it_did():
    signs = np.zeros((30, 91), np.float32)
    signs[0, 20] = signs[0, 8] = 0.5
    gain = candidates_of(signs, from_json(version_1()).utility).gain
    assert gain[1] == pytest.approx(0.25 + 0.55 * (0.5 + 0.5 * 0.05 * 2.3) + 0.1 * 1.5, abs=1e-3)
