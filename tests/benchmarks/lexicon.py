"""A large lexicon: the time to open it and to suggest a gloss, and the memory that it takes.

python -m tests.benchmarks.lexicon [--entries 5000] [--examples 100000]

Times are processor time. The examples are synthetic signs with noise, so the figures say nothing of accuracy.
"""

import argparse
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
import psutil

from app.analysis.lexicon.comparing import DESCRIPTOR, TrackedSigner
from app.analysis.lexicon.consulting import Consultation, OpenDocument
from app.analysis.lexicon.performances import GlossedSpan, Performance
from app.analysis.lexicon.suggesting import offer
from app.analysis.signers.signer import Signer
from app.formats.lexicon.changes import Example, stating, write_change
from app.formats.lexicon.edits import addition
from app.formats.lexicon.entries import Entry
from app.formats.lexicon.folder import CHANGES, LexiconFolder
from app.formats.lexicon.lexicon import Lexicon
from trackers.synthetic import SyntheticSigner
from trackers.synthetic.scripts import random_script

PER_DOCUMENT, SIGNERS = 500, 40


def signing():
    signer = SyntheticSigner(random_script(60))
    return signer.tracks, list(dict.fromkeys((each.start_ms, each.end_ms) for each in signer.signs))


def build(path, entry_count, example_count):
    """One change for each document. A few glosses are very common and most are rare, as in a corpus."""
    rng, (tracks, spans) = np.random.default_rng(0), signing()
    signs = np.array(list(map(TrackedSigner(tracks).describe, spans)))
    words = ["".join(rng.choice(list("AEIOUÉBCDLMNPRST"), rng.integers(4, 10))) for _ in range(entry_count)]
    entries = [
        Entry(
            f"{word}-{number}", (word.lower(), words[number - 1].lower()), "", {"Handshape": "flat", "Region": "Paris"}
        )
        for number, word in enumerate(words)
    ]
    folder = LexiconFolder.open(path, create=True)
    folder.commit(addition(folder.lexicon, entries))
    forms = signs[rng.integers(len(signs), size=(2, entry_count))].mean(axis=0, dtype=np.float32)
    shares = 1 / np.arange(1, entry_count + 1)
    ranks = rng.permutation(
        [*range(entry_count), *rng.choice(entry_count, example_count - entry_count, p=shares / shares.sum())]
    )
    for number, own in enumerate(np.array_split(ranks, example_count // PER_DOCUMENT)):
        rows = (forms[own] + rng.normal(0, 3, forms[own].shape)).clip(-127, 127).astype(signs.dtype)
        examples = (
            Example(
                f"../{number}.eaf",
                "Gloss",
                entries[rank].gloss,
                f"S{number % SIGNERS}",
                f"../{number}.mp4",
                600 * at,
                600 * at + 500,
            )
            for at, rank in enumerate(own)
        )
        write_change(stating(zip(examples, rows, strict=True), DESCRIPTOR), path / CHANGES / f"{number}.zip")


def timed(work):
    began = time.process_time()
    return work(), time.process_time() - began


def measure(path):
    tracks, spans = signing()

    def opened(glossed):
        marks = tuple(
            GlossedSpan(*span, "Gloss", f"G{at % 5}" if at < glossed else "") for at, span in enumerate(spans)
        )
        performance = Performance(path.parent / "open.eaf", Signer(), "S0", None, 0, ("Gloss",), marks)
        return OpenDocument(performance.document, [performance], {Signer().key: tracks})

    # A small lexicon first, so that loading the libraries and their kernels is not counted.
    small = Consultation(Lexicon(path), opened(20))
    small.matches(small.opened.performances[0], spans[-1])
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch():
        while not done.wait(0.02):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    folder, reading = timed(partial(LexiconFolder.open, path))
    consultation, indexing = timed(partial(Consultation, folder.lexicon, opened(10)))
    print(f"{len(folder.lexicon.entries)} entries, {len(folder.lexicon.rows)} examples")
    print(f"opening: {reading + indexing:.2f} s, of which {reading:.2f} s to read the files")
    for name, typed in (
        ("suggestions", ""),
        ("one letter typed", "a"),
        ("three letters", "mar"),
        ("a new gloss", "MARTEAU"),
    ):
        rank = partial(consultation.matches, consultation.opened.performances[0])
        times = [timed(partial(offer, consultation.speller, partial(rank, span), typed))[1] for span in spans[:20]]
        print(f"{name}: {1000 * np.median(times):.0f} ms, at worst {1000 * max(times):.0f} ms")
    commonest = int(np.argmax(consultation.lexicon.counts))
    ordering = timed(partial(consultation.ranker.least_typical_first, commonest))[1]
    count = consultation.lexicon.counts[commonest]
    print(f"ordering {count} examples of one entry, in the background: {ordering:.2f} s")
    held = process.memory_info().rss
    following = timed(partial(Consultation, folder.lexicon, opened(11), consultation))[1]
    print(f"following an edit, in the background: {following:.2f} s")
    print(
        f"saving a document's signs: {timed(lambda: folder.commit(opened(11).saved_change(folder.lexicon)))[1]:.2f} s"
    )
    done.set()
    print(f"memory: {(held - sizes[0]) / 1e6:.0f} MB, at most {(max(sizes) - sizes[0]) / 1e6:.0f} MB")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--entries", type=int, default=5000)
    parser.add_argument("--examples", type=int, default=100_000)
    parser.add_argument("--measure", type=Path, help="a lexicon that exists, instead")
    arguments = parser.parse_args()
    if arguments.measure:
        measure(arguments.measure)
        return
    with tempfile.TemporaryDirectory() as folder:
        build(path := Path(folder, "large.signlex"), arguments.entries, arguments.examples)
        subprocess.run([sys.executable, "-m", "tests.benchmarks.lexicon", "--measure", path], check=True)


if __name__ == "__main__":
    main()
