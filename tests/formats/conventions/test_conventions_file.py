from dataclasses import replace
from pathlib import Path

import pytest

from app.document.conventions import Conventions, ProposalRule, VideoRule
from app.formats.conventions.reading import FILE_NAME, conventions_for, read_conventions
from app.formats.conventions.writing import write_conventions
from app.formats.eaf.etf import LSF_TEMPLATE
from resources.messages import UserError

TEXT = Path(__file__).with_name("version_1.toml").read_text(encoding="utf-8")
START = "signloom_conventions = 1\n"


def expected(folder):
    return Conventions(
        "fr",
        (
            ProposalRule("sign", "{participant}-MD", "dominant"),
            ProposalRule("eyes_closed", "Yeux", "", "S059", "", {"blink": "CLIGN"}),
        ),
        ("mouth_open",),
        (VideoRule("*_{participant}_B.*"), VideoRule(3, 2, "left")),
        ("S012",),
        folder / "modèles" / "équipe.etf",
        folder / "équipe.signmodel",
        folder.parent / "lexique",
        ("PT:*", "[index]"),
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_version_1_is_found_from_below_however_it_was_saved(tmp_path, encoding):
    (tmp_path / FILE_NAME).write_bytes(TEXT.replace("\n", "\r\n").replace("age = ", "age\u00a0= ").encode(encoding))
    assert conventions_for(tmp_path / "2024" / "mai" / "a.eaf") == expected(tmp_path)


def test_the_nearest_file_counts_and_none_is_no_error(tmp_path):
    assert conventions_for(tmp_path / "a.eaf") == Conventions()
    (tmp_path / "sub").mkdir()
    (tmp_path / FILE_NAME).write_text(TEXT, encoding="utf-8")
    (tmp_path / "sub" / FILE_NAME).write_text(START + 'template = "lsf"')
    assert conventions_for(tmp_path / "sub" / "a.eaf") == Conventions(template=LSF_TEMPLATE)


def test_what_is_written_reads_back_and_only_a_handwritten_file_is_kept(tmp_path):
    path = tmp_path / FILE_NAME
    path.write_text(TEXT, encoding="utf-8")
    odd = replace(expected(tmp_path), proposals=(ProposalRule("gaze", 'a "b" \\ 😀', values={"up": "#'"}),))
    assert len(write_conventions(odd, path)) == 1 and read_conventions(path) == odd
    assert write_conventions(expected(tmp_path), path) == [] and read_conventions(path) == expected(tmp_path)
    (kept,) = set(tmp_path.iterdir()) - {path}
    assert kept.read_text(encoding="utf-8") == TEXT and str(tmp_path) not in path.read_text(encoding="utf-8")


def test_pointings_are_matched_whatever_the_case(tmp_path):
    glosses = ["pt:là", "[INDEX]", "i", "PTÉRODACTYLE"]
    assert list(map(expected(tmp_path).is_pointing, glosses)) == [True, True, False, False]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ('language = "fr"', "must start with"),
        ("signloom_conventions = 2", "newer Signloom"),
        (START + "language = “fr”", "line 2: “language = “fr”” cannot be read"),
        (START + 'lexicon = "C:\\Users\\a"', "write / instead"),
        (START + START, "repeats"),
        (START + 'langage = "fr"', "no setting “langage”; try language"),
        (START + "unwanted = [1]", "must be written"),
        (START + '[proposal]\nkind = "sign"', "[[proposal]]"),
        (START + '[[proposal]]\nkind = "sign"', "lacks its “tier”"),
        (START + '[[proposal]]\nkind = "sign"\ntier = "A"\nhand = "droite"', "cannot be “droite”"),
        (START + '[[proposal]]\nkind = "sign"\ntier = "{signer}-MD"', "braces"),
        (START + '[[proposal]]\nkind = "sign"\ntier = "A"\n' * 2, "two rules"),
        (START + '[[video]]\nname = "*.mp4"', "either"),
        (START + '[[video]]\nname = 1\nparticipant = 1\nlanguage = "fr"', "before the first rule"),
    ],
)
def test_a_bad_file_gets_one_line_that_names_it_and_the_cause(tmp_path, text, cause):
    (tmp_path / FILE_NAME).write_text(text, encoding="utf-8")
    with pytest.raises(UserError) as error:
        conventions_for(tmp_path)
    assert FILE_NAME in str(error.value) and cause in str(error.value) and "\n" not in str(error.value)
