"""The two example sentences, which ship as stored spaces with their glosses."""

import json
from collections.abc import Generator
from pathlib import Path
from typing import Any

from app.analysis.conventions.usual_names import LANGUAGE_KEY
from app.analysis.demo import demo_folder, demo_video
from app.analysis.run.progress import Progress
from app.analysis.space.store import store_space
from app.document import Document
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier, change_tier
from resources import FOLDER
from resources.messages import language, tr
from signing_space.operations import Space

EXAMPLES = {"cinema": "Il va au cinéma à Toulouse", "director": "Quel est le réalisateur du film"}
PERFORMED = "cinema"
"""The example that the synthetic signer performs at the start of the demonstration."""


def _read(name: str) -> dict[str, Any]:
    return json.loads((FOLDER / "examples" / f"{name}.json").read_text(encoding="utf-8"))


def example_space(name: str) -> Space:
    return Space.from_json(_read(name)["space"])


def add_demo_space(document: Document) -> None:
    store_space(document, example_space(PERFORMED), tr("Signing space"))


def example_path(name: str) -> Path:
    """Among the demonstration's files, so that saving it asks for a place of the user's own."""
    return demo_folder() / f"{EXAMPLES[name]}.eaf"


def write_example(name: str) -> Generator[Progress, None, Path]:
    """A fresh copy of an example, as a document."""
    from app.formats.project.project import Project

    videos = [(yield from demo_video())] if name == PERFORMED else []
    path, example = example_path(name), _read(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    for suffix in (".eaf", ".signloom"):
        path.with_suffix(suffix).unlink(missing_ok=True)
    with Project.create(path, media=videos) as project:
        document = project.document
        document.set_data(LANGUAGE_KEY, language())
        for tier, key in ((tr("Translation"), "translation"), (tr("Gloss"), "glosses")):
            add_tier(document, tier)
            for start_ms, end_ms, value in example[key]:
                add_annotation(document, tier, start_ms, end_ms, value)
        if videos:
            prepare_demo(document)
        else:
            store_space(document, example_space(name), tr("Signing space"))
        project.save()
    return path


def prepare_demo(document: Document) -> None:
    with document.edit(tr("Synthetic signer"), undoable=False):
        document.set_data(LANGUAGE_KEY, language())
        add_demo_space(document)
        for tier in document.tiers:
            if tier.parent:  # the space's details would push the signs out of view
                change_tier(document, tier.name, hidden=True)
