import pytest

from app.document import Document, EditRefused
from app.document.edits.tiers import add_tier
from app.formats.eaf.tier_sets import FILE_NAME, TierSet, delete_tier_set, find_tier_sets, save_tier_set, show_tier_set

FROM_ELAN = """<TIERSETS><TIERSET NAME="hands" DESCRIPTION="both" VISIBLE="true"><TIERS>
<TIER NAME="S059-MD" VISIBLE="true"/><TIER NAME="Notes" VISIBLE="false"/></TIERS></TIERSET></TIERSETS>"""


def test_sets_are_found_above_the_document_and_a_damaged_file_is_named(tmp_path):
    (folder := tmp_path / "session 1").mkdir()
    (corpus := tmp_path / FILE_NAME).write_text(FROM_ELAN)
    save_tier_set(corpus, "face & eyes", ["Eyes"])
    save_tier_set(corpus, "hands", ["S059-MD", "S059-MG"])
    assert 'DESCRIPTION="both"' in corpus.read_text() and "Notes" in corpus.read_text()
    (folder / FILE_NAME).write_text("<TIERSETS")
    hands, face = find_tier_sets(folder / "a.eaf", warnings := [])[:2]
    assert (hands, face.name) == (TierSet("hands", ("S059-MD", "S059-MG"), corpus), "face & eyes")
    assert len(warnings) == 1 and "session 1" in warnings[0]
    delete_tier_set(hands)
    assert find_tier_sets(folder / "a.eaf", [])[0] == face


def test_a_set_serves_a_recording_of_other_participants(tmp_path):
    document = Document()
    for name in ("S012-MD", "S012-MG", "S013-MD", "Notes"):
        add_tier(document, name)
    for names, shown in [(("S059-MD",), ["S012-MD", "S013-MD"]), (("S012-MD", "Notes"), ["S012-MD", "Notes"])]:
        show_tier_set(document, TierSet("set", names, tmp_path))
        assert [tier.name for tier in document.tiers if not tier.hidden] == shown
    with pytest.raises(EditRefused, match="none of the tiers"):
        show_tier_set(document, TierSet("set", ("Eyes",), tmp_path))
