import pytest

from app.formats.exchange.convert import read_listing
from resources.messages import UserError

FIRST = "1\n00:00:01,000 --> 00:00:02,000\nUN\n\n"


def read(tmp_path, name, content):
    (tmp_path / name).write_text(content, encoding="utf-8")
    listing = read_listing(tmp_path / name)
    return [(entry.tier, entry.start, entry.value) for entry in listing.entries], listing.notes


@pytest.mark.parametrize("arrow", ["—>", "–>", "→", "->", "-- >", "=>", "--&gt;"])
def test_an_arrow_that_a_word_processor_changed(tmp_path, arrow):
    found = read(tmp_path, "a.srt", f"{FIRST}2\n00:00:05,000 {arrow} 00:00:06,000\nDEUX\n")
    assert found == ([("a", 1000, "UN"), ("a", 5000, "DEUX")], [])


@pytest.mark.parametrize(("timing", "line"), [("00:00:05,000 à 00:00:06,000\n", 6), ("O0:OO:O5 to six\n", 5), ("", 5)])
def test_a_cue_never_merges_into_the_one_before(tmp_path, timing, line):
    with pytest.raises(UserError, match=f"line {line}:"):
        read(tmp_path, "a.srt", f"{FIRST}2\n{timing}DEUX\n")


def test_no_text_is_lost_around_the_cues(tmp_path):
    found, notes = read(tmp_path, "a.srt", f"Récit\n\n{FIRST}NOTE bien\n2\n00:00:05,000 --> 00:00:06,000 DEUX\n")
    assert found == [("a", 1000, "UN\nNOTE bien"), ("a", 5000, "DEUX")] and notes[0].endswith("not read: 1.")


def test_each_voice_of_a_cue_has_its_tier(tmp_path):
    found, _ = read(
        tmp_path, "a.vtt", "WEBVTT\n\n00:01.000 --> 00:02.000\n(rires) <v Léa>oui</v> <v Tom>non\n<v Léa>si\n"
    )
    assert found == [("a", 1000, "(rires)"), ("Léa", 1000, "oui\nsi"), ("Tom", 1000, "non")]
