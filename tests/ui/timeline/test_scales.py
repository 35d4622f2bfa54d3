"""The arithmetic under the partition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.document import Document, EditRefused, Proposal, Status
from app.document.edits.bulk import shift_all
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import accept_proposal, reject_proposal, split_proposal
from app.document.edits.tiers import add_tier, rename_tier
from app.document.edits.undo import undo
from app.ui.timeline.decimation import covered_columns, decimate, runs_of
from app.ui.timeline.drawing.extents import ExtentsByTier
from app.ui.timeline.ruler import label_step, tick_label
from app.ui.timeline.viewport import TimeViewport


def test_zoom_keeps_an_instant_in_place_and_stays_within_the_recording():
    viewport = TimeViewport()
    viewport.set_duration(60_000)
    viewport.scroll_to(20_000)
    x = viewport.x_of(23_000)
    viewport.zoom(3, 23_000)
    assert viewport.x_of(23_000) == pytest.approx(x)
    viewport.zoom(1e-6, 23_000)
    assert (viewport.start, viewport.end) == (0, 60_000)


def test_the_default_zoom_comes_back_once_the_video_gives_its_duration():
    viewport = TimeViewport()
    viewport.reset()
    viewport.set_duration(600_000)
    assert viewport.ms_per_pixel == 8


def test_an_hour_of_curve_keeps_its_one_frame_peak_and_its_gap():
    time, values = np.arange(90_000) * 40, np.zeros(90_000)
    values[12_345], values[50_000:51_000] = 7, np.nan
    x, y = decimate(time, values, 0, time[-1], 800)
    assert len(x) == 1600
    assert np.nanmax(y) == 7 and abs(x[np.nanargmax(y)] - time[12_345]) < 4600
    assert np.isnan(y[(x > time[50_000]) & (x < time[50_800])]).all()


def test_an_interval_thinner_than_a_pixel_shows_and_one_off_screen_does_not():
    left, right = np.array([-9, 2.1, 5, 7, 30]), np.array([-3, 2.2, 8, 12, 40])
    assert runs_of(covered_columns(left, right, 10)) == [(2, 1), (5, 5)]


def test_ruler_labels_have_only_the_decimals_that_change():
    assert tick_label(61_000, label_step(8)) == "01:01"
    assert tick_label(3_601_500, label_step(4)) == "1:00:01.5"
    assert tick_label(1_020, label_step(0.2)) == "00:01.02"


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 30)), max_size=25))
def test_extents_follow_any_edits(steps):
    document = Document()
    tier = add_tier(document, "A")
    replace_proposals(document, "s", [Proposal(tier="A", start=100 * n, end=100 * n + 80) for n in range(31)])
    ids, extents = [each.id for each in document.proposals()], ExtentsByTier(document)
    document.history.clear()
    document.history.subscribe(extents.follow)
    for kind, n in steps:
        extents.annotations(tier.name), extents.proposals(tier.name)
        try:
            match kind:
                case 0:
                    accept_proposal(document, ids[n])
                case 1:
                    reject_proposal(document, ids[n])
                case 2:
                    undo(document)
                case 3:
                    shift_all(document, n)
                case 4:
                    rename_tier(document, tier.name, f"T{n}")
                case 5:
                    split_proposal(document, ids[n], 100 * n + 40)
        except EditRefused:
            continue
        for kept, truth in (
            (extents.annotations(tier.name), tier.annotations),
            (extents.proposals(tier.name), document.proposals(tier.name, Status.PENDING)),
        ):
            rows = kept.rows_between(0, np.inf)
            assert sorted((kept.starts[row], kept.ends[row], kept.items[row].id) for row in rows) == [
                (each.start, each.end, each.id) for each in truth
            ]
