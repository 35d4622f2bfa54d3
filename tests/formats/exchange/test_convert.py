import csv
import random

import pympi
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.cli.main import main
from app.document import Constraint, Document, Proposal
from app.document.edits.annotations import add_annotation, set_times
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import accept_proposal, reject_proposal
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from app.formats.eaf.files import read_eaf
from app.formats.exchange.convert import WriteOptions, read_listing, write_listing
from app.formats.exchange.listing import ListedAnnotation, Listing, ReadOptions
from app.formats.exchange.listing_documents import add_listing
from app.formats.io.text import AmbiguousInput
from app.formats.project.project import Project
from resources.messages import UserError
from tests.shared import DATA, needs_shared

SUFFIXES = [".csv", ".txt", ".TextGrid", ".srt", ".vtt"]
GLOSSES = [
    "=AVOIR",
    "-PLUS",
    "+1",
    "@moi",
    "'=déjà",
    "'tit",
    "<b>",
    "a;b,c",
    'dit "oui"',
    '"oui"',
    "x\ny",
    "",
    "12",
    "a --> b",
]


def spans(listing):
    return sorted((entry.tier, entry.start, entry.end, entry.value) for entry in listing.entries)


def listing_with(values):
    tiers = ["Main droite", "=S01 [MG]"]
    return Listing(
        [ListedAnnotation(tiers[n % 2], 1000 * n + 7, 1000 * n + 893, value) for n, value in enumerate(values)]
    )


def read(tmp_path, content, name="in.csv", **options):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return spans(read_listing(tmp_path / name, ReadOptions(**options)))


@pytest.mark.parametrize(
    ("suffix", "options"),
    [(suffix, {}) for suffix in SUFFIXES]
    + [(".TextGrid", {"short": True, "utf16": True}), (".csv", {"spreadsheet": True}), (".txt", {"spreadsheet": True})],
)
def test_awkward_glosses_come_back_unchanged(tmp_path, suffix, options):
    listing = listing_with(GLOSSES)
    write_listing(listing, tmp_path / f"out{suffix}", WriteOptions(**options))
    assert spans(read_listing(tmp_path / f"out{suffix}")) == spans(listing)


@pytest.mark.parametrize("suffix", [".csv", ".txt", ".vtt", ".TextGrid"])
@given(
    st.lists(st.text("a1é=-'\",;\t\n <>&#![]:.", max_size=6).filter(lambda text: text != " "), min_size=2, max_size=5)
)
def test_any_text_comes_back_unchanged(tmp_path_factory, suffix, values):
    path = tmp_path_factory.getbasetemp() / f"any{suffix}"
    write_listing(listing_with(values), path, WriteOptions())
    assert spans(read_listing(path)) == spans(listing_with(values))


@pytest.mark.parametrize(("suffix", "delimiter"), [(".csv", ","), (".txt", "\t")])
def test_no_cell_is_a_formula(tmp_path, suffix, delimiter):
    write_listing(listing_with(GLOSSES), tmp_path / f"out{suffix}", WriteOptions(spreadsheet=suffix == ".txt"))
    with open(tmp_path / f"out{suffix}", encoding="utf-8-sig") as file:
        cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
    assert "'=AVOIR" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_elan_gets_values_as_typed(tmp_path):
    values = ["-NEG", "=AVOIR", "'=déjà", '"oui"', 'dit "non"', "a;b,c"]
    assert write_listing(listing_with(values), tmp_path / "out.txt", WriteOptions()) == []
    rows = [line.split("\t") for line in (tmp_path / "out.txt").read_text(encoding="utf-8").splitlines()]
    assert sorted(row[5] for row in rows) == sorted(values) and rows[-1][0] == "=S01 [MG]"
    assert spans(read_listing(tmp_path / "out.txt")) == spans(listing_with(values))
    assert "ELAN does not undo" in write_listing(listing_with(["x\ny"]), tmp_path / "out.txt", WriteOptions())[0]


def test_guarded_text_of_earlier_releases_still_loses_its_guard(tmp_path):
    content = "MD\t\t00:00:01.000\t00:00:02.000\t00:00:01.000\t'-NEG\n"
    assert read(tmp_path, content, "a.txt") == [("MD", 1000, 2000, "-NEG")]


@pytest.mark.parametrize(
    "content",
    [
        "tier,start_ms,end_ms,value\nMD,1500,2250,ÉTÉ\nMD,3000,4000,OÙ\n",
        "Corpus 2024;;;\n\nPiste;Début (s);Fin (s);Glose\nMD;1,5;2,25;ÉTÉ\n;;;\nMD;3;4;OÙ\n".encode("cp1252"),
        "sep=;\ntier;start;end;value\nMD;00:00:01,500;00:00:02,250;ÉTÉ\nMD;0:03;0:04;OÙ".encode("utf-16"),
        ' Value , Tier , Start , Duration\n "ÉTÉ" , MD , 1.5 , 0.75\nOÙ,MD,3,1\n',
        "tier;start_ms;end_ms;value\nMD;1 500;2 250;ÉTÉ\nMD;3 000;4 000;OÙ\n",
        "Begin Time - hh:mm:ss.ms\tEnd Time - ss.msec\tMD\tMG\n00:00:01.500\t2.25\tÉTÉ\t\n00:00:03.000\t4.0\tOÙ\t\n",
        '"#file:///a.mp4 -- offset: 0"\nMD\t\t1500\t2250\t750\tÉTÉ\nMD\t\t3000\t4000\t1000\tOÙ\n',
        "MD\t01\t00:00:01.500\t1.5\t00:00:02.250\t2.25\tÉTÉ\nMD\t01\t00:00:03.000\t3.0\t00:00:04.000\t4.0\tOÙ\n",
        "tier,start_ms,end_ms,value\nMD,1500,2250,ÉTÉ\nMD,3000,4000,OÙ\nTotal,4500,6250,\n",
        "MD\t1.5\t2.25\tÉTÉ\nMD\t3.0\t4.0\tOÙ\n",
    ],
)
def test_tables_as_people_save_them(tmp_path, content):
    assert read(tmp_path, content) == [("MD", 1500, 2250, "ÉTÉ"), ("MD", 3000, 4000, "OÙ")]


def test_bare_numbers_without_a_unit_are_not_guessed(tmp_path):
    content = "start,end,gloss\n10,25,A\n"
    with pytest.raises(AmbiguousInput, match="line 2: “10” could be seconds or milliseconds"):
        read(tmp_path, content)
    assert read(tmp_path, content, time_unit="s") == [("in", 10000, 25000, "A")]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", 'tier,start_ms,end_ms,value\nMD,"1,500",2000,A', "line 2.*decimal or separate thousands"),
        ("a.csv", "tier,start_ms,end_ms,value\nMD,5,2,A", "line 2.*before the start"),
        ("a.csv", "tier,start_ms,end_ms,value\nMD,1,,A", "line 2.*end_ms is empty"),
        ("a.csv", 'tier,start_ms,end_ms,value\nMD,1,2,"A\n', "line 2.*quotation mark"),
        ("a.csv", "tier,start,end,value\nMD,00:00:01:12,00:00:02:00,A", "not a time"),
        ("a.txt", "Dear colleague,\nhere it is.", "neither a header"),
        ("a.srt", "1\n00:00:01,000 --> 00:00:02,000\nA\n\n2\n00:00:03,000 --> 00:0", "line 6"),
        ("a.TextGrid", 'File type = "ooTextFile"\nObject class = "TextGrid"\n0 1 <exists> 1', "ends too early"),
        ("a.txt", "A\t0:00.750\t0:02.250\t0:09.000\tMD", "nor ELAN's layout"),
        ("a.doc", "x", "extension"),
    ],
)
def test_bad_files_are_explained(tmp_path, name, content, message):
    with pytest.raises(UserError, match=f"{name}.*{message}"):
        read(tmp_path, content, name)


def test_webvtt_from_elsewhere(tmp_path):
    content = (
        "WEBVTT - talk\n\nSTYLE\n::cue { color: red }\n\nintro\n00:01.000 --> 00:02.000 align:start\n"
        "<v.loud Zoé>Oui <i>&amp;</i>\nnon</v>\n\nNOTE checked\n\nsecond\n01:00:03.000 --> 01:00:04.000\n42\n"
    )
    assert read(tmp_path, content, "a.vtt") == [("Zoé", 1000, 2000, "Oui &\nnon"), ("a", 3603000, 3604000, "42")]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_mutated_files_get_a_clear_error_and_nothing_worse(tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    write_listing(listing_with(GLOSSES[:6]), path, WriteOptions())
    original, chance, refused = path.read_bytes(), random.Random(1), 0
    for _ in range(250):
        content = bytearray(original)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(content))
            junk = chance.choice([b"", b'"', b"\n", b"\t", b",", b"-", b":", b"e999", b"9" * 30, chance.randbytes(2)])
            content[at : at + chance.choice([0, 1, 12])] = junk
        path.write_bytes(content)
        try:
            add_listing(Document(), read_listing(path), "Import")
        except UserError as error:
            assert path.name in str(error) and "\n" not in str(error)
            refused += 1
    assert refused


@needs_shared
def test_real_textgrids_read_as_pympi_reads_them_and_ours_too(tmp_path):
    for path in sorted((DATA / "formats" / "textgrid").iterdir()):
        listing = read_listing(path)
        assert listing.entries
        if "newlines" in path.name:
            assert listing.entries[0] == ListedAnnotation('"word"', 65, 412, '"""BOBBY"""\nNoun')
            continue
        write_listing(listing, tmp_path / "ours.TextGrid", WriteOptions())
        tiers = pympi.TextGrid(str(tmp_path / "ours.TextGrid")).get_tiers()
        theirs = [
            (t.name, round(a * 1000), round(b * 1000), text) for t in tiers for a, b, text in t.get_intervals() if text
        ]
        assert sorted(theirs) == spans(listing)


def test_import_is_one_step_and_changes_nothing_that_is_there():
    document = Document()
    add_tier(document, "MD")
    add_tier(document, "Sens", "MD", Constraint.SYMBOLIC_ASSOCIATION)
    add_annotation(document, "MD", 0, 100, "OLD")
    entries = [
        ListedAnnotation("Sens", 200, 300, "child"),
        ListedAnnotation("MD", 0, 100, "OLD"),
        ListedAnnotation("MD", 50, 150, "CLASH"),
    ]
    entries += [ListedAnnotation("MD", 200, 300, "NEW"), ListedAnnotation("MD", 400, 500, status="proposed")]
    notes = add_listing(document, Listing(entries), "Import")
    values = {tier.name: [item.value for item in tier.annotations] for tier in document.tiers}
    assert values == {"MD": ["OLD", "NEW"], "Sens": ["child"], "MD-2": ["CLASH"]}
    assert [(item.start, item.end) for item in document.proposals()] == [(400, 500)]
    assert "is on “MD-2”" in notes[-1]
    undo(document)
    assert (len(document.tiers), document.annotation_count, document.proposals()) == (2, 1, [])


@pytest.fixture
def reviewed(tmp_path):
    with Project.create(tmp_path / "doc.eaf") as project:
        document = project.document
        found = [Proposal(tier="MD", start=n * 100, end=n * 100 + 80, confidence=0.5) for n in range(4)]
        kept, moved, rejected, _pending = replace_proposals(document, "signs", found)
        accept_proposal(document, kept.id, value="A")
        set_times(document, accept_proposal(document, moved.id, value="B").id, 100, 190)
        reject_proposal(document, rejected.id)
        add_annotation(document, "MD", 900, 950, "C")
        project.save()
    return tmp_path / "doc.eaf"


def test_export_gives_proposals_only_when_asked(reviewed, tmp_path):
    assert main(["export", str(reviewed), str(tmp_path / "a.csv")]) == 0
    assert main(["export", str(reviewed), str(tmp_path / "b.csv"), "--include", "proposed"]) == 0
    lines = [
        "tier,start_ms,end_ms,value,status,kind,confidence,participant",
        "MD,0,80,A,accepted,sign,0.5,",
        "MD,100,190,B,edited,sign,0.5,",
        "MD,300,380,,proposed,sign,0.5,",
        "MD,900,950,C,manual,,,",
    ]
    assert (tmp_path / "b.csv").read_text().splitlines() == lines
    assert (tmp_path / "a.csv").read_text().splitlines() == lines[:3] + lines[4:]


def test_proposals_never_pass_for_annotations(reviewed, tmp_path):
    main(["export", str(reviewed), str(tmp_path / "a.csv"), "--include", "proposed"])
    main(["export", str(tmp_path / "a.csv"), str(tmp_path / "a.eaf")])
    main(["export", str(reviewed), str(tmp_path / "b.eaf"), "--include", "proposed"])
    for name, expected in (("a.eaf", {"MD": 3}), ("b.eaf", {"MD": 3, "MD (proposed)": 1})):
        assert {tier.name: len(tier.annotations) for tier in read_eaf(tmp_path / name).tiers} == expected


@pytest.mark.parametrize("words", [["out.xyz"], ["doc.eaf"], ["out.csv", "--tier", "Nope"], ["missing/out.csv"]])
def test_a_refused_export_is_one_line_and_writes_nothing(reviewed, tmp_path, capsys, words):
    before = sorted(tmp_path.iterdir())
    assert main(["export", str(reviewed), str(tmp_path / words[0]), *words[1:]]) == 1
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert sorted(tmp_path.iterdir()) == before
