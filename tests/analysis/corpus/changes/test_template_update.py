import pytest

from app.analysis.corpus.changes.template_update import bring_up_to_date
from app.cli.main import main
from app.document import Constraint, Document, Proposal, Term, Vocabulary
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.tiers import add_tier
from app.document.edits.vocabularies import set_vocabulary
from app.formats.eaf.etf import write_template
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.project.project import Project

ASSOCIATION = Constraint.SYMBOLIC_ASSOCIATION


def with_tiers(*names):
    """A name may be "parent>child", or "name/participant"."""
    document = Document()
    for text in names:
        parent, _, name = text.rpartition(">")
        name, _, participant = name.partition("/")
        add_tier(document, name, parent or None, ASSOCIATION if parent else None, participant=participant or None)
    return document


@pytest.mark.parametrize(
    ("template", "own", "gained"),
    [
        (["MD", "MD>Cat", "Eyes"], ["MD"], ["MD>Cat/", "Eyes/"]),
        (
            ["S001-MD/S001", "S001-MD>S001-Cat", "S001-Eyes"],
            ["S059-MD/S059", "S060-MD"],
            ["S059-MD>S059-Cat/S059", "S060-MD>S060-Cat/", "S059-Eyes/S059", "S060-Eyes/"],
        ),
        (["MD S1", "MD S2", "Eyes S1"], ["MD S1/Anne", "MD S2/Ben"], ["Eyes S1/Anne"]),
        (["MD", "Eyes", "Notes"], ["MD Anne/Anne", "MD Ben/Ben", "Notes"], ["Eyes Anne/Anne", "Eyes Ben/Ben"]),
        (["MD", "Eyes"], ["MD", "MD S2/S2", "MD-old"], ["Eyes/", "Eyes S2/S2"]),
    ],
)
def test_each_participant_gets_the_new_tiers_under_the_names_of_the_team(template, own, gained):
    document = with_tiers(*own)
    before = set(document.store.tiers)
    with document.edit("update"):
        assert bring_up_to_date(with_tiers(*template), document) == []
    new = [tier for tier in document.tiers if tier.name not in before]
    assert [f"{tier.parent + '>' if tier.parent else ''}{tier.name}/{tier.participant}" for tier in new] == gained


def test_a_tier_of_another_shape_is_named_and_left():
    document = with_tiers("MD", "Cat")
    with document.edit("update"):
        remarks = bring_up_to_date(with_tiers("MD", "MD>Cat", "Cat>Detail"), document)
    assert len(remarks) == 1 and "“Cat”" in remarks[0] and len(document.tiers) == 2


def test_updating_then_undoing_keeps_the_tiers_and_entries_that_were_used_since(tmp_path, capsys):
    model = Document()
    eyes = set_vocabulary(model, Vocabulary("eyes", (Term("CLIGN"), Term("FERME"))))
    add_tier(model, "Eyes", vocabulary="eyes")
    add_annotation(model, "Eyes", 0, 100, "FERME")
    paths = [tmp_path / "a.eaf", tmp_path / "b.eaf"]
    for path in paths:
        write_eaf(model, path)
    before = paths[1].read_bytes()
    respelt = eyes.terms[1]._replace(value="FERMÉ")
    set_vocabulary(model, Vocabulary("eyes", (eyes.terms[0], respelt, Term("PLISSÉ"), Term("GRAND"))))
    add_tier(model, "Notes")
    add_tier(model, "Side", "Eyes", ASSOCIATION)
    write_template(model, tmp_path / "team.etf")

    assert main(["update", str(tmp_path), "--apply"]) == 0
    updated = read_eaf(paths[0])
    assert [tier.name for tier in updated.tiers] == ["Eyes", "Side", "Notes"]
    assert updated.tier("Eyes").annotations[0].value == "FERMÉ" and len(updated.vocabularies[0].terms) == 4
    capsys.readouterr()
    assert main(["update", str(tmp_path), "--apply"]) == 0 and "nothing to change" in capsys.readouterr().err

    with Project.open(paths[0]) as project:
        add_annotation(project.document, "Notes", 0, 100, "mine")
        add_annotation(project.document, "Eyes", 200, 300, "PLISSÉ")
        project.save()
    assert main(["undo", str(tmp_path), "--apply"]) == 0 and "Notes, eyes" in capsys.readouterr().err
    kept = read_eaf(paths[0])
    assert [tier.name for tier in kept.tiers] == ["Eyes", "Notes"]
    assert sorted(term.value for term in kept.vocabularies[0].terms) == ["CLIGN", "FERME", "PLISSÉ"]
    assert [each.value for each in kept.tier("Eyes").annotations] == ["FERME", "PLISSÉ"]
    assert paths[1].read_bytes() == before


def test_the_conventions_name_the_template_and_proposals_keep_their_place_through_an_undo(tmp_path):
    (tmp_path / "signloom-conventions.toml").write_text('signloom_conventions = 1\ntemplate = "LSF"')
    with Project.create(path := tmp_path / "a.eaf") as project:
        replace_proposals(project.document, "1/face/eyes_closed", [Proposal(tier="Yeux", start=0, end=100)])
        project.save()

    def tiers_and_proposals():
        with Project.open(path) as project:
            return len(project.document.eaf_tiers), [each.tier for each in project.document.proposals()]

    assert main(["update", str(tmp_path), "--apply"]) == 0 and tiers_and_proposals() == (21, ["Yeux"])
    with Project.open(path) as project:
        replace_proposals(project.document, "1/face/gaze", [Proposal(tier="Regard", start=500, end=600)])
        add_tier(project.document, "Mine")
        project.save()
    assert main(["undo", str(tmp_path), "--apply"]) == 0 and tiers_and_proposals() == (1, ["Yeux", "Regard"])
