"""Opening and saving ELAN files beside pympi-ling, and editing a document of 100,000 annotations."""

import os
import statistics
import tempfile
import time
from pathlib import Path
from random import Random

import pympi

from app.document import Constraint, Document, Proposal
from app.document.edits.annotations import add_annotation, add_child, delete_annotation, set_times, set_value
from app.document.edits.bulk import find_annotations, shift_all
from app.document.edits.cutting import split_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import accept_proposal
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from app.formats.eaf.ecv import read_ecv
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.project.project import Project
from tests.shared import DATA

LARGEST_REAL_FILE = DATA / "formats/eaf/lingview_20170804_kuke_chiste_FACQ.eaf"
GLOSSES_A_TIER = 12_500
STEP_MS = 600


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def median_seconds(action, runs):
    return statistics.median(seconds(action) for _ in range(runs))


def report(name, actions):
    times = sorted(1000 * seconds(action) for action in actions)
    median, slow = times[len(times) // 2], times[len(times) * 95 // 100]
    print(f"  {name:<24} median {median:7.3f} ms   95th percentile {slow:7.3f} ms")


def compare_with_pympi(path, folder, runs):
    document, peer = read_eaf(path), pympi.Elan.Eaf(str(path))
    opening = median_seconds(lambda: Project.open(path).close(), runs)
    writing = median_seconds(lambda: write_eaf(document, folder / "ours.eaf"), runs)
    peer_opening = median_seconds(lambda: pympi.Elan.Eaf(str(path)), runs)
    peer_writing = median_seconds(lambda: peer.to_file(str(folder / "peer.eaf")), runs)
    print(f"{document.annotation_count:,} annotations, {path.stat().st_size / 1e6:.1f} MB")
    print(f"  open {opening:.2f} s (pympi {peer_opening:.2f} s)   write {writing:.2f} s (pympi {peer_writing:.2f} s)")


def write_large(path):
    """Four gloss tiers, each with a dependent tier."""
    document = Document()
    with document.edit("", undoable=False):
        for number in range(4):
            add_tier(document, f"gloss {number}")
            add_tier(document, f"kind {number}", f"gloss {number}", Constraint.SYMBOLIC_ASSOCIATION)
            for start in range(0, GLOSSES_A_TIER * STEP_MS, STEP_MS):
                gloss = add_annotation(document, f"gloss {number}", start, start + 400, f"SIGN-{start % 977}")
                add_child(document, gloss.id, f"kind {number}", "lexical")
    write_eaf(document, path)


def measure_editing(path):
    with Project.open(path) as project:
        document, random = project.document, Random(0)
        starts = range(0, GLOSSES_A_TIER * STEP_MS, STEP_MS)
        print(f"  first edit, which starts the journal: {1000 * seconds(lambda: document.set_data('first', 1)):.0f} ms")
        found = [Proposal(tier="signs", start=start, end=start + 400) for start in starts]
        delivery = seconds(lambda: replace_proposals(document, "signs", found))
        print(f"  delivering {len(found):,} proposals: {delivery:.2f} s")
        glosses = random.sample(document.tier("gloss 0").annotations, 500)
        proposals = random.sample(document.proposals(), 500)
        operations = {
            "30 s of every tier": lambda item: [
                tier.between(item.start, item.start + 30_000) for tier in document.tiers
            ],
            "next pending": lambda item: document.next_pending(item.start),
            "set value": lambda item: set_value(document, item.id, "OTHER"),
            "move, with its child": lambda item: set_times(document, item.id, item.start + 20, item.end + 20),
            "add": lambda item: add_annotation(document, item.tier, item.end + 50, item.end + 150),
            "split": lambda item: split_annotation(document, item.id, item.start + 200),
            "delete": lambda item: delete_annotation(document, item.id),
            "undo": lambda item: undo(document),
            "accept a proposal": lambda item: accept_proposal(document, proposals.pop().id),
        }
        print("  with the journal:")
        for name, operation in operations.items():
            report(name, (lambda item=item, operation=operation: operation(item) for item in glosses))
        print(f"  find {seconds(lambda: find_annotations(document, r'SIGN-9[0-9]$')):.2f} s", end="   ")
        print(f"shift a tier {seconds(lambda: shift_all(document, 40, ['gloss 1'])):.2f} s", end="   ")
        print(f"save {seconds(project.save):.2f} s")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["XDG_STATE_HOME"] = name
        if DATA.is_dir():
            compare_with_pympi(LARGEST_REAL_FILE, folder, runs=5)
            (vocabulary,) = read_ecv(DATA / "formats/ecv/signbank_ngt.ecv").values()
            typed = [term.value[:length].lower() for term in vocabulary.terms[::500] for length in (1, 2, 4)]
            report("complete, 7,464 entries", (lambda text=text: vocabulary.complete(text) for text in typed))
        write_large(folder / "large.eaf")
        compare_with_pympi(folder / "large.eaf", folder, runs=1)
        measure_editing(folder / "large.eaf")


if __name__ == "__main__":
    main()
