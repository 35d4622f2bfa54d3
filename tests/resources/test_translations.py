from collections import defaultdict
from string import Formatter

import polib

from resources import FOLDER
from resources.messages import set_language, tr, tr_count
from resources.translations.update import source_texts


def fields_of(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def french_entries():
    return polib.pofile(str(FOLDER / "translations" / "fr" / "signloom.po")).translated_entries()


def forms_of(entry):
    """Each English form beside its French."""
    if entry.msgid_plural:
        return [(entry.msgid, entry.msgstr_plural[0]), (entry.msgid_plural, entry.msgstr_plural[1])]
    return [(entry.msgid, entry.msgstr)]


def test_every_text_has_its_french():
    texts = {(entry.msgid, entry.msgid_plural) for entry in source_texts().values()}
    assert len(texts) > 500
    assert sorted(texts - {(entry.msgid, entry.msgid_plural) for entry in french_entries()}) == []


def test_french_keeps_the_fields():
    forms = [form for entry in french_entries() for form in forms_of(entry)]
    assert [text for text, french in forms if fields_of(text) != fields_of(french)] == []


def test_a_text_has_one_translation():
    found = defaultdict(set)
    for entry in french_entries():
        for text, french in forms_of(entry):
            found[text].add(french)
    assert {text: french for text, french in found.items() if len(french) > 1} == {}


def test_zero_is_plural_in_english_and_singular_in_french():
    texts = "Done: {count} proposal to review.", "Done: {count} proposals to review."
    assert tr_count(*texts, 0) == "Done: 0 proposals to review."
    set_language("fr")
    assert "0 proposition à" in tr_count(*texts, 0)
    assert "2 propositions à" in tr_count(*texts, 2)


def test_an_empty_text_stays_empty():
    set_language("fr")
    assert tr("") == ""


def test_braces_in_a_field_stay_text():
    assert tr("Saved {file}", file="{x}.eaf") == "Saved {x}.eaf"
