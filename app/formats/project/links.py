"""The files that a document refers to: its media and its external vocabularies."""

from pathlib import Path

from app.document import Document, Media, Vocabulary
from app.document.edits.links import add_media, set_linked_files, set_media
from app.formats.eaf.ecv import read_ecv
from app.formats.eaf.media import describe, locate, relinked
from app.formats.io.xml_input import unreadable
from resources.messages import UserError, tr

LOCAL_COPIES_KEY = "vocabulary_files"  # the addresses of each local copy, by the vocabulary's own address


class ProjectLinks:
    path: Path
    document: Document
    warnings: list[str]

    def media_paths(self) -> list[Path | None]:
        """Where each of the document's media is on this machine."""
        return [locate(medium, self.path) for medium in self.document.media]

    def add_media(self, file: Path | str, time_origin: int = 0) -> None:
        add_media(self.document, describe(file, self.path)._replace(time_origin=time_origin or None))

    def relink_media(self, index: int, file: Path | str) -> None:
        """Point a descriptor at another file. Those that name the old address as their source follow."""
        document = self.document
        old = document.media[index]
        new = relinked(old, Path(file), self.path)

        def following(link: Media) -> Media:
            return link._replace(
                attributes=tuple((key, new.url if url == old.url else url) for key, url in link.attributes)
            )

        with document.edit(tr("Change media")):
            set_media(
                document,
                (new if position == index else following(each) for position, each in enumerate(document.media)),
            )
            set_linked_files(document, map(following, document.linked_files))

    def missing_vocabularies(self) -> list[Vocabulary]:
        """The external vocabularies that have no local copy. They are never fetched."""
        at_hand = self.document.external_vocabularies
        return [each for each in self.document.vocabularies if each.url and each.name not in at_hand]

    def use_vocabulary_file(self, name: str, file: Path | str) -> None:
        """Read an external vocabulary from a local copy, now and at later openings. The .eaf keeps its address."""
        declared = next((each for each in self.document.vocabularies if each.name == name and each.url), None)
        if declared is None:
            raise UserError(tr("There is no vocabulary named “{name}”.", name=name))
        self._read_vocabularies(declared, Path(file))
        self._remember_copy(declared, Path(file), self.path)

    def load_vocabularies(self) -> None:
        """Read the missing external vocabularies that can be found on this machine."""
        for vocabulary in self.missing_vocabularies():
            file = self._vocabulary_file(vocabulary)
            if file and vocabulary.name not in self.document.external_vocabularies:
                try:
                    self._read_vocabularies(vocabulary, file)
                except UserError as error:
                    self.warnings.append(str(error))

    def _vocabulary_file(self, vocabulary: Vocabulary) -> Path | None:
        copies = self.document.get_data(LOCAL_COPIES_KEY, {})
        chosen = locate(Media(*copies[vocabulary.url]), self.path) if vocabulary.url in copies else None
        return chosen or locate(Media(vocabulary.url or ""), self.path)

    def _keep_vocabularies_found(self, new_path: Path) -> None:
        """Before the document moves, note where the vocabularies found beside it are."""
        for vocabulary in self.document.vocabularies:
            file = self._vocabulary_file(vocabulary) if vocabulary.url else None
            if file and file != locate(Media(vocabulary.url or ""), new_path):
                self._remember_copy(vocabulary, file, new_path)

    def _remember_copy(self, vocabulary: Vocabulary, file: Path, document_path: Path) -> None:
        link = describe(file, document_path)
        copies = self.document.get_data(LOCAL_COPIES_KEY, {}) | {vocabulary.url: [link.url, link.relative_url]}
        self.document.set_data(LOCAL_COPIES_KEY, copies, undoable=False)

    def _read_vocabularies(self, wanted: Vocabulary, file: Path) -> None:
        """Take the wanted vocabulary from a file, and the others that have the same address."""
        found = read_ecv(file)
        if wanted.name not in found and len(found) > 1:
            raise unreadable(file, tr("it holds no vocabulary named “{name}”", name=wanted.name))
        found.setdefault(wanted.name, next(iter(found.values())))
        for declared in self.document.vocabularies:
            if declared.url == wanted.url and declared.name in found:
                copy = found[declared.name]
                self.document.external_vocabularies[declared.name] = Vocabulary(
                    declared.name, copy.terms, declared.url, copy.descriptions
                )
