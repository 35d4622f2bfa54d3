"""The files that a document refers to: its media and its external vocabularies."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from app.document import Media, Vocabulary
from app.document.edits import links as edits
from app.formats.eaf.ecv import read_ecv
from app.formats.eaf.media import describe, locate, relinked
from app.formats.io.xml_input import unreadable
from resources.messages import UserError, tr

if TYPE_CHECKING:
    from app.formats.project.project import Project

LOCAL_COPIES_KEY = "vocabulary_files"  # the addresses of each local copy, by the vocabulary's own address


def media_paths(project: Project) -> list[Path | None]:
    """Where each of the document's media is on this machine."""
    return [locate(medium, project.path) for medium in project.document.media]


def add_media(project: Project, file: Path | str, time_origin: int = 0) -> None:
    edits.add_media(project.document, describe(file, project.path)._replace(time_origin=time_origin or None))


def relink_media(project: Project, index: int, file: Path | str) -> None:
    """Point a descriptor at another file. Those that name the old address as their source follow."""
    document = project.document
    old = document.media[index]
    new = relinked(old, Path(file), project.path)

    def following(link: Media) -> Media:
        return link._replace(
            attributes=tuple((key, new.url if url == old.url else url) for key, url in link.attributes)
        )

    with document.edit(tr("Change media")):
        edits.set_media(
            document,
            (new if position == index else following(each) for position, each in enumerate(document.media)),
        )
        edits.set_linked_files(document, map(following, document.linked_files))


def missing_vocabularies(project: Project) -> list[Vocabulary]:
    """The external vocabularies that have no local copy. They are never fetched."""
    at_hand = project.document.external_vocabularies
    return [each for each in project.document.vocabularies if each.url and each.name not in at_hand]


def use_vocabulary_file(project: Project, name: str, file: Path | str) -> None:
    """Read an external vocabulary from a local copy, now and at later openings. The .eaf keeps its address."""
    declared = next((each for each in project.document.vocabularies if each.name == name and each.url), None)
    if declared is None:
        raise UserError(tr("There is no vocabulary named “{name}”.", name=name))
    _read_vocabularies(project, declared, Path(file))
    _remember_copy(project, declared, Path(file), project.path)


def load_vocabularies(project: Project) -> None:
    """Read the missing external vocabularies that can be found on this machine."""
    for vocabulary in missing_vocabularies(project):
        file = _vocabulary_file(project, vocabulary)
        if file and vocabulary.name not in project.document.external_vocabularies:
            try:
                _read_vocabularies(project, vocabulary, file)
            except UserError as error:
                project.warnings.append(str(error))


def _vocabulary_file(project: Project, vocabulary: Vocabulary) -> Path | None:
    copies = project.document.get_data(LOCAL_COPIES_KEY, {})
    chosen = locate(Media(*copies[vocabulary.url]), project.path) if vocabulary.url in copies else None
    return chosen or locate(Media(vocabulary.url or ""), project.path)


def keep_vocabularies_found(project: Project, new_path: Path) -> None:
    """Before the document moves, note where the vocabularies found beside it are."""
    for vocabulary in project.document.vocabularies:
        file = _vocabulary_file(project, vocabulary) if vocabulary.url else None
        if file and file != locate(Media(vocabulary.url or ""), new_path):
            _remember_copy(project, vocabulary, file, new_path)


def _remember_copy(project: Project, vocabulary: Vocabulary, file: Path, document_path: Path) -> None:
    link = describe(file, document_path)
    copies = project.document.get_data(LOCAL_COPIES_KEY, {}) | {vocabulary.url: [link.url, link.relative_url]}
    project.document.set_data(LOCAL_COPIES_KEY, copies, undoable=False)


def _read_vocabularies(project: Project, wanted: Vocabulary, file: Path) -> None:
    """Take the wanted vocabulary from a file, and the others that have the same address."""
    found = read_ecv(file)
    if wanted.name not in found and len(found) > 1:
        raise unreadable(file, tr("it holds no vocabulary named “{name}”", name=wanted.name))
    found.setdefault(wanted.name, next(iter(found.values())))
    for declared in project.document.vocabularies:
        if declared.url == wanted.url and declared.name in found:
            copy = found[declared.name]
            project.document.external_vocabularies[declared.name] = Vocabulary(
                declared.name, copy.terms, declared.url, copy.descriptions
            )


def find_template_vocabularies(project: Project, template: Path) -> None:
    path, project.path = project.path, template
    try:
        load_vocabularies(project)
        if project.recovery is None:
            keep_vocabularies_found(project, path)
    finally:
        project.path = path
