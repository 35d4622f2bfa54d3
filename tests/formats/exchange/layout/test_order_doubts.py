"""Tab-delimited text without a header, in every order of its columns: read right, or refused."""

from itertools import permutations, product

import pytest

from app.formats.exchange.annotation_tables import read_table_annotations
from app.formats.exchange.listing import ReadOptions
from app.formats.exchange.text_numbers import format_clock, format_seconds
from resources.messages import UserError

GLOSSES = ["ÉCOLE", "LUI", "ALLER", "LUI", "SOIR", "FILM", "VOIR", "BEAU", "AMI", "LUI", "MAISON", "QUOI"]
TRUTH = [("MD" if n < 7 else "MG", 300 + 900 * (n % 7), 720 + 940 * (n % 7), gloss) for n, gloss in enumerate(GLOSSES)]


def read(tmp_path, rows, **options):
    path = tmp_path / "in.txt"
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    listing = read_table_annotations(path, ReadOptions(**options))
    return [(entry.tier, entry.start, entry.end, entry.value) for entry in listing.entries]


def rows_in(order, form=str):
    for tier, start, end, value in TRUTH:
        times = {"start": form(start), "end": form(end), "duration": form(end - start)}
        cells = times | {"tier": tier, "participant": "S01", "value": value, "file": "story.eaf"}
        yield [cells[name] for name in order.split()]


@pytest.mark.parametrize(
    ("extra", "form"),
    [*product(["", "duration", "participant"], [str, format_seconds, format_clock]), ("participant duration", str)],
)
def test_no_order_is_misread(tmp_path, extra, form):
    misread = []
    for order in map(" ".join, permutations(f"tier start end value {extra}".split())):
        try:
            if read(tmp_path, rows_in(order, form)) != TRUTH:
                misread.append(order)
        except UserError:
            continue
    assert misread == []


@pytest.mark.parametrize(
    "order", ["tier start end value", "tier participant start end duration value file", "tier start end value duration"]
)
def test_elan_s_order_is_read(tmp_path, order):
    assert read(tmp_path, rows_in(order)) == TRUTH


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ("tier start duration end value", "column 2 holds times"),
        ("tier value start end", "column 2 changes within a tier"),
        ("start end tier value", "column 4 would be left out"),
        ("value start end tier", "column 1 looks like values"),
        ("tier duration end start value", "would overlap"),
    ],
)
def test_a_refusal_gives_the_cause_and_a_header_mends_it(tmp_path, order, cause):
    with pytest.raises(UserError, match=rf"in\.txt.*{cause}.*Add a first row"):
        read(tmp_path, rows_in(order))
    header = [name + "_ms" * (name in ("start", "end", "duration")) for name in order.split()]
    assert read(tmp_path, [header, *rows_in(order)]) == TRUTH


@pytest.mark.parametrize(
    "rows",
    [
        [("MD", "", 100, 500, "A", "a comment"), ("MD", "", 600, 900, "B", "another")],
        [(f"Tier {n}", "", 100, 500, "x") for n in range(9)],
        [(f"Tier {n // 3}", "", 1000 * n, 1000 * n + 500, "") for n in range(27)],
        [("MD", "01", 0, 500, "7")],
    ],
)
def test_unusual_exports_in_elan_s_order_are_read(tmp_path, rows):
    assert read(tmp_path, rows) == [(row[0], *row[2:5]) for row in rows if len(row) > 1]


@pytest.mark.parametrize(
    "rows",
    [
        [("MD", "Anne", 100, 500, "A", "one.eaf"), ("MD", "Ben", 200, 600, "B", "two.eaf")],
        [("file:///one.eaf",), ("MD", "Anne", 100, 500, "A"), ("file:///two.eaf",), ("MD", "Ben", 200, 600, "B")],
    ],
)
def test_an_export_of_several_documents_is_read_one_at_a_time(tmp_path, rows):
    with pytest.raises(UserError, match=r"one\.eaf.*two\.eaf.*--recording"):
        read(tmp_path, rows)
    found = read(tmp_path, rows, recording="one") + read(tmp_path, rows, recording="two.eaf")
    assert found == [(row[0], *row[2:5]) for row in rows if len(row) > 1]
