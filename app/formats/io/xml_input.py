"""Reading XML that anybody may have written: any usual encoding, no entities, no DTD, bounded size and depth."""

import codecs
import re
import stat
from pathlib import Path
from typing import Any

from lxml import etree

from app.document.limits import MAX_BYTES, MAX_TAGS, MAX_TEXT_BYTES, MAX_XML_DEPTH
from app.formats.io.atomic import os_cause
from resources.messages import UserError, tr

Element = etree._Element

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARATION = re.compile(r"<\?xml\s[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"""<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
_MAX_STRAY_CHARACTERS = 1000


class FormatError(UserError):
    """A file cannot be read."""

    cause = ""  # the message without the file's name


def unreadable(path: Path, cause: str) -> FormatError:
    error = FormatError(tr("{file} cannot be read: {cause}.", file=path, cause=cause))
    error.cause = cause
    return error


def read_bytes(path: Path) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # a pipe or a device would be read for ever
            raise unreadable(path, tr("it is a folder") if path.is_dir() else tr("it is not an ordinary file"))
        _check_size(status.st_size, path)
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, os_cause(error)) from error


def parse_xml(content: bytes, path: Path, warnings: list[str]) -> Element:
    """The root element. `path` only names the file in messages."""
    _check_size(len(content), path)
    text = _decoded(content, path, warnings)
    if not text.strip():
        raise unreadable(path, tr("it is empty"))
    start = text.find("<", 0, _MAX_STRAY_CHARACTERS)
    if start < 0:
        raise unreadable(path, tr("it is not an XML file"))
    if text[:start].strip("\ufeff \t\r\n"):
        warnings.append(tr("There are stray characters before the start of the XML; they are ignored."))
    if text.count("<") > MAX_TAGS:
        raise unreadable(path, tr("it has more than the limit of {limit} XML tags", limit=MAX_TAGS))
    if "<!DOCTYPE" in text and "<!ENTITY" in text:
        raise _has_entities(path)
    # The text is decoded already, so its declaration goes; its line breaks stay for the line numbers of errors.
    declaration = _DECLARATION.match(text, start)
    body = declaration.end() if declaration else start
    text = "\n" * text.count("\n", 0, body) + text[body:].rstrip("\0\x1a")
    try:
        root = etree.fromstring(text.encode(errors="replace"), safe_parser())
    except etree.XMLSyntaxError as error:
        if "depth" in str(error).lower():
            raise _too_deep(path) from error
        if re.search("too long|too big|huge text|buffer size limit", str(error).lower()):
            cause = tr("one of its texts is longer than the limit of {limit} MB", limit=MAX_TEXT_BYTES // 1_000_000)
            raise unreadable(path, cause) from error
        detail = " ".join(str(error.msg).split(", line")[0].split())[:120]
        cause = tr("its XML is damaged at line {line} ({detail})", line=error.lineno, detail=detail)
        raise unreadable(path, cause) from error
    if root.xpath("boolean(" + "/".join("*" * MAX_XML_DEPTH) + ")"):
        raise _too_deep(path)
    if "<!DOCTYPE" in text and re.search(r"&(?!#|amp;|lt;|gt;|quot;|apos;)\w+;", text):
        raise _has_entities(path)
    return root


class _BlankResolver(etree.Resolver):
    """Answers for every file that a document names. Without `collect_ids`, libxml2 asks for the DTD all the same."""

    def resolve(self, _url: str, _public_id: str, context: Any) -> Any:  # type: ignore[override]
        return self.resolve_string(" ", context, base_url=None)  # an empty answer would send it to the file


def safe_parser() -> etree.XMLParser:
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, huge_tree=False, collect_ids=False
    )
    parser.resolvers.add(_BlankResolver())
    return parser


def other_attributes(element: Element, *known: str) -> tuple[tuple[str, str], ...]:
    return tuple((str(key), str(value)) for key, value in element.items() if key not in known)


def _check_size(size: int, path: Path) -> None:
    if size > MAX_BYTES:
        raise unreadable(path, tr("it is larger than the limit of {limit} MB", limit=MAX_BYTES // 1_000_000))


def _decoded(content: bytes, path: Path, warnings: list[str]) -> str:
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    declaration = _DECLARED_ENCODING.search(content, 0, _MAX_STRAY_CHARACTERS)
    encoding = marked or (declaration.group(1).decode() if declaration else "utf-8")
    try:
        name = codecs.lookup(encoding).name
        # Editors re-save a file without changing its declaration, which is then wrong in one of two ways.
        if not marked and (name.startswith(("utf-16", "utf-32")) or _is_accented_utf8(content)):
            name = encoding = "utf-8"
        return content.decode(encoding)
    except LookupError as error:
        raise unreadable(path, tr("its encoding, {encoding}, is unknown", encoding=encoding)) from error
    except UnicodeError as error:
        if name == "utf-8" and not _UTF8_LETTER.search(content):
            try:
                text = content.decode("cp1252")
            except UnicodeError:
                pass
            else:
                warnings.append(tr("The file is not in UTF-8 and was read as Windows-1252: check its accents."))
                return text
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = tr("line {line} is not valid {encoding} text", line=line, encoding=encoding.upper())
        raise unreadable(path, cause) from error


def _is_accented_utf8(content: bytes) -> bool:
    try:
        return len(content.decode()) < len(content)
    except UnicodeError:
        return False


def _has_entities(path: Path) -> FormatError:
    return unreadable(path, tr("it uses XML entities, which Signloom never expands"))


def _too_deep(path: Path) -> FormatError:
    return unreadable(path, tr("it is nested deeper than the limit of {limit} levels", limit=MAX_XML_DEPTH))
