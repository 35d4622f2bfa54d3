import pytest

from app.formats.exchange.text_numbers import parse_clock, parse_number
from app.formats.io.text import AmbiguousInput, read_text
from resources.messages import UserError

FRENCH = "ÉCOLE où l’élève reçoit « ça »\ncœur à Noël\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_french_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    (tmp_path / "f").write_bytes(FRENCH.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "f") == FRENCH


@pytest.mark.parametrize("word", ["ÉTÉ", "CRÉÉE", "ÉTÉ…", "ÂGE", "déjà", "GARÇON", "ŒUF", "SEÑOR"])
def test_a_lone_windows_word_is_not_taken_for_another_encoding(tmp_path, word):
    (tmp_path / "f").write_bytes(f"a,{word}\n".encode("cp1252"))
    assert read_text(tmp_path / "f") == f"a,{word}\n"


@pytest.mark.parametrize("content", ["a\nпривет".encode("cp1251"), "é\n".encode() + "é".encode("cp1252")])
def test_an_unclear_encoding_is_named_not_guessed(tmp_path, content):
    (tmp_path / "f").write_bytes(content)
    with pytest.raises(AmbiguousInput, match="line 2: the encoding is unclear"):
        read_text(tmp_path / "f")


def test_a_named_encoding_settles_it(tmp_path):
    (tmp_path / "f").write_bytes("привет".encode("cp1251"))
    assert read_text(tmp_path / "f", "cp1251") == "привет"
    with pytest.raises(UserError, match="not a known encoding"):
        read_text(tmp_path / "f", "martian")


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        ("1,5", None, 1.5),
        ("1 234,5", None, 1234.5),
        ("1\u202f234", None, 1234),
        ("1,234.5", None, 1234.5),
        ("1.234.567", None, 1234567),
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("−2", None, -2),
        ("1,2,3", None, None),
        ("1e999", None, None),
        ("inf", None, None),
    ],
)
def test_numbers(text, mark, number):
    assert parse_number(text, mark) == number


def test_clock_times():
    texts = ["01:02:03.5", "2:03,25", "0:00:07", "00:00:01:12", "1:75"]
    assert list(map(parse_clock, texts)) == [3723500, 123250, 7000, None, None]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("PÈRE\rTÊTE\rBIÈRE\r", "mac_roman"),
        ("Durée;ÉTÉ\r\noù ça, là\r\n", "cp850"),
        ("«\xa0À\xa0demain\xa0»\n", "cp1252"),
        ("«\xa0À\xa0bientôt\xa0»\n", "mac_roman"),
        ("FRèRE\n", "cp1252"),
        ("NOËL\n", "cp1252"),
        ("Début;MéTRO\n", "cp1252"),
    ],
)
def test_a_code_page_is_found_and_named(tmp_path, text, encoding):
    (tmp_path / "f").write_bytes(text.encode(encoding))
    notes = []
    assert read_text(tmp_path / "f", notes=notes).splitlines() == text.splitlines()
    assert encoding in notes[0]


def test_capitals_that_two_code_pages_explain_are_asked_about(tmp_path):
    (tmp_path / "f").write_bytes("PÈRE\n".encode("mac_roman"))  # or PéRE, typed with Caps Lock on Windows
    with pytest.raises(AmbiguousInput):
        read_text(tmp_path / "f")
