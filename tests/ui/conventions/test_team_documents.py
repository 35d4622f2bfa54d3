"""From a team's document to its .eaf again, with real signing."""

import shutil
from itertools import islice

import av
import pytest
from lxml import etree

from app.analysis.review.hands import signs_among
from app.analysis.review.queue import Scope
from app.document import Status
from app.document.edits.annotations import add_annotation
from app.formats.eaf.files import read_eaf
from app.formats.project.project import Project
from tests.analysis.conventions.teams import write_rules
from tests.shared import DATA, needs_shared
from tests.ui.driving import open_file, press, wait_for_jobs
from trackers.synthetic import write_frames

pytestmark = needs_shared
EXCERPTS = {"S059": ("lsf-dialogue-1.mp4", 150), "S060": ("lsf-dialogue-2.mp4", 110)}  # each has signs and a blink
FRAMES = 55


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dialogue")
    for code, (name, start) in EXCERPTS.items():
        with av.open(str(DATA / "video" / name)) as container:
            frames = islice(container.decode(video=0), start, start + FRAMES)
            write_frames(folder / f"CLSFBI2912A_{code}_B.mp4", (frame.to_ndarray(format="rgb24") for frame in frames))
    return sorted(folder.iterdir())


def content(path):
    """The annotations, and all else but the times and the count of ids."""
    root = etree.parse(path, etree.XMLParser(remove_blank_text=True)).getroot()
    etree.strip_elements(root, "ANNOTATION", "TIME_SLOT", "PROPERTY")
    annotations = read_eaf(path).store.annotations.values()
    return (
        {(each.id, each.tier, each.start, each.end, each.value, each.cve_ref) for each in annotations},
        [etree.tostring(element, method="c14n") for element in root],
    )


def accept_first(window, scope):
    window.session.select(())
    window.session.choose_queue(scope)
    press(window, "F6")
    (hands,) = signs_among(window.session.document, [window.session.current])  # a two-handed sign has two
    tiers = sorted(item.tier for item in hands)
    press(window, "Return")
    return tiers


def added(path, before):
    """The tier, the value and whether it has a CVE_REF. Nothing else may have changed."""
    annotations, _ = content(path)
    assert annotations >= before[0]
    return sorted((tier, value, bool(entry)) for _, tier, _, _, value, entry in annotations - before[0])


def test_a_dialogue_from_the_lsf_template(qtbot, window, clips, tmp_path):
    window.choose_files = lambda *_: [shutil.copyfile(clip, tmp_path / clip.name) for clip in clips]
    press(window, "Ctrl+N")
    wait_for_jobs(qtbot, window)
    document, path = window.session.document, window.session.project.path
    add_annotation(document, "Glose-MD S059", 0, 600, "DÉJÀ")
    press(window, "Ctrl+S")
    before, written = content(path), path.read_bytes()
    press(window, "F5")
    wait_for_jobs(qtbot, window)
    press(window, "Ctrl+S")
    assert path.read_bytes() == written and len(document.tiers) == 42
    assert not [each for each in document.proposals_between(None, 0, 600) if each.source.startswith("1/signs/sign")]

    expected = []
    for signer, code in zip(window.session.signers, EXCERPTS, strict=True):
        for tier in accept_first(window, Scope(signs=True, signer_key=signer.key)):
            assert tier in (f"Glose-MD {code}", f"Glose-MG {code}") and document.tier(tier).participant == code
            expected.append((tier, "", False))
        expected.append((*accept_first(window, Scope(f"Yeux {code}")), "clignement", True))
    press(window, "Ctrl+S")
    assert added(path, before) == sorted(expected) and content(path)[1] == before[1]


def test_a_document_of_the_lsfb_corpus(qtbot, window, clips, tmp_path):
    path = shutil.copyfile(DATA / "formats" / "eaf" / "lsfb_Annotation_S059.eaf", tmp_path / "S059.eaf")
    shutil.copy(clips[0], tmp_path)
    write_rules(tmp_path, '[[proposal]]\nkind = "eyes_closed"\ntier = "{participant}-Yeux"\nvalue = "VB"')
    before = content(path)
    open_file(qtbot, window, path)
    press(window, "F5")
    wait_for_jobs(qtbot, window)
    tiers = accept_first(window, Scope(signs=True))
    press(window, "Ctrl+S")
    signs = [(tier, "", False) for tier in tiers]
    assert set(tiers) <= {"S059-MD", "S059-MG"} and added(path, before) == signs
    assert content(path)[1] == before[1]

    # The document has the team's type and vocabulary for eyes, but no such tier yet.
    accept_first(window, Scope("S059-Yeux"))
    press(window, "Ctrl+S")
    assert added(path, before) == [*signs, ("S059-Yeux", "VB", True)]
    (new,) = (element for element in content(path)[1] if element not in before[1])
    assert b'PARTICIPANT="S059" TIER_ID="S059-Yeux"' in new
    with Project.open(path, read_only=True) as project:
        assert project.document.count_proposals(status=Status.PENDING) > 0
