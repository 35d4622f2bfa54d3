"""Files as people save them, damaged files, and files beyond the limits."""

import re
from random import Random

import pytest

from app.document.edits.annotations import set_value
from app.document.edits.tiers import add_tier, change_tier
from app.document.limits import MAX_TEXT_BYTES, MAX_TIERS
from app.formats.eaf.ecv import read_ecv
from app.formats.eaf.etf import LSF_TEMPLATE, read_template
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import serialise_eaf
from app.formats.io import xml_input
from resources.messages import UserError
from tests.document.samples import random_edit
from tests.formats.eaf.checks import SMALL, written


@pytest.mark.parametrize(
    "content",
    [
        SMALL.encode("utf-8-sig"),
        SMALL.encode("utf-16"),
        SMALL.encode("utf-16-be"),
        SMALL.replace("UTF-8", "UTF-16").encode(),
        SMALL.replace("UTF-8", "windows-1252").encode("cp1252"),
        SMALL.replace("UTF-8", "ISO-8859-1").encode(),
        ("\n\n" + SMALL.replace("\n", "\r\n")).encode(),
    ],
    ids=range(7),
)
def test_usual_encodings_give_the_same_document(tmp_path, content):
    document = read_eaf(written(tmp_path, content))
    assert (document.annotation("a1").value, document.warnings) == ("À l’école", [])


def test_an_undeclared_code_page_is_read_with_a_warning(tmp_path):
    document = read_eaf(written(tmp_path, SMALL.encode("cp1252")))
    assert document.annotation("a1").value == "À l’école"
    assert "Windows-1252" in document.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"tier,start,end", "not an XML file"),
        (b"<html/>", "not an ELAN document"),
        (SMALL[: SMALL.index("<TIME_ORDER>")].encode(), "damaged at line 8"),
        (SMALL.encode().replace(b"ensuite", b"apr\xe8s"), "line 19 is not valid UTF-8"),
        (SMALL.replace("UTF-8", "klingon").encode(), "klingon"),
        (b"<a>" * 100 + b"</a>" * 100, "nested deeper"),
        (b"<a>" * 100_000, "nested deeper"),
    ],
    ids=range(8),
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, content, cause):
    with pytest.raises(UserError, match=f"récit.eaf cannot be read: .*{cause}"):
        read_eaf(written(tmp_path, content))


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(UserError, match="does not exist"):
        read_eaf(tmp_path / "none.eaf")
    with pytest.raises(UserError, match="folder"):
        read_eaf(tmp_path)


@pytest.mark.parametrize("doctype", ['[<!ENTITY e "text">]', '[<!ENTITY e SYSTEM "{other}">]', 'SYSTEM "{other}"'])
def test_entities_are_neither_expanded_nor_fetched(tmp_path, doctype):
    other = written(tmp_path, '<!ENTITY e "text">', "other.dtd")
    declaration = f"<!DOCTYPE ANNOTATION_DOCUMENT {doctype.format(other=other.as_uri())}>"
    with pytest.raises(UserError, match="entities"):
        read_eaf(written(tmp_path, SMALL.replace("<!-- kept -->", declaration).replace("ensuite", "&e;")))


@pytest.mark.parametrize("dtd", ['<!ATTLIST TIER ANNOTATOR CDATA "from outside">', "<!not a DTD"])
def test_a_dtd_is_never_opened(tmp_path, dtd):
    """If it were, the first would show in the tiers and the second would be an error."""
    declaration = f'<!DOCTYPE ANNOTATION_DOCUMENT SYSTEM "{written(tmp_path, dtd, "own.dtd").as_uri()}">'
    document = read_eaf(written(tmp_path, SMALL.replace("<!-- kept -->", declaration)))
    assert [tier.annotator for tier in document.tiers] == ["", "", ""]
    assert declaration.encode() in serialise_eaf(document)


def test_no_edit_goes_beyond_the_limits_and_no_file_is_written_beyond_them(tmp_path, monkeypatch):
    path, long_text = written(tmp_path), "é" * (MAX_TEXT_BYTES // 2)
    document = read_eaf(path)
    with pytest.raises(UserError, match="longer than 10 MB"):
        set_value(document, "a1", long_text + "!")
    set_value(document, "a1", long_text)
    assert parse_eaf(serialise_eaf(document), path).annotation("a1").value == long_text
    change_tier(document, "phrase", participant="x" * 11_000_000)
    with pytest.raises(UserError, match=r"not written.*limit of 10 MB"):
        write_eaf(document, path)
    monkeypatch.setattr(xml_input, "MAX_BYTES", 19_000_000)
    with pytest.raises(UserError, match=r"not written.*limit of 19 MB"):
        write_eaf(document, path)
    assert path.read_bytes() == SMALL.encode()

    tiers = "".join(f'<TIER TIER_ID="{number}"/>' for number in range(MAX_TIERS))
    with pytest.raises(UserError, match="more than 5000 tiers"):
        add_tier(parse_eaf(f"<ANNOTATION_DOCUMENT>{tiers}</ANNOTATION_DOCUMENT>".encode(), path), "one more")


def test_files_beyond_the_limits_are_refused(tmp_path, monkeypatch):
    chain = "".join(f'<TIER TIER_ID="{number}" PARENT_REF="{number + 1}"/>' for number in range(60))
    with pytest.raises(UserError, match="limit of 50 levels"):
        read_eaf(written(tmp_path, f"<ANNOTATION_DOCUMENT>{chain}</ANNOTATION_DOCUMENT>"))
    with pytest.raises(UserError, match="limit of 5000 tiers"):
        read_eaf(written(tmp_path, f"<ANNOTATION_DOCUMENT>{'<TIER/>' * 5001}</ANNOTATION_DOCUMENT>"))
    with written(tmp_path).open("ab") as file:
        file.truncate(xml_input.MAX_BYTES + 1)
    with pytest.raises(UserError, match="limit of 200 MB"):
        read_eaf(tmp_path / "récit.eaf")
    monkeypatch.setattr(xml_input, "MAX_TAGS", 20)
    with pytest.raises(UserError, match="limit of 20 XML tags"):
        read_eaf(written(tmp_path))


def mutated(content, random):
    """Mostly changes that leave the XML well-formed, since those reach furthest."""
    for _ in range(random.randint(1, 4)):
        values = list(re.finditer(rb' \w+="([^"]*)"', content))
        lines, position, kind = content.splitlines(True) or [b""], random.randrange(len(content) + 1), random.random()
        if kind < 0.6 and values:
            new = random.choice([*[random.choice(values).group(1)] * 6, b"", b"-5", b"1e400", b"9" * 30, b"nan"])
            target = random.choice(values)
            content = content[: target.start(1)] + new + content[target.end(1) :]
        elif kind < 0.75 and values:
            target = random.choice(values)
            content = content[: target.start()] + content[target.end() :]
        elif kind < 0.9:
            lines[random.randrange(len(lines))] = random.choice([b"", random.choice(lines)])
            content = b"".join(lines)
        else:
            content = content[:position] + random.choice([b"", random.randbytes(2) + content[position:]])
    return content


@pytest.mark.parametrize("seed", range(6))
def test_a_mutated_document_is_refused_clearly_or_can_be_edited_and_saved(tmp_path, seed):
    random, opened = Random(seed), 0
    for _ in range(100):
        try:
            document = parse_eaf(mutated(SMALL.encode(), random), tmp_path / "mutated.eaf")
        except UserError as error:
            assert "mutated.eaf" in str(error) and "\n" not in str(error)
            continue
        opened += 1
        for _ in range(12):
            random_edit(document, random)
        assert parse_eaf(serialise_eaf(document), tmp_path / "saved.eaf").annotation_count == document.annotation_count
    assert 20 < opened < 100


@pytest.mark.parametrize("read", [read_ecv, read_template])
def test_mutated_vocabularies_and_templates_raise_only_clear_errors(tmp_path, read):
    random, refused = Random(0), 0
    for _ in range(60):
        try:
            read(written(tmp_path, mutated(LSF_TEMPLATE.read_bytes(), random)))
        except UserError:
            refused += 1
    assert 0 < refused < 60
