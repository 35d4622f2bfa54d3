from pathlib import Path

from app.analysis.lexicon.suggesting import Match, Speller, offer
from app.formats.lexicon.edits import addition
from app.formats.lexicon.entries import Entry
from app.formats.lexicon.lexicon import Lexicon

EMPTY = Lexicon(Path("team.signlex"))
WORDS = {"MAIS": "", "MAISON-1": "foyer", "MAIN": "", "ÉCOLE": "salle de classe", "DEMAIN": "", "CHAT": "", "NON": ""}
LEXICON = EMPTY.with_changes(addition(EMPTY, [Entry(gloss, (text,)) for gloss, text in WORDS.items()]))
LIKEST = ["NON", "DEMAIN", "CHAT", "MAISON-1", "ÉCOLE", "MAIS"]  # MAIN has no example


def offered(typed):
    ranks = list(map(LEXICON.rank_of, LIKEST))
    return offer(Speller(LEXICON), lambda among: [Match(r, 0) for r in ranks if among is None or r in among], typed)


def test_typing_narrows_by_gloss_or_translation_in_the_order_of_likeness():
    assert offered("").glosses == LIKEST[:5]
    assert offered("mai").glosses == ["DEMAIN", "MAISON-1", "MAIS", "MAIN"]
    assert offered("MAIS").glosses == ["MAIS", "MAISON-1"] and not offered("MAIS").new_gloss
    assert offered("clas").glosses == offered("ecol").glosses == ["ÉCOLE"]


def test_a_new_gloss_shows_what_it_nearly_spells_then_what_the_sign_is_like():
    new = offered("MAISSON")
    assert (new.new_gloss, new.nearly_spelt, new.fitting) == ("MAISSON", ["MAISON-1"], 0)
    assert new.glosses == ["MAISON-1", "NON", "DEMAIN", "CHAT", "ÉCOLE"]
    assert offered("ECOLE").nearly_spelt == ["ÉCOLE"]
