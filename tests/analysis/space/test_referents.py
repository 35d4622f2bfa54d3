import csv

import pympi
import pytest

from app.analysis.signers.roster import store_signers
from app.analysis.signers.signer import Signer
from app.analysis.space.store import edit_space, transcription_of
from app.cli.main import main
from app.formats.project.project import Project
from signing_space.editing import Moment
from signing_space.entities import ReferentType
from signing_space.mentions import mentions_of


def tell_story(document):
    store_signers(document, [Signer("1", "Zoé"), Signer("2", "Max")])
    for start_ms, signer, change in [
        (1000, "1", lambda editor: editor.create("Marie", ReferentType.PERSON, (-0.4, 0, 0.3), depth_seen=False)),
        (2000, "1", lambda editor: editor.activate("e1")),
        (2200, "2", lambda editor: editor.activate("e1")),
        (4000, "2", lambda editor: editor.create("Paul", ReferentType.PERSON, (0.4, 0.3, 0.3))),
        (5000, "1", lambda editor: editor.create_action("voir", "e1", "e2")),
        (5500, "1", lambda editor: editor.deactivate("e2")),
        (6000, "1", lambda editor: editor.activate("e2")),
    ]:
        edit_space(document, Moment(start_ms, start_ms + 400, signer), "", change)


@pytest.fixture
def story(tmp_path):
    with Project.create(tmp_path / "story.eaf") as project:
        tell_story(project.document)
        project.save()
    return project.path


def table(capsys, *arguments):
    assert main(["stats", *map(str, arguments)]) == 0
    return list(csv.reader(capsys.readouterr().out.splitlines()))[1:]


def test_a_pause_or_a_deactivation_makes_a_return(story):
    with Project.open(story) as project:
        mentions = mentions_of(transcription_of(project.document))
    assert [(each.referent.label, each.activation, each.pause_ms) for each in mentions] == [
        ("Marie", "first", None),
        ("Marie", "continued", 600),
        ("Marie", "continued", 0),
        ("Paul", "first", None),
        ("Marie", "return", 2400),
        ("Paul", "continued", 600),
        ("Paul", "return", 600),
    ]


def test_a_corpus_is_counted_from_its_eaf_files(story, capsys):
    story.with_name("copy.eaf").write_bytes(story.read_bytes())
    rows = table(capsys, story.parent, "--csv", "referents")
    assert [row[1:] for row in rows[:4]] == [row[1:] for row in rows[4:]]
    assert rows[0] == ["copy.eaf", "Marie", "person", "Zoé", "3", "1", "1", "1"]
    assert table(capsys, story, "--csv", "referents", "--pause-ms", 3000)[0][4:] == ["3", "1", "2", "0"]
    assert [row[1:] for row in table(capsys, story, "--csv", "loci")] == [
        ["Zoé", "1", "2", "", "1", "4"],
        ["Max", "5", "3", "2", "1", "3"],
    ]
    assert table(capsys, story, "--csv", "mentions")[2][5:10] == ["Max", "activate", "continued", "0", "Zoé"]


def test_a_document_that_cannot_be_read_is_named_and_the_others_count(story, capsys):
    story.with_name("bad.eaf").write_text("not XML", encoding="utf-8")
    assert main(["stats", str(story.parent), "--csv", "referents"]) == 1
    out, err = capsys.readouterr()
    assert "bad.eaf" in err and "Marie" in out


def test_each_referent_gets_a_tier_in_a_copy(story):
    target, content = story.with_name("out.eaf"), story.read_bytes()
    assert main(["export", str(story), str(target), "--referents"]) == 0
    eaf = pympi.Elan.Eaf(target)
    assert [row[:3] for row in eaf.get_annotation_data_for_tier("Referent – Marie – activation")] == [
        (1000, 1400, "new"),
        (2000, 2200, "giv-active"),
        (2200, 2600, "giv-active"),
        (5000, 5400, "giv-inactive"),
    ]
    assert [row[2] for row in eaf.get_annotation_data_for_tier("Referent – Paul – signer")] == ["Max", "Zoé", "Zoé"]
    assert main(["export", str(story), str(story), "--referents"]) != 0 and story.read_bytes() == content
