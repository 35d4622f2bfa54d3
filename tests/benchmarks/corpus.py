"""Search over a million annotations, beside reading the same files with pympi and filtering them.

python -m tests.benchmarks.corpus [--documents 200]
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pympi

from app.analysis.corpus.search import Filter, Query, search
from app.analysis.corpus.statistics import tier_statistics
from app.cli.terminal import indexed
from tests.shared import ROOT

PER_TIER = 1250
TIERS = ("Right hand", "Left hand", "Brows", "Translation")
POINTING, RAISED = Filter("^PT:", "pattern", "*hand"), Filter("raised", "exact", "Brows")
QUERIES = {
    "whole value": Query(Filter("SIGNÉ-17", "exact")),
    "part of a value": Query(Filter("signe-17")),
    "pattern": Query(Filter(r"-\d*77\b", "pattern")),
    "tier and participant": Query(Filter(tier="Left hand", participant="S7")),
    "raised brows during a pointing": Query(RAISED, "during", POINTING, same_participant=True),
    "anything during anything": Query(Filter(), "during"),
}


def write_document(path, number):
    """Glosses come from a lexicon of 3,000; every translation is different, which is the index's worst case."""
    chance = random.Random(number)
    slots, tiers = [], []
    for tier in TIERS:
        annotations, end = [], 0
        for _ in range(PER_TIER):
            start = end + chance.randrange(300)
            end = start + chance.randrange(150, 800)
            gloss = f"SIGNÉ-{chance.randrange(3000)}" if chance.random() < 0.9 else "PT:là"
            others = {"Brows": chance.choice(["raised", "lowered"]), "Translation": f"Phrase {number}-{end} déjà vue"}
            n = len(slots)
            slots += [f'<TIME_SLOT TIME_SLOT_ID="ts{n + i}" TIME_VALUE="{t}"/>' for i, t in enumerate((start, end))]
            annotations.append(
                f'<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a{n}" TIME_SLOT_REF1="ts{n}" '
                f'TIME_SLOT_REF2="ts{n + 1}"><ANNOTATION_VALUE>{others.get(tier, gloss)}</ANNOTATION_VALUE>'
                "</ALIGNABLE_ANNOTATION></ANNOTATION>"
            )
        attributes = f'TIER_ID="{tier}" LINGUISTIC_TYPE_REF="t" PARTICIPANT="S{number % 20}"'
        tiers.append(f"<TIER {attributes}>{''.join(annotations)}</TIER>")
    path.write_text(
        '<ANNOTATION_DOCUMENT AUTHOR="" DATE="2024-01-01T00:00:00Z" FORMAT="2.8" VERSION="2.8" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="EAFv2.8.xsd">'
        f'<HEADER TIME_UNITS="milliseconds"/><TIME_ORDER>{"".join(slots)}</TIME_ORDER>{"".join(tiers)}'
        '<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="t" TIME_ALIGNABLE="true"/></ANNOTATION_DOCUMENT>',
        encoding="utf-8",
    )


def timed(name, work):
    began, cpu = time.perf_counter(), sum(os.times()[:4])
    result = work()
    seconds, cpu = time.perf_counter() - began, sum(os.times()[:4]) - cpu
    print(f"{name:<48}{seconds:7.3f} s{cpu:7.2f} s CPU   {result if isinstance(result, int | str) else ''}", flush=True)
    return result


def first_page(digests, query):
    hits = search(digests, query)
    assert [hits[number] for number in range(min(len(hits), 30))] or not len(hits)
    return len(hits)


def with_pympi(folder):
    documents = (pympi.Eaf(str(path)) for path in folder.glob("*.eaf"))
    return sum(row[2] == "SIGNÉ-17" for eaf in documents for t in TIERS for row in eaf.get_annotation_data_for_tier(t))


def command(*words):
    program = "from app.cli.main import main; main()"
    done = subprocess.run([sys.executable, "-c", program, *words], cwd=ROOT, check=True, capture_output=True, text=True)
    return done.stdout.strip()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--documents", type=int, default=200)
    count = parser.parse_args().documents
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["XDG_CACHE_HOME"] = str(folder / ".cache")
        for number in range(count):
            write_document(folder / f"{number:04}.eaf", number)
        print(f"{count * PER_TIER * len(TIERS):,} annotations in {count} documents; the last column is hits")
        timed("first indexing", lambda: indexed([folder]))
        digests, _ = timed("loading the index", lambda: indexed([folder]))
        for title, query in QUERIES.items():
            timed(title, lambda query=query: first_page(digests, query))
        timed("statistics", lambda: tier_statistics(digests))
        timed(
            "signloom search --value, whole command", lambda: command("search", name, "--value", "SIGNÉ-17", "--count")
        )
        relation = ["--value", "raised", "--other-pattern", "^PT:", "--other-tier", "*hand", "--count"]
        timed("signloom search with a relation, whole command", lambda: command("search", name, *relation))
        timed("pympi, whole value", lambda: with_pympi(folder))


if __name__ == "__main__":
    main()
