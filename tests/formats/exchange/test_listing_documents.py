import pytest

from app.cli.main import main
from app.document import Document
from app.document.edits.tiers import add_tier
from app.formats.exchange.listing import ListedAnnotation, Listing
from app.formats.exchange.listing_documents import add_listing


@pytest.mark.parametrize("limit", ["5000 tiers", "10 MB"])
def test_what_could_not_be_opened_again_is_refused(tmp_path, capsys, limit):
    rows = [f"T{n},0,5,x" for n in range(5001)] if "tiers" in limit else ["T,0,5," + "x" * 11_000_000]
    (tmp_path / "a.csv").write_text("\n".join(["tier,start_ms,end_ms,value", *rows]))
    assert main(["export", str(tmp_path / "a.csv"), str(tmp_path / "a.eaf")]) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert "a.csv" in message and limit in message and not (tmp_path / "a.eaf").exists()


def test_many_overlapping_rows_get_one_line():
    document, listing = Document(), Listing([ListedAnnotation("MG", n, 9000 + n, str(n)) for n in range(300)])
    notes = add_listing(document, listing, "Import")
    assert len(document.tiers) == document.annotation_count == 300
    assert notes[1:] == ["What did not fit on “MG” is on 299 tiers: MG-2, MG-3, MG-4 and 296 more."]
    assert add_listing(document, listing, "Import") == ["0 annotations imported.", "300 were already there."]


def test_one_person_s_signs_do_not_go_on_another_s_tier():
    document = Document()
    add_tier(document, "MG", participant="Léa")
    entries = [ListedAnnotation("MG", 0, 5, "X"), ListedAnnotation("MG", 7, 9, status="rejected")]
    notes = add_listing(document, Listing(entries, {"MG": "Tom"}), "Import")
    assert [(t.name, t.participant, len(t.annotations)) for t in document.tiers] == [
        ("MG", "Léa", 0),
        ("MG Tom", "Tom", 1),
    ]
    assert "1 rejected proposal" in notes[1] and "MG Tom" in notes[2]


def test_a_tier_that_brings_only_proposals_stays_out_of_the_eaf():
    entries = [
        ListedAnnotation("MD", 0, 90, "A"),
        ListedAnnotation("MD", 100, 190, "", "proposed"),
        ListedAnnotation("Yeux", 0, 90, "", "proposed"),
    ]
    add_listing(document := Document(), Listing(entries), "Import")
    assert [tier.name for tier in document.eaf_tiers] == ["MD"] and document.count_proposals("Yeux") == 1
