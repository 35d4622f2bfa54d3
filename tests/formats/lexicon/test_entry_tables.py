from pathlib import Path

import pytest

from app.formats.lexicon.edits import addition
from app.formats.lexicon.entries import Entry
from app.formats.lexicon.lexicon import Lexicon
from app.formats.lexicon.tables import entries_csv, read_entry_table
from app.formats.lexicon.vocabulary import entries_in_ecv, update_ecv
from resources.messages import UserError

EMPTY = Lexicon(Path("team.signlex"))


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "table.csv").write_text(text, encoding)
    return read_entry_table(tmp_path / "table.csv")


def test_signbanks_export(tmp_path):
    (entry,) = read(
        tmp_path,
        "Signbank ID,Lemma ID Gloss (French),Annotation ID Gloss (French),Senses (French),Handedness,Location,Notes\n"
        '12.0,CHAT,CHAT-A,"1. chat (animal; félin) | 2. matou",2s,-,Vu à Lyon\n',
    ).entries
    fields = {"Lemma ID Gloss (French)": "CHAT", "Handedness": "2s"}
    assert entry == Entry("CHAT-A", ("chat (animal; félin)", "matou"), "Vu à Lyon", fields, cve_id="12")


def test_a_french_spreadsheet_with_a_title_and_videos(tmp_path):
    text = "Gloses;;\n\nID-Glose;Traduction;Vidéo\n E\u0301COLE ;école, classe;clips\\1.mp4\n;perdu;\nNON\n"
    table = read(tmp_path, text, "utf-16")
    assert table.entries == [Entry("ÉCOLE", ("école", "classe")), Entry("NON")]
    assert table.videos == [("ÉCOLE", tmp_path / "clips" / "1.mp4")] and "line 5" in table.notes[0]


@pytest.mark.parametrize(
    ("text", "cause"), [("a,b\nc,d\n", "no column is headed"), ("gloss,note\nA,b\nC,d,e\nF,g\n", "line 3.*more cells")]
)
def test_a_table_that_would_be_misread_is_refused(tmp_path, text, cause):
    with pytest.raises(UserError, match=cause):
        read(tmp_path, text)


def test_what_is_exported_comes_back_and_adds_nothing(tmp_path):
    entries = [Entry("=AVOIR", ("a, b", "c"), "un\ndeux", {"Forme": "-1"}, "directional", "7"), Entry("PT:là", ("là",))]
    lexicon = EMPTY.with_changes(addition(EMPTY, entries))
    exported = read(tmp_path, entries_csv(lexicon).decode()).entries
    assert exported[0] == entries[0] and not addition(lexicon, exported)
    update_ecv(lexicon, tmp_path / "team.ecv")
    assert entries_in_ecv(tmp_path / "team.ecv")[0] == Entry("=AVOIR", ("a, b", "c"), cve_id="7")
