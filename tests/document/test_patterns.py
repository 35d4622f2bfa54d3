import pytest

from app.document import SearchPattern


@pytest.mark.parametrize(
    ("text", "regex", "value", "replacement", "result"),
    [
        ("ecole", False, "À l’École, déjà", "gare", "À l’gare, déjà"),
        ("ÉLÈVE", False, "eleve e\u0301le\u0300ve", "x", "x x"),
        ("l'oeuf", False, "L’ŒUF dur", "un", "un dur"),
        ("euf", False, "ŒUF", "IL", "OIL"),
        (r"(ele)(?P<end>ve)", True, "ÉLÈVE", r"\g<end>-$1", "VE-ÉLÈ"),
        (r"(.*)", True, "été\\n", r"[\1]", "[été\\n]"),
        (r"^", True, "été", "un ", "un été"),
        (r"é$", True, "ete", "és", "etés"),
    ],
)
def test_replacing_ignores_accents_as_the_search_does_and_keeps_those_around(text, regex, value, replacement, result):
    pattern = SearchPattern(text, regex=regex)
    assert pattern.is_in(value) and pattern.replaced(value, replacement) == result


def test_matching_case_matches_accents_too():
    assert SearchPattern("ecole", match_case=True).replaced("école ecole", "x") == "école x"
