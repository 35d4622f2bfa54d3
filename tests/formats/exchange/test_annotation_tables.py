"""No column, row or unit is dropped or reinterpreted in silence."""

import pytest

from app.cli.main import main
from app.formats.exchange.convert import read_listing
from app.formats.exchange.listing import ReadOptions
from app.formats.io.text import AmbiguousInput
from resources.messages import UserError


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "in.csv").write_text(content, encoding="utf-8")
        listing = read_listing(tmp_path / "in.csv", ReadOptions(**options))
        return [(e.tier, e.start, e.end, e.value) for e in listing.entries], " ".join(listing.notes)

    return read


@pytest.mark.parametrize(
    ("headings", "times", "options"),
    [
        ("start_frame;end_frame", "1800;1950", {"frame_rate": 25}),
        ("Image de début;Image de fin", "3600;3900", {"frame_rate": 50}),
        ("start (25 fps);end (25 fps)", "1800;1950", {}),
        ("Begin Time - PAL;End Time - PAL", "00:01:12:00;00:01:18:00", {}),
        ("Début (minutes);Fin (minutes)", "1,2;1,3", {}),
        ("Début (mm.ss);Fin (mm.ss)", "1.12;1.18", {}),
        ("start (mm:ss);end (mm:ss)", "1:12;1:18", {}),
        ("start (µs);end (µs)", "72000000;78000000", {}),
        ("start;end", "1.12;1.18", {"time_unit": "mm.ss"}),
        ("start (s);duration (ms)", "72;6000", {}),
        ("start_frame;end_frame;start_ms;end_ms", "1800;1950;72000;78000", {}),
        ("Von (min);Bis (min)", "1,2;1,3", {}),
    ],
)
def test_units(read, headings, times, options):
    assert read(f"tier;{headings};gloss\nMG;{times};X\n", **options)[0] == [("MG", 72000, 78000, "X")]


def test_drop_frame_timecodes_keep_time(read):
    found, _ = read("Begin Time - NTSC\tEnd Time - NTSC\tMG\n00:01:00:02\t00:10:00:00\tX\n")
    assert found == [("MG", 60060, 599999, "X")]


def test_a_start_does_not_take_the_unit_of_a_duration_that_it_plainly_lacks(read):
    found, notes = read("tier,start,duration_ms,gloss\nMG,2.5,310,X\nMG,71,520,Y\n")
    assert found == [("MG", 2500, 2810, "X"), ("MG", 71000, 71520, "Y")] and "start: the times were read in s" in notes
    assert read("tier,start,duration_ms,gloss\nMG,2500,310,X\n")[0] == [("MG", 2500, 2810, "X")]


@pytest.mark.parametrize(
    ("content", "option"),
    [
        ("tier,onset_frame,offset_frame,gloss\nMG,10,30,X\n", "frame_rate"),
        ("tier,start,duration_ms,gloss\nMG,2,310,X\nMG,4,520,Y\n", "time_unit"),
        ("tier,start (s),duration,gloss\nMG,2.5,310,X\nMG,4,520,Y\n", "time_unit"),
        ("Inicio\tFinal\tCabeza\tCejas\n300\t900\tsí\t\n", "time_unit"),
        ("Spur,Von,Bis,Wert\nMG,10,30,X\n", "time_unit"),
        ("file,start_ms,end_ms,gloss\na.mp4,1,2,X\nb.mp4,3,4,Y\n", "recording"),
        ("MG\t00:00:01:28\t00:00:02:03\tX\n", "frame_rate"),
        ("MG\tS\t1300.0\t1700.0\t400.0\tX\n", "time_unit"),
        ("MG\tS\t1,300\t1,700\t400\tX\nMG\tS\t2,000\t3,500\t1,500\tY\n", "column"),
    ],
)
def test_what_cannot_be_told_is_asked_with_its_option(read, content, option):
    with pytest.raises(AmbiguousInput, match="--" + option.replace("_", "-")) as caught:
        read(content)
    assert caught.value.option == option


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("start_ms,end_ms,gloss,text\n1,2,X,y\n", {"gloss": "X", "text": "y"}),
        ("tier,start_ms,end_ms,gloss,text\nMG,1,2,X,y\n", {"MG": "X", "MG text": "y"}),
        (
            "Begin Time - msec\tEnd Time - msec\tEnd\tStart\tStatus\n1\t2\ta\t7\tc\n",
            {"End": "a", "Start": "7", "Status": "c"},
        ),
        ("Begin Time - msec\tEnd Time - msec\t手\tΧέρι\t手\n1\t2\ta\tb\tc\n", {"手": "a", "Χέρι": "b", "手-2": "c"}),
        ("Inicio - msec\tFinal - msec\tCabeza\tCejas\tArchivo\n1\t2\ta\tb\tx.eaf\n", {"Cabeza": "a", "Cejas": "b"}),
        ("speaker,tier,start_ms,end_ms,value\nLéa,MG,1,2,X\nTom,MG,1,2,Y\n", {"MG Léa": "X", "MG Tom": "Y"}),
        ("signer,start_ms,end_ms,MD,MG\nLéa,1,2,X,\nTom,1,2,Y,Z\n", {"MD Léa": "X", "MD Tom": "Y", "MG": "Z"}),
    ],
)
def test_each_column_and_each_person_has_a_tier(read, content, expected):
    assert read(content)[0] == [(tier, 1, 2, value) for tier, value in expected.items()]


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("tier,start_ms,end_ms,value,Заметка,\nMG,100,900,X,a,b\n", "not read: Заметка, 6."),
        ("tier,start_ms,end_ms,duration_ms,value\nMG,100,900,5,X\n", "not read: duration_ms."),
        ("tier,start_ms,end_ms,value,statut\nMG,100,900,X,à revoir\n", "not read: statut."),
        ("MG\tS1\tZoé\t100\t900\t800\tX\tsûr\n", "not read: 3, 8."),
        ('"Récit" 2\n\ntier,start_ms,end_ms,value\n# vu\nMG,100,900,X\nTotal,,,\n', "not read: 1, 4, 6."),
        ("Récit\nMG\t100\t900\tX\n", "not read: 1."),
        ("start_ms,end_ms,MG,MD\n100,900,X,\n950,990,,\n", "not read: 3."),
        ("tier,start,end,value\nMG,0.1,0.9,X\n", "read in s."),
        ("Spur,Von,Bis,Wert\nMG,100,900,X\n", "read in ms."),
    ],
)
def test_what_is_left_out_or_guessed_is_named(read, content, note):
    found, notes = read(content)
    assert found == [("MG", 100, 900, "X")] and note in notes


def test_accents_stored_apart_make_no_second_tier(read):
    found, _ = read("tier,start_ms,end_ms,value\nTe\u0302te,1,2,E\u0301\nTête,3,4,É\n")
    assert found == [("Tête", 1, 2, "É"), ("Tête", 3, 4, "É")]


def test_tiers_that_differ_by_a_slip_are_pointed_out(read):
    assert read("tier,start_ms,end_ms,value\nMG,1,2,A\nMD,1,2,A\nmg.,3,4,B\n")[1].endswith("differ: MG, mg..")


def test_a_misspelt_status_is_an_error(read):
    with pytest.raises(UserError, match=r"line 3.*not a status"):
        read("start_ms,end_ms,value,status\n1,2,A,manual\n3,4,B,proposd\n")


def test_french_statuses(tmp_path):
    (tmp_path / "a.csv").write_text("début_s;fin_s;glose;statut\n1;2;A;Validée\n3;4;B;proposé\n", encoding="utf-8")
    assert [entry.status for entry in read_listing(tmp_path / "a.csv").entries] == ["accepted", "proposed"]


@pytest.mark.parametrize(
    "rows",
    [
        [("MG", '"oh'), ("MG", "LÀ"), ("MG", 'là"'), ("MG", "X")],
        [("MG", '"oh"'), ("MG", "X")],
        [("Start", "stop"), ("MG", "X")],
        [("MG", "X"), ("Début", "fin"), ("MG", "Y")],
    ],
)
def test_no_row_of_elan_s_text_vanishes(read, rows):
    truth = [(tier, 1000 * n + 900, 1000 * n + 1300, value) for n, (tier, value) in enumerate(rows)]
    assert read("".join(f"{tier}\tS\t{start}\t{end}\t400\t{value}\n" for tier, start, end, value in truth)) == (
        truth,
        "",
    )


@pytest.mark.parametrize("bad", ["MG\tS\t\t700\t\tX", "MG\tS\t?\t?\t?\tX", "MG\tS\t\t\t\tX"])
@pytest.mark.parametrize("line", [1, 2, 3])
def test_a_row_without_its_times_is_an_error_for_its_line(read, bad, line):
    rows = ["MG\tS\t1000\t1400\t400\tA", "MG\tS\t2000\t2400\t400\tB"]
    rows.insert(line - 1, bad)
    with pytest.raises(UserError, match=f"line {line}:"):
        read("\n".join(rows))


@pytest.mark.parametrize(
    "times",
    [
        ("1.2E+03\t1600\t400", "2.0E+03\t2520\t520"),
        ("1200\t400", "2000\t520"),
        ("00:00:01.200\t1200\t00:00:00.400\t400", "00:00:02.000\t2000\t00:00:00.520\t520"),
        ("00:00:01:05\t00:00:01:15", "00:00:02:00\t00:00:02:13"),
        ("1200\t00:00:01:05\t1600\t00:00:01:15", "2000\t00:00:02:00\t2520\t00:00:02:13"),
        (
            "0:01.200\t1.2\t1200\t00:00:01:10\t0:01.600\t1.6\t1600\t00:00:01:30\t0:00.400\t0.4\t400\t00:00:00:20",
            "0:02.000\t2.0\t2000\t00:00:02:00\t0:02.520\t2.52\t2520\t00:00:02:26\t0:00.520\t0.52\t520\t00:00:00:26",
        ),
    ],
)
def test_elan_s_other_choices_of_times(read, times):
    found, notes = read(f"MG\tS\t{times[0]}\tA\nMG\tS\t{times[1]}\tB\n")
    assert found == [("MG", 1200, 1600, "A"), ("MG", 2000, 2520, "B")] and "not read" not in notes


def test_the_command_line_sets_all_that_the_dialog_does(tmp_path, capsys):
    source, target = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_bytes("Опыт\nслово:кто:до:от:где\nДА:MG:40:10:b\nНЕТ:MG:90:50:a\n".encode("cp1251"))
    words = ["export", str(source), str(target), "--encoding", "cp1251", "--separator", ":", "--header-row", "2"]
    for choice in ("слово=value", "2=tier", "до=end:frames", "4=start:frames", "где=recording"):
        words += ["--column", choice]
    for option, value in (("--recording", "a"), ("--frame-rate", "50")):
        assert main(words) == 1 and option in capsys.readouterr().err and not target.exists()
        words += [option, value]
    assert main(words) == 0
    assert target.read_text(encoding="utf-8").splitlines()[1:] == ["MG,1000,1800,НЕТ,manual,,,"]
    assert "1 row of another recording was left out" in capsys.readouterr().err


def test_a_comparison_also_names_what_it_did_not_read(tmp_path, capsys):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text("tier,start_ms,end_ms,value,remark\nMG,100,900,X,sure\n")
    assert main(["agree", str(tmp_path / "a.csv"), str(tmp_path / "b.csv")]) == 0
    assert "b.csv: These columns were not read: remark." in capsys.readouterr().err
