import numpy as np
import pytest

from trackers.face.sampling import sampled
from trackers.read_ahead import read_ahead


def sample(values, step_ms, first_row=0):
    measured = []

    def measure(row):
        measured.append(row)
        return values[row]

    rows = sampled(
        [(step_ms * row, row) for row in range(first_row, len(values))],
        measure,
        lambda before, after: abs(after - before) < 0.5,
        lambda before, after, share: before + share * (after - before),
    )
    return dict(rows), sorted(measured)


@pytest.mark.parametrize(
    ("step_ms", "expected"), [(100, list(range(10))), (40, [0, 2, 4, 6, 8, 9]), (20, [0, 4, 8, 9])]
)
def test_a_slow_change_is_blended_between_few_measures(step_ms, expected):
    values = 0.1 * np.arange(10)
    results, measured = sample(values, step_ms)
    assert measured == expected
    assert list(results.values()) == pytest.approx(values)


@pytest.mark.parametrize(("step_ms", "length"), [(40, 2), (20, 4)])
@pytest.mark.parametrize("start", range(3, 9))
def test_a_blink_keeps_its_exact_frames_wherever_it_falls(step_ms, length, start):
    values = np.ones(20)
    values[start : start + length] = 0
    results, measured = sample(values, step_ms, first_row=1)
    assert results == dict(list(enumerate(values))[1:])
    assert len(set(measured)) == len(measured) < 15


def test_reading_ahead_keeps_the_order_and_passes_on_an_error():
    def items():
        yield from range(40)
        raise ValueError("damaged")

    got = []
    with pytest.raises(ValueError, match="damaged"):
        got.extend(read_ahead(items(), 12, 4))
    assert got == list(range(40))
