import os
import subprocess
import sys

import pytest

from app.analysis.corpus.changes import running
from app.analysis.corpus.changes.editing import CorpusEdit, CorpusUndo
from app.analysis.corpus.changes.records import interrupted_changes, recorded_changes
from app.analysis.corpus.changes.replacing import Replacement
from app.analysis.corpus.search import Filter
from app.cli.main import main
from app.cli.terminal import with_status
from app.document import Status, Term, Vocabulary
from app.document.edits.annotations import add_annotation, delete_annotation, set_value
from app.document.edits.review import reject_proposal, set_proposal_value
from app.document.edits.tiers import add_tier
from app.document.edits.vocabularies import set_vocabulary
from app.formats.eaf.files import read_eaf
from app.formats.project.project import Project
from tests.analysis.corpus.sample import write_document, write_reviewed

SIGNS = [(0, 400, "ÉCOLE"), (500, 900, "petite école"), (1000, 1400, "MAISON")]


def finished(steps):
    return with_status("", steps)


def files(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


def values(path, tier="MD"):
    return [each.value for each in read_eaf(path).tier(tier).annotations]


def previewed(folder, text="ecole", replacement="LYCÉE", match="contains", **options):
    change, paths = finished(Replacement(Filter(text, match), replacement, **options).plan(folder))
    return change, finished(running.preview(change, paths))


def undone(folder):
    record = recorded_changes(folder)[0]
    previews = finished(running.preview(undo := CorpusUndo(record), record.documents))
    finished(running.carry_out(undo, previews))
    return previews


@pytest.fixture
def corpus(tmp_path):
    for name in "abc":
        path = write_document(tmp_path / f"{name}.eaf", {"MD": SIGNS})
        path.with_suffix(".signloom").unlink()
        path.write_bytes(path.read_bytes().replace(b"    ", b"\t"))  # as another program would write it
    return tmp_path


def test_a_preview_writes_nothing_and_one_undo_gives_the_very_files_back(corpus):
    before = files(corpus)
    change, previews = previewed(corpus)
    assert files(corpus) == before
    assert [each[:4] for each in previews[0].differences] == [
        ("MD", "ÉCOLE", "LYCÉE", 0),
        ("MD", "petite école", "petite LYCÉE", 500),
    ]
    previews[1].declined = {previews[1].differences[0]}
    previews[2].declined = set(previews[2].differences)
    finished(running.carry_out(change, previews))
    assert values(corpus / "a.eaf") == ["LYCÉE", "petite LYCÉE", "MAISON"]
    assert values(corpus / "b.eaf") == ["ÉCOLE", "petite LYCÉE", "MAISON"]
    assert files(corpus).keys() == before.keys() and files(corpus)["c.eaf"] == before["c.eaf"]
    undone(corpus)
    assert files(corpus) == before and not recorded_changes(corpus)


def test_documents_in_use_protected_or_unreadable_are_left_and_can_be_tried_again(corpus):
    (corpus / "b.eaf").chmod(0o444)
    (corpus / "d.eaf").write_text("<ANNOTATION_DOC")
    with Project.open(corpus / "a.eaf"):
        change, previews = previewed(corpus)
        finished(running.carry_out(change, previews))
    assert [each.is_done for each in previews] == [False, False, True, False]
    assert "another Signloom" in previews[0].obstacle and "protected" in previews[1].obstacle and previews[3].obstacle
    (corpus / "b.eaf").chmod(0o644)
    finished(running.carry_out(change, previews))
    assert [each.is_done for each in previews] == [True, True, True, False]
    assert [len(record.documents) for record in recorded_changes(corpus)] == [3]


def test_only_what_was_previewed_is_done_and_unsaved_edits_are_kept(corpus):
    change, previews = previewed(corpus)
    for name, value in (("a", "AUTRE ÉCOLE"), ("b", "CHAT"), ("c", "CHIEN")):
        project = Project.open(corpus / f"{name}.eaf")
        add_annotation(project.document, "MD", 2000, 2400, value)
        if name != "c":
            project.save()
        project.close(keep_unsaved=name == "c")
    finished(running.carry_out(change, previews))
    assert "since the preview" in previews[0].obstacle and values(corpus / "a.eaf")[0] == "ÉCOLE"
    assert values(corpus / "b.eaf") == ["LYCÉE", "petite LYCÉE", "MAISON", "CHAT"]
    assert "never saved" in previews[2].obstacle
    with Project.open(corpus / "c.eaf") as project:
        assert project.recovery.edits == 1
        project.discard_recovery()


def test_undo_keeps_later_work_even_when_ids_were_renumbered(corpus):
    finished(running.carry_out(*previewed(corpus)))
    with Project.open(corpus / "a.eaf") as project:
        set_value(project.document, project.document.tier("MD").annotations[0].id, "COLLÈGE")
        add_annotation(project.document, "MD", 2000, 2400, "LYCÉE")
        project.save()
    other = corpus / "b.eaf"
    other.write_text(other.read_text("utf-8").replace('"a1"', '"a9"').replace('"a3"', '"a1"'), "utf-8")
    previews = undone(corpus)
    assert values(corpus / "a.eaf") == ["COLLÈGE", "petite école", "MAISON", "LYCÉE"]
    assert previews[0].remarks == ["1 annotation was edited since, and stays as it is."]
    assert values(other) == [value for *_, value in SIGNS]


def test_the_review_stays_in_step_through_a_change_and_its_undo(tmp_path):
    path = write_reviewed(tmp_path / "a.eaf")
    with Project.open(path) as project:
        set_proposal_value(project.document, project.document.next_pending().id, "A")
        project.save()
        links = [each.annotation_id for each in project.document.proposals()]
    finished(running.carry_out(*previewed(tmp_path, "a", "B", "exact", in_proposals=True)))
    with Project.open(path) as project:
        assert project.working.journal.saved.eaf_digest == project.eaf.digest
        assert project.document.next_pending().value == values(path)[0] == "B"
        reject_proposal(project.document, project.document.next_pending().id)
        project.save()
    undone(tmp_path)
    with Project.open(path) as project:
        assert project.working.journal.saved.eaf_digest == project.eaf.digest and not project.warnings
        assert [each.annotation_id for each in project.document.proposals()] == links
        assert project.document.count_proposals(status=Status.REJECTED) == 2 and values(path)[0] == "A"


def test_any_edit_can_be_made_and_undone(corpus):
    def edit(document):
        delete_annotation(document, document.tier("MD").annotations[0].id)
        return []

    before, change = files(corpus), CorpusEdit("Delete", edit)
    finished(running.carry_out(change, finished(running.preview(change, [corpus / "a.eaf"]))))
    assert len(values(corpus / "a.eaf")) == 2
    assert undone(corpus)[0].remarks == [] and files(corpus) == before


def test_entries_are_respelt_or_merged_and_come_back_after_later_work(tmp_path):
    with Project.create(path := tmp_path / "a.eaf") as project:
        document = project.document
        set_vocabulary(document, Vocabulary("signs", tuple(map(Term, ("CHAT", "CHAT.2", "CHIEN.2")))))
        add_tier(document, "MD", vocabulary="signs")
        for number, value in enumerate(("CHAT.2", "CHIEN.2")):
            add_annotation(document, "MD", number * 100, number * 100 + 50, value)
        project.save()
    assert previewed(tmp_path, ".2", "")[1][0].remarks == ["Not in the tier's vocabulary: CHIEN"]

    def spellings():
        saved = read_eaf(path)
        entries = {term.id: term.value for term in saved.vocabularies[0].terms}
        return sorted(entries.values()), [entries[each.cve_ref] for each in saved.tier("MD").annotations], values(path)

    finished(running.carry_out(*previewed(tmp_path, ".2", "", in_vocabularies=True)))
    assert spellings() == (["CHAT", "CHIEN"],) * 3
    with Project.open(path) as project:
        vocabulary = project.document.vocabularies[0]
        set_vocabulary(project.document, Vocabulary("signs", (*vocabulary.terms, Term("LOUP"))))
        project.save()
    undone(tmp_path)
    assert spellings() == (["CHAT", "CHAT.2", "CHIEN.2", "LOUP"], ["CHAT.2", "CHIEN.2"], ["CHAT.2", "CHIEN.2"])


KILLED = """
import os, sys
from app.cli.main import main
from resources import system
replace_file, seen = system.replace_file, []
def dying(source, target):
    seen.append(os.path.basename(target))
    if seen[-1] == sys.argv[2]:
        os._exit(9)
    replace_file(source, target)
system.replace_file = dying
main(["replace", sys.argv[1], "A", "B", "--whole", "--apply"])
"""


@pytest.mark.parametrize(("before_writing", "changed"), [("b.eaf", "BAA"), ("b.signloom", "BBA")])
def test_a_killed_run_leaves_whole_documents_and_can_be_undone(tmp_path, before_writing, changed):
    paths = [write_reviewed(tmp_path / f"{name}.eaf") for name in "abc"]
    before = [path.read_bytes() for path in paths]
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path, before_writing], env=os.environ).returncode == 9
    assert "".join(values(path)[0] for path in paths) == changed
    assert interrupted_changes() == recorded_changes(tmp_path) != []
    assert all(each.is_done for each in undone(tmp_path))
    assert [path.read_bytes() for path in paths] == before and not interrupted_changes()
    for path in paths:
        with Project.open(path) as project:
            assert project.recovery is None and project.document.count_proposals(status=Status.ACCEPTED) == 4


def test_the_commands_only_preview_until_told_to_apply(corpus, capsys):
    before = files(corpus)
    replace = ["replace", str(corpus), r"^(\w+) (ecole)$", "$2 $1", "--regex"]
    assert main(replace) == 0 and files(corpus) == before
    assert capsys.readouterr().out.splitlines()[0] == "a.eaf\tMD\t00:00:00.500\tpetite école\técole petite"
    assert main([*replace, "--apply"]) == 0 and values(corpus / "c.eaf")[1] == "école petite"
    assert "Done: 3 changes in 3 documents." in capsys.readouterr().err
    assert main(["undo", str(corpus), "--list"]) == 0 and "3 documents" in capsys.readouterr().out
    assert main(["undo", str(corpus)]) == 0 and files(corpus) != before
    assert main(["undo", str(corpus), "--apply"]) == 0 and files(corpus) == before
    assert main(["undo", str(corpus)]) == main(["replace", str(corpus), "(a)", "$2", "--regex"]) == 1


def test_a_document_that_elan_has_locked_is_left(corpus):
    (corpus / "~a.eaf.lock").write_text("2026-01-05T10:00:00+01:00\nuser\nhost\n")
    change, previews = previewed(corpus)
    finished(running.carry_out(change, previews))
    assert [each.is_done for each in previews] == [False, True, True] and "~a.eaf.lock" in previews[0].obstacle
