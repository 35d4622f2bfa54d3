import json
import os
import shutil
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.formats.eaf.ecv import read_ecv
from app.formats.lexicon import changes, edits
from app.formats.lexicon import folder as folder_module
from app.formats.lexicon.changes import Example, LexiconChange, joined, stating
from app.formats.lexicon.entries import Entry
from app.formats.lexicon.folder import LexiconFolder, find_lexicon
from app.formats.lexicon.lexicon import Lexicon, Source
from resources.messages import UserError

STORED = Path(__file__).with_name("version_1.signlex")


@pytest.fixture
def anne(tmp_path):
    folder = LexiconFolder.open(tmp_path / "anne" / "team.signlex", create=True)
    add(folder, Entry("MAISON", ("maison",), "toit"))
    return folder


@pytest.fixture
def bob(anne, tmp_path):
    """With his own copy of a synced folder."""
    return LexiconFolder.open(shutil.copytree(anne.path, tmp_path / "bob" / "team.signlex"))


def add(folder, *entries):
    return folder.commit(edits.addition(folder.lexicon, entries))


def revise(folder, gloss, **texts):
    entry = folder.lexicon.entry(gloss)
    return folder.commit(edits.revision(folder.lexicon, entry, replace(entry, **texts)))


def rename(folder, old, new):
    return folder.commit(edits.renaming(folder.lexicon, folder.lexicon.entry(old), new))


def synced(first, second):
    for source, target in ((first, second), (second, first)):
        shutil.copytree(source.path / "changes", target.path / "changes", dirs_exist_ok=True)
    assert first.commit(LexiconChange()).entries == second.commit(LexiconChange()).entries
    return first.lexicon


def glosses(lexicon):
    return [entry.gloss for entry in lexicon.entries]


def in_ecv(folder):
    return [term.value for term in read_ecv(folder.ecv_path)["team"].terms]


def occurrence(gloss, start=0):
    return stating([(Example("../a.eaf", "Gloss", gloss, "A", "../a.mp4", start, start + 400), np.int8([start, 2]))], 1)


def test_version_1_opens_whole():
    folder = LexiconFolder.open(STORED)
    lexicon = folder.lexicon
    assert glosses(lexicon) == ["ÉCOLE", "MAISON", "PT:là"] and not folder.problems
    school, house, pointing = lexicon.entries
    assert (school.translations, school.note, school.fields) == (("école", "classe"), "Paris", {"Forme": "plate"})
    assert (school.cve_id, pointing.kind) == ("4661", "pointing")
    assert set(house.former_glosses) == {"MAISN", "FOYER"} and lexicon.entry("FOYER") is house
    (number,) = lexicon.examples_of("MAISON")
    assert lexicon.example(number) == Example(
        "../a.eaf", "Glose", "MAISN", "S1", "../a.mp4", 1000, 1400, 40, 90, 1, 2, (1, 2, 30, 40)
    )
    assert lexicon.description(number, 1).tolist() == [3, -4, 5] and lexicon.description(number, 2) is None
    assert lexicon.source("../a.eaf") == Source(("Glose",), 1700000000000, 1234) and len(lexicon.rows) == 1


def test_two_people_who_edit_one_entry_at_once_both_keep_what_they_wrote(anne, bob):
    revise(anne, "MAISON", note="deux mains", translations=("maison", "foyer"))
    revise(bob, "MAISON", note="Toulouse", translations=("logis",), fields={"Forme": "plate"})
    add(anne, Entry("CHAT", ("chat",)))
    add(bob, Entry("CHAT", ("matou",)), Entry("VÉLO"))
    cat, house, _ = synced(anne, bob).entries
    assert set(cat.translations) == {"chat", "matou"} and set(house.translations) == {"foyer", "logis"}
    assert set(house.note.split("\n")) == {"deux mains", "Toulouse"} and house.fields == {"Forme": "plate"}
    assert in_ecv(anne) == in_ecv(bob) == ["CHAT", "MAISON", "VÉLO"]
    assert revise(anne, "MAISON", note="une").entry("MAISON").note == "une"


def test_what_is_added_under_the_old_gloss_follows_a_renaming_or_a_merge(anne, bob):
    cve_id = anne.lexicon.entry("MAISON").cve_id
    rename(anne, "MAISON", "MAISON-1")
    revise(bob, "MAISON", kind="directional")
    bob.commit(occurrence("MAISON"))
    (entry,) = synced(anne, bob).entries
    assert (entry.gloss, entry.cve_id, entry.kind, anne.lexicon.counts[0]) == ("MAISON-1", cve_id, "directional", 1)

    add(anne, Entry("FOYER", ("foyer",)))
    synced(anne, bob)
    rename(anne, "FOYER", "MAISON-1")
    rename(bob, "MAISON-1", "FOYER")
    (entry,) = synced(anne, bob).entries
    assert set(entry.translations) == {"maison", "foyer"} and in_ecv(anne) == [entry.gloss]


def test_a_former_gloss_can_name_a_new_entry_and_imported_ids_stay_apart(anne, bob):
    rename(anne, "MAISON", "MAISON-1")
    anne.commit(edits.new_entry(anne.lexicon, "MAISON"))
    add(anne, Entry("UN", cve_id="cveid0"))
    add(bob, Entry("DEUX", cve_id="cveid0"))
    lexicon = synced(anne, bob)
    assert glosses(lexicon) == ["DEUX", "MAISON", "MAISON-1", "UN"] and not lexicon.entry("MAISON").translations
    assert len({entry.cve_id for entry in lexicon.entries}) == 4


def test_people_on_one_share_lose_nothing(anne):
    def work(name):
        own = LexiconFolder.open(anne.path)
        for number in range(8):
            add(own, Entry(f"{name}{number}"))

    threads = [threading.Thread(target=work, args=name) for name in "AB"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(anne.commit(LexiconChange()).entries) == len(in_ecv(anne)) == 17


def test_a_file_that_is_half_copied_is_named_and_read_once_whole(anne, bob):
    before = set(os.listdir(anne.path / "changes"))
    anne.commit(occurrence("CHAT"))
    (name,) = set(os.listdir(anne.path / "changes")) - before
    whole, arriving = (anne.path / "changes" / name).read_bytes(), bob.path / "changes" / name
    shutil.copy(anne.ecv_path, bob.ecv_path)
    flipped = whole.replace(b"\x00\x02PK", b"\x00\x03PK")  # in the description
    assert flipped != whole
    for content in (b"", whole[: len(whole) // 2], bytes(len(whole)), flipped):
        arriving.write_bytes(content)
        assert glosses(add(bob, Entry("VÉLO"))) == ["MAISON", "VÉLO"]
        assert name in bob.problems[0] and "damaged, or still being copied" in bob.problems[0]
        assert arriving.read_bytes() == content and "CHAT" in in_ecv(bob)
    arriving.write_bytes(whole)
    shutil.copy(arriving, arriving.with_name(f"{arriving.stem} (conflicted copy).zip"))
    assert bob.refresh() and not bob.problems and bob.lexicon.counts.tolist() == [1, 0, 0]


def test_an_example_stated_by_two_people_is_one_and_its_entry_goes_with_it(anne, bob):
    anne.commit(occurrence("CHAT"))
    bob.commit(occurrence("CHAT"))
    lexicon = synced(anne, bob)
    assert len(lexicon.rows) == 1 and in_ecv(anne) == ["CHAT", "MAISON"]
    removal = edits.example_removal(lexicon, [0])
    assert glosses(anne.commit(removal)) == in_ecv(anne) == ["MAISON"]
    assert anne.commit(edits.inverse(lexicon, removal, 1)).description(0, 1).tolist() == [0, 2]


def test_small_files_are_packed_and_go_only_once_the_pack_has_had_time_to_travel(anne, monkeypatch):
    monkeypatch.setattr(folder_module, "MOST_SMALL_FILES", 4)
    for start in range(10):
        anne.commit(occurrence(f"S{start}", start))
    assert len(os.listdir(anne.path / "changes")) > 11 and len(anne.lexicon.changes) < 5
    for file in (anne.path / "changes").iterdir():
        os.utime(file, (0, 0))
    for start in range(10, 14):
        anne.commit(occurrence(f"S{start}", start))
    lexicon = LexiconFolder.open(anne.path).lexicon
    assert len(os.listdir(anne.path / "changes")) < 10 and lexicon.entry("MAISON").note == "toit"
    assert lexicon.descriptions(np.arange(14))[:, 0].tolist() == lexicon.rows["start"].tolist() == list(range(14))


def test_a_newer_lexicon_or_another_folder_is_refused_and_left_alone(anne, bob, tmp_path, monkeypatch):
    (anne.path / "lexicon.json").write_text(json.dumps({"signloom_lexicon": 2}))
    with monkeypatch.context() as newer:
        newer.setattr(changes, "VERSION", 2)
        changes.write_change(LexiconChange(), bob.path / "changes" / "new.zip")
    files = sorted(tmp_path.rglob("*"))
    for folder in (anne, bob):
        with pytest.raises(UserError, match="newer Signloom"):
            add(folder, Entry("CHAT"))
    with pytest.raises(UserError, match="exists and is not a lexicon"):
        LexiconFolder.open(tmp_path, create=True)
    assert sorted(tmp_path.rglob("*")) == files


def test_the_heading_and_the_ecv_can_be_lost(anne):
    (anne.path / "lexicon.json").write_text("{")
    anne.ecv_path.write_text("<CV_RES")
    folder = LexiconFolder.open(find_lexicon(anne.path.parent / "session 1" / "a.eaf"))
    assert (
        glosses(folder.commit(LexiconChange())) == in_ecv(folder) == ["MAISON"] and "lexicon.json" in folder.problems[0]
    )


@given(
    st.lists(st.tuples(st.integers(0, 3), st.sampled_from("ABC"), st.sampled_from("ABCD"), st.booleans())), st.randoms()
)
def test_changes_add_up_to_the_same_in_any_order_repeated_or_joined(steps, chance):
    made = [[], []]
    for kind, gloss, other, who in steps:
        lexicon = Lexicon(Path("team.signlex"), made[who])
        entry = lexicon.entry(gloss)
        if kind == 0 and entry and entry.gloss != other:
            made[who].append(edits.renaming(lexicon, entry, other))
        else:
            made[who].append(occurrence(gloss) if kind == 1 else edits.addition(lexicon, [Entry(gloss, (other,))]))
    everything = [*made[0], *made[1]]
    whole = Lexicon(Path("team.signlex"), everything)
    assert Lexicon(whole.path, chance.sample(everything * 2, 2 * len(everything))).entries == whole.entries
    assert Lexicon(whole.path, [joined(everything)]).entries == whole.entries
    assert len(set(glosses(whole))) == len({entry.cve_id for entry in whole.entries}) == len(whole.entries)
    translations = {each for entry in whole.entries for each in entry.translations}
    assert {other for kind, _, other, _ in steps if kind > 1} <= translations
    assert all(whole.entry(gloss) for _, gloss, _, _ in steps)
