import csv

import pytest

from app.analysis.batch.recordings import find_recordings
from app.analysis.export.clips import CLIP_SUFFIXES, write_clip
from app.cli.main import main
from app.cli.terminal import with_status
from app.document import Constraint
from app.document.edits.annotations import add_annotation, add_child
from app.document.edits.tiers import add_tier
from app.formats.project.project import Project
from tests.analysis.corpus.sample import write_corpus, write_document, write_reviewed
from tests.trackers.video.numbered import Clip, number_on
from trackers.video.reader import VideoReader


def records(text):
    return list(csv.DictReader(text.splitlines()))


def test_values_are_counted_over_tiers_or_for_each(tmp_path, capsys):
    write_corpus(tmp_path)
    assert main(["search", str(tmp_path), "--by-value", "--limit", "2", "--csv", "-"]) == 0
    assert [list(row.values()) for row in records(capsys.readouterr().out)] == [
        ["PT:là", "A-MD", "2", "0.25", "2", "1", "300", "600"],
        ["raised", "A-Brows, B-Brows", "2", "0.25", "1", "2", "250", "500"],
    ]
    assert main(["stats", str(tmp_path), "--csv", "values"]) == 0
    shares = {(row["tier"], row["value"]): row["share"] for row in records(capsys.readouterr().out)}
    assert (shares["A-MD", "PT:là"], shares["B-Brows", "raised"], len(shares)) == ("0.3333", "1.0", 7)
    assert main(["search", str(tmp_path), "absent", "--by-value"]) == 0


def test_one_table_has_every_annotation_with_its_parent_and_names_what_is_missing(tmp_path, capsys):
    with Project.open(write_reviewed(write_corpus(tmp_path) / "reviewed.eaf")) as project:
        add_tier(project.document, "Class", "MD", Constraint.SYMBOLIC_ASSOCIATION, annotator="Chloé")
        add_child(project.document, project.document.tier("MD").at(7000).id, "Class", "verb")
        project.save()
    (tmp_path / "broken.eaf").write_text("<ANN")
    assert main(["table", str(tmp_path), "--out", str(tmp_path / "all.csv"), "--include", "proposed"]) == 1
    assert "broken.eaf" in capsys.readouterr().err
    rows = records((tmp_path / "all.csv").read_text("utf-8"))
    assert len(rows) == 8 + 7 + 1 and {row["file"] for row in rows} == {"one.eaf", "later/two.eaf", "reviewed.eaf"}
    child = next(row for row in rows if row["tier"] == "Class")
    assert (child["parent_value"], child["annotator"], child["duration_ms"]) == ("MISSED", "Chloé", "300")
    assert child["parent_id"] == next(row["id"] for row in rows if row["value"] == "MISSED")
    assert [row["id"] for row in rows if row["status"] == "proposed"] == [""]
    main(["table", str(tmp_path), "--out", str(tmp_path / "all.csv"), "--spreadsheet"])
    assert (tmp_path / "all.csv").read_text("utf-8").count("\ufeff") == 1


def test_each_hit_gets_its_own_frames_and_no_other_file_is_replaced(tmp_path, capsys):
    video = Clip("mp4", count=30).write(tmp_path, "a")
    write_document(tmp_path / "a.eaf", {"MD": [(400, 600, "A/B")], "MG": [(400, 520, "A/B")]}, video)
    write_document(tmp_path / "b.eaf", {"MD": [(0, 100, "A/B")]})
    (clips := tmp_path / "clips").mkdir()
    (clips / "a_A-B_400.mp4").write_text("mine")
    for _ in range(2):
        assert main(["search", str(tmp_path), "a/b", "--clips", str(clips), "--margin", "80"]) == 1
    assert "b.eaf: This document's video cannot be found." in capsys.readouterr().err
    names = {row["tier"]: row["clip"] for row in records((clips / "clips.csv").read_text("utf-8"))}
    assert names == {"MD": "a_A-B_400-2.mp4", "MG": "a_A-B_400-3.mp4"} and len(list(clips.iterdir())) == 4
    assert (clips / "a_A-B_400.mp4").read_text() == "mine"
    with VideoReader(clips / names["MD"]) as reader:
        assert [number_on(picture) for picture in reader.frames(0, reader.frame_count)] == list(range(8, 17))


@pytest.mark.parametrize("suffix", CLIP_SUFFIXES)
def test_a_clip_saved_in_the_corpus_is_no_new_recording(tmp_path, suffix):
    video = Clip("mp4", count=30).write(tmp_path, "recording")
    with_status("", write_clip(video, 0, 1200, clip := tmp_path / f"any name{suffix}"))
    said = []
    assert [each.source for each in with_status("", find_recordings([tmp_path], None, said.append))] == [video]
    assert clip.name in said[0] and [each.source for each in with_status("", find_recordings([clip], None))] == [clip]


def test_in_a_dialogue_each_clip_comes_from_the_video_of_the_code_in_its_tiers_name(tmp_path):
    videos = [
        Clip("mp4", count=5, size=size).write(tmp_path, name) for name, size in (("S01", (128, 96)), ("S02", (160, 96)))
    ]
    with Project.create(tmp_path / "a.eaf", videos) as project:
        for tier in ("S01-MD", "S02-MD"):
            add_tier(project.document, tier)
            add_annotation(project.document, tier, 0, 100, "OUI")
        project.save()
    assert main(["search", str(tmp_path), "--participant", "S02", "--clips", str(tmp_path / "clips")]) == 0
    (clip,) = (tmp_path / "clips").glob("*.mp4")
    with VideoReader(clip) as reader:
        assert reader.size == (160, 96)
