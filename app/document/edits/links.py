"""Changing the media and the other files that a document links."""

from collections.abc import Iterable

from app.document.document import Document
from app.document.records import EditRefused, Media
from app.document.store import Table
from resources.messages import tr


def set_media(document: Document, media: Iterable[Media]) -> None:
    with document.edit(tr("Change media")):
        document.put(Table.LINKS, "media", tuple(media) or None)


def add_media(document: Document, medium: Media) -> None:
    if any(other.url == medium.url for other in document.media):
        raise EditRefused(tr("This file is already linked to the document."))
    set_media(document, [*document.media, medium])


def remove_media(document: Document, index: int) -> None:
    set_media(document, (medium for position, medium in enumerate(document.media) if position != index))


def replace_media(document: Document, index: int, medium: Media) -> None:
    set_media(document, (medium if position == index else old for position, old in enumerate(document.media)))


def set_time_origin(document: Document, index: int, origin: float) -> None:
    if round(origin) != document.media[index].origin:
        with document.edit(tr("Change media offset")):
            replace_media(document, index, document.media[index]._replace(time_origin=round(origin) or None))


def set_linked_files(document: Document, files: Iterable[Media]) -> None:
    with document.edit(tr("Change linked files")):
        document.put(Table.LINKS, "files", tuple(files) or None)
