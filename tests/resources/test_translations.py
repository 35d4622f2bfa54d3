import tomllib
from collections import defaultdict
from string import Formatter

from resources import FOLDER
from resources.messages import catalogue, set_language, tr, tr_count
from tests.shared import ROOT
from tests.translation_scan import texts_under


def fields_of(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def test_every_text_has_its_french():
    texts = texts_under(*(ROOT / package for package in ("app", "trackers", "signing_space", "resources")))
    assert len(texts) > 500
    assert [text for text in texts if text not in catalogue("fr")] == []


def test_french_keeps_the_fields():
    assert [text for text, french in catalogue("fr").items() if fields_of(text) != fields_of(french)] == []


def test_a_text_has_one_translation():
    found = defaultdict(set)
    for path in (FOLDER / "translations" / "fr").glob("*.toml"):
        for text, french in tomllib.loads(path.read_text(encoding="utf-8")).items():
            found[text].add(french)
    assert {text: french for text, french in found.items() if len(french) > 1} == {}


def test_zero_is_plural_in_english_and_singular_in_french():
    texts = "Done: {count} proposal to review.", "Done: {count} proposals to review."
    assert tr_count(*texts, 0) == "Done: 0 proposals to review."
    set_language("fr")
    assert "0 proposition à" in tr_count(*texts, 0)
    assert "2 propositions à" in tr_count(*texts, 2)


def test_braces_in_a_field_stay_text():
    assert tr("Saved {file}", file="{x}.eaf") == "Saved {x}.eaf"
