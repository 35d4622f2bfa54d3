import datetime as dt
import random
import zipfile

import openpyxl
import pytest

from app.formats.exchange.cells.files import read_cells
from app.formats.exchange.convert import read_listing
from app.formats.exchange.listing import ReadOptions
from app.formats.io.text import AmbiguousInput
from resources.messages import UserError

HEADER = ["Piste", "Début", "Fin", "Glose"]


def write_xlsx(path, sheets, merged=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if merged:
            sheet.merge_cells(merged)
    book.save(path)
    return path


def ods_cell(value):
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        kind = f'"time" office:time-value="PT{minutes // 60:02.0f}H{minutes % 60:02.0f}M{seconds:09.6f}S"'
    elif isinstance(value, dt.date):
        kind = f'"date" office:date-value="{value}"'
    else:
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"


def write_ods(path, sheets):
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(ods_cell, row or ['']))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return path


@pytest.fixture(params=["xlsx", "ods"])
def write(request, tmp_path):
    return lambda **sheets: {"xlsx": write_xlsx, "ods": write_ods}[request.param](
        tmp_path / f"a.{request.param}", sheets
    )


def read(path, **options):
    listing = read_listing(path, ReadOptions(**options))
    return [(e.tier, e.start, e.end, e.value) for e in listing.entries], " ".join(listing.notes)


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        (1.234, 62, (1234, 62000)),
        ("1,500", 2.25, (1500, 2250)),
        (dt.time(0, 0, 1, 234000), dt.time(0, 1, 2), (1234, 62000)),
        (dt.timedelta(seconds=1.234), dt.timedelta(hours=25, seconds=2), (1234, 90_002_000)),
    ],
)
def test_numbers_and_times(write, start, end, expected):
    assert read(write(A=[["Titre"], [], HEADER, ["MG", start, end, 7]]))[0] == [("MG", *expected, "7")]


def test_minutes_that_the_spreadsheet_took_for_hours_are_asked_about(write):
    path = write(A=[HEADER, ["MG", dt.time(1, 5), dt.time(1, 7), "X"]])
    with pytest.raises(AmbiguousInput, match=r"line 2.*--time-unit mm:ss"):
        read(path)
    assert read(path, time_unit="mm:ss")[0] == [("MG", 65000, 67000, "X")]
    assert read(path, time_unit="s")[0] == [("MG", 3_900_000, 4_020_000, "X")]


def test_dates_are_pointed_out_and_are_no_times(write):
    found, notes = read(write(A=[HEADER, ["MG", 1.5, 2, dt.date(2024, 2, 1)]]))
    assert found[0][3] == "2024-02-01" and "see line 2" in notes
    with pytest.raises(UserError, match=r"line 2.*2024-05-01"):
        read(write(A=[HEADER, ["MG", dt.date(2024, 5, 1), 2.5, "X"]]))


def test_the_sheet_with_annotations_is_read_and_the_others_named(write):
    path = write(Notes=[["Lisez-moi"]], Vide=[], Un=[HEADER, ["MG", 1.5, 2, "X"]], Deux=[HEADER, ["MD", 1.5, 2, "Y"]])
    found, notes = read(path)
    assert found == [("MG", 1500, 2000, "X")] and "“Un” was read, and not: Notes, Deux." in notes
    assert read(path, sheet="Deux")[0] == read(path, sheet="4")[0] == [("MD", 1500, 2000, "Y")]
    assert read_cells(path).rows == [(1, ["Lisez-moi"])]
    with pytest.raises(UserError, match="no sheet “Trois”"):
        read(path, sheet="Trois")


def test_merged_cells_and_formulas_without_a_result(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"A": [HEADER, ["MG", 1.5, 2, "X"], [None, 3, 4, "=NON"]]}, "A2:A3")
    found, notes = read(path)
    assert [row[0] for row in found] == ["MG", "MG"] and "formulas" in notes


def test_merged_cells_of_an_ods(tmp_path):
    merged = ods_cell("MG").replace("cell ", 'cell table:number-rows-spanned="2" ', 1).encode()
    gap = b'<table:table-cell table:number-columns-repeated="2"/>'
    rows = [[gap, *HEADER], [gap, merged, 1.5, 2, "X"], [gap, b"<table:covered-table-cell/>", 3, 4, "Y"]]
    found, _ = read(write_ods(tmp_path / "a.ods", {"A": [*rows, [gap, "MD", 5, 6, "Z"]]}))
    assert [(row[0], row[3]) for row in found] == [("MG", "X"), ("MG", "Y"), ("MD", "Z")]


def test_a_stray_cell_far_away_does_not_exhaust_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(UserError, match="spreads over"):
        read(tmp_path / "a.xlsx")


def test_damaged_workbooks_get_one_clear_line(write):
    path = write(A=[HEADER, ["MG", 1.5, 2, "X"]])
    whole, chance = path.read_bytes(), random.Random(3)
    for content in [
        b"\xd0\xcf\x11\xe0" + bytes(600),
        *(whole[: chance.randrange(4, len(whole) - 30)] for _ in range(5)),
    ]:
        path.write_bytes(content)
        with pytest.raises(UserError, match=rf"{path.name}: the workbook is damaged"):
            read(path)
