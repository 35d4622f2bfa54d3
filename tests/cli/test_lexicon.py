import csv
import shutil

import pytest

from app.analysis.lexicon import adding, comparing, following
from app.cli.main import main
from app.document.edits.annotations import set_value
from app.formats.eaf.ecv import read_ecv
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.lexicon.folder import LexiconFolder
from app.formats.project.project import Project
from tests.analysis.lexicon.recordings import SIGNS, TIER, signer_of, spans_of, write_recording
from trackers.hands import tracking


@pytest.fixture
def lexicon(tmp_path):
    return tmp_path / "team.signlex"


@pytest.fixture
def tracked(monkeypatch, tmp_path):
    """A tracker that knows the videos of `clip`. It lists its runs, and can be made to stop after some."""
    monkeypatch.setattr("app.analysis.lexicon.track_cache.cache_folder", lambda: tmp_path / "cache")

    class Tracker:
        def __init__(self):
            self.runs, self.signers, self.chunks_left = [], {}, 1000

        def clip(self, path, *glosses, seed=0):
            path.parent.mkdir(exist_ok=True)
            self.signers[path.stem] = signer_of(*glosses, seed=seed)
            self.signers[path.stem].write_video(path)
            return path

        def __call__(self, video, _settings, start=0, **_):
            self.runs.append((video.stem, start))
            tracks = self.signers[video.stem].tracks
            for first in range(start, len(tracks), 25):
                if (left := self.chunks_left) == 0:
                    raise KeyboardInterrupt
                self.chunks_left = left - 1
                yield tracks.cut(first, first + 25)

    monkeypatch.setattr(tracking, "track", tracker := Tracker())
    return tracker


def run(*words):
    return main(["lexicon", *map(str, words)])


def rows(path):
    return list(csv.reader(path.read_text("utf-8").splitlines()))


def counts(path):
    lexicon = LexiconFolder.open(path).lexicon
    return dict(zip((entry.gloss for entry in lexicon.entries), lexicon.counts.tolist(), strict=True))


def test_a_dictionary_is_added_resumed_searched_and_exported(tmp_path, lexicon, tracked, capsys):
    for gloss in ("CROISER", "DORMIR", "NON"):
        tracked.clip(tmp_path / "signs" / f"{gloss}.mp4", gloss)
    tracked.chunks_left = -(-len(signer_of("CROISER").tracks) // 25) + 1
    assert run("add", lexicon, tmp_path / "signs") == 130 and counts(lexicon) == {"CROISER": 1}
    tracked.chunks_left = 1000
    (tmp_path / "signs" / "CASSÉ.mp4").write_bytes(b"no video")
    assert run("add", lexicon, tmp_path / "signs") == 1 and "CASSÉ.mp4" in capsys.readouterr().err
    assert tracked.runs == [("CROISER", 0), ("DORMIR", 0), ("DORMIR", 25), ("NON", 0)]

    query = tracked.clip(tmp_path / "q1.mp4", "DORMIR", seed=1)
    assert run("find", lexicon, query, "--out", tmp_path / "out") == 0
    heading, (start, end, *glosses) = rows(tmp_path / "out" / "q1.csv")
    assert heading == ["start_ms", "end_ms", "gloss_1", "gloss_2", "gloss_3", "gloss_4", "gloss_5"]
    assert glosses[0] == "DORMIR" and glosses[3:] == ["", ""] and int(start) < int(end)

    (tmp_path / "words.csv").write_text("Glose;Traduction\nNON;non, pas\nOUI;oui\n")
    assert run("add", lexicon, tmp_path / "words.csv") == run("export", lexicon, tmp_path / "out.ecv") == 0
    assert read_ecv(tmp_path / "out.ecv")["team"].find("NON").description == "non; pas"
    assert run("export", lexicon, tmp_path / "out.csv") == 0 and run("export", lexicon, tmp_path / "out.pdf") == 1
    assert [(row[0], row[5]) for row in rows(tmp_path / "out.csv")[-2:]] == [("NON", "1"), ("OUI", "0")]


def test_documents_are_added_unchanged_and_their_signs_found_without_their_values(tmp_path, lexicon):
    first = write_recording(tmp_path, "a", *SIGNS)
    second = write_recording(tmp_path / "new", "b", "NON", "ROND", values=["ROND", "FAUX"], seed=1)
    saved = first.read_bytes()
    assert run("add", lexicon, first, "--tier", TIER) == 0 and first.read_bytes() == saved
    files = list((lexicon / "changes").iterdir())
    assert run("add", lexicon, first) == 0 and list((lexicon / "changes").iterdir()) == files
    assert run("add", lexicon, second) == run("find", lexicon, second, "--tier", TIER, "--out", tmp_path / "out") == 0
    truth = spans_of(signer_of("NON", "ROND", seed=1))
    found = rows(tmp_path / "out" / "b.csv")[1:]
    assert [row[:3] for row in found] == [list(map(str, each)) for each in truth] and "FAUX" not in found[1]


def test_a_further_tier_is_added_to_the_first_unless_it_is_to_be_the_only_one(tmp_path, lexicon):
    path = write_recording(tmp_path, "a", "NON", "ROND", values=["NON-1", "ROND"])
    assert run("add", lexicon, path, "--tier", "Translation") == run("add", lexicon, path, "--tier", TIER) == 0
    assert list(counts(lexicon)) == ["NON", "NON-1", "ROND"]
    assert run("add", lexicon, path, "--tier", TIER, "--only") == 0 and list(counts(lexicon)) == ["NON-1", "ROND"]


def test_a_missing_video_loses_nothing_and_edits_and_moves_are_followed(tmp_path, lexicon, tracked, capsys):
    path = write_recording(tmp_path, "a", "NON", "ROND")
    away = [shutil.move(path.with_suffix(each), tmp_path / f"away{each}.bak") for each in (".mp4", ".signloom")]
    assert run("add", lexicon, path) == 1 and "its video, a.mp4, cannot be found" in capsys.readouterr().err
    assert counts(lexicon) == {"NON": 1, "ROND": 1} and run("find", lexicon, path, "--out", tmp_path / "out") == 1
    for file, suffix in zip(away, (".mp4", ".signloom"), strict=True):
        shutil.move(file, path.with_suffix(suffix))
    assert run("add", lexicon, path) == 0

    for suffix in (".mp4", ".signloom"):
        path.with_suffix(suffix).unlink()
    document = read_eaf(path)
    set_value(document, document.tier(TIER).annotations[0].id, "ROND")
    write_eaf(document, path)
    (tmp_path / "done").mkdir()
    assert run("add", lexicon, path) == run("add", lexicon, shutil.move(path, tmp_path / "done")) == 0
    stored = LexiconFolder.open(lexicon).lexicon
    assert counts(lexicon) == {"ROND": 2} and stored.descriptors.all() and not tracked.runs
    assert (stored.example(0).source, stored.example(0).video) == ("../done/a.eaf", "../a.mp4")


def test_examples_are_described_again_when_descriptions_change(tmp_path, lexicon, monkeypatch):
    path = write_recording(tmp_path, "a", "NON", "ROND", "NON")
    assert run("add", lexicon, path) == 0
    for module in (adding, comparing, following):
        monkeypatch.setattr(module, "DESCRIPTOR", 1000)
    assert (
        run("find", lexicon, path, "--out", tmp_path / "out") == 0 and rows(tmp_path / "out" / "a.csv")[1][2] == "NON"
    )
    assert LexiconFolder.open(lexicon).lexicon.descriptors.tolist() == [1000] * 3


def test_a_stray_document_does_not_silently_hide_a_folder_of_sign_videos(tmp_path, lexicon, tracked, capsys):
    signs = tracked.clip(tmp_path / "signs" / "NON.mp4", "NON").parent
    with Project.create(signs / "trial.eaf") as project:
        project.save()
    assert run("add", lexicon, signs) == 1 and "taken for recordings" in capsys.readouterr().err
    additions = adding.Additions(LexiconFolder.open(lexicon), only_videos=True)
    list(additions.add([signs]))
    assert counts(lexicon) == {"NON": 1} and not additions.failures
