"""The addresses of media and other linked files: writing them, and finding the files again after a move."""

import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from app.document import Document, Media
from app.document.records import storable
from app.document.store import Table
from app.formats.io.servers import is_on_known_server, remember_server
from app.formats.media_types import suggested_type
from resources import system

_WEB_ADDRESS = re.compile(r"(?!file:)[a-z][a-z0-9+.-]+://", re.IGNORECASE)
_DRIVE = re.compile(r"/*([A-Za-z]:/)")
# Older Signloom files escape these four characters, and no other.
_ESCAPED_BY_SIGNLOOM = re.compile(r"(?:[^%#\[\]]|%(?:23|25|5B|5D))*", re.IGNORECASE)


def is_web_address(url: str) -> bool:
    return bool(_WEB_ADDRESS.match(url))


def file_name(link: Media) -> str:
    """The last part of the address, for showing."""
    return unicodedata.normalize("NFC", PurePosixPath(unquote(_path_text(link.url or link.relative_url or ""))).name)


def describe(file: Path | str, document_path: Path | str | None, mime_type: str | None = None) -> Media:
    """A descriptor for a file, with its address both absolute and relative to the document."""
    file = Path(os.path.abspath(file))
    remember_server(file)
    absolute = _escaped(file.as_posix())
    url = "file:" + absolute if absolute.startswith("//") else "file:///" + absolute.lstrip("/")
    relative = _relative_url(file, Path(document_path)) if document_path else None
    return Media(url, relative, mime_type or suggested_type(file) or "unknown")


def relinked(link: Media, file: Path, document_path: Path) -> Media:
    """The descriptor pointing at another file, with its offset and its other attributes."""
    new = describe(file, document_path)
    same_kind = file.suffix.lower() == Path(file_name(link)).suffix.lower()
    return link._replace(url=new.url, relative_url=new.relative_url, mime_type=(link if same_kind else new).mime_type)


def locate(link: Media, document_path: Path | str) -> Path | None:
    """The local file: by relative address, by absolute address, then by name beside the document.

    Either Unicode form and any case match. Nothing is ever fetched.
    """
    folder = Path(os.path.abspath(document_path)).parent
    urls = [url for url in (link.relative_url, link.url) if url]
    local = [path for url in urls if not is_web_address(url) for path in _readings(url, folder)]
    names = [PurePosixPath(spelling).name for url in urls for spelling in _spellings(_path_text(url))]
    for candidate in dict.fromkeys([*local, *(folder / name for name in names if name)]):
        if found := _existing(candidate):
            return found
    return None


def rebased_links(
    document: Document, old_path: Path, new_path: Path, *, only_if_lost: bool = False
) -> dict[str, tuple[Media, ...]]:
    """The document's media and linked files, addressed from another place. Those not found stay as they are."""
    moved = Path(os.path.abspath(old_path)).parent != Path(os.path.abspath(new_path)).parent

    def rebased(link: Media) -> Media:
        file = locate(link, old_path) if moved else None
        if file is None or (only_if_lost and locate(link, new_path) == file):
            return link
        return link._replace(relative_url=_relative_url(file, new_path))

    return {key: tuple(map(rebased, links)) for key, links in document.store.tables[Table.LINKS].items()}


def unescaped(url: str, file: Path | None) -> str:
    """The address without the escapes that keep ELAN from its file. `file` is what it leads to here, if anything."""
    real_names = {_comparable(part) for part in file.parts} if file else set()

    def spelt(name: str) -> str:
        plain = unquote(name, errors="surrogateescape")
        if _comparable(name) in real_names or storable(plain) != plain:
            return name
        return plain if _comparable(plain) in real_names or _ESCAPED_BY_SIGNLOOM.fullmatch(name) else name

    return url if is_web_address(url) else "/".join(map(spelt, url.split("/")))


def _escaped(path: str) -> str:
    """ELAN decodes no escape, so only what XML cannot hold gets one, such as a name that is not valid Unicode."""
    return "".join(
        letter if storable(letter) else "".join(f"%{byte:02X}" for byte in os.fsencode(letter)) for letter in path
    )


def _relative_url(file: Path, document_path: Path) -> str | None:
    try:
        relative = _escaped(Path(os.path.relpath(file, Path(os.path.abspath(document_path)).parent)).as_posix())
    except ValueError:  # another drive
        return None
    return relative if relative.startswith("../") else f"./{relative}"


def _path_text(url: str) -> str:
    text = url.strip().replace("\\", "/")
    return text.split("?")[0] if is_web_address(text) else re.sub(r"^file:(//localhost(?=/))?", "", text, flags=re.I)


def _spellings(text: str) -> list[str]:
    return list(dict.fromkeys([text, unquote(text, errors="surrogateescape")]))


def _readings(url: str, folder: Path) -> Iterator[Path]:
    """The local paths that an address may mean."""
    for text in _spellings(_path_text(url)):
        if re.match(r"//(?!/)|////", text) and is_on_known_server(shared := Path("//" + text.lstrip("/")), folder):
            yield shared
        if drive := _DRIVE.match(text):
            if system.is_windows():
                yield Path(text[drive.start(1) :])
        elif re.match(r"/*\.\.?/", text) or not text.startswith("/"):
            yield Path(os.path.normpath(folder / text.lstrip("/")))
        elif text.startswith("//") and not text.startswith("///"):
            # "file://name/..." is a relative path in some files.
            yield Path(os.path.normpath(folder / text.lstrip("/")))
        elif not text.startswith("////"):
            yield Path(os.path.normpath("/" + text.lstrip("/")))


def _comparable(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _existing(path: Path) -> Path | None:
    if os.path.isfile(path):
        return path
    found = Path(path.anchor)
    try:
        for part in path.parts[1:]:
            if not os.path.exists(found / part):
                matches = sorted(name for name in os.listdir(found) if _comparable(name) == _comparable(part))
                if not matches:
                    return None
                part = matches[0]
            found /= part
    except (OSError, ValueError):
        return None
    return found if os.path.isfile(found) else None
