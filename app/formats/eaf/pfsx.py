"""The layout in NAME.pfsx, ELAN's preferences for a document. Its other settings are left as they are."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lxml import etree

from app.document import Document
from app.document.entry_styles import is_entry_key
from app.document.layout import ORDER, Layout, changes, layout_of, load_layout
from app.formats.eaf.declarations import outgrows_version
from app.formats.eaf.writer import remainder_of
from app.formats.io.atomic import WriteError, atomic_write, check_writable
from app.formats.io.xml_input import Element, FormatError, parse_xml, read_bytes, unreadable
from app.formats.io.xml_output import indented_xml
from resources.messages import tr

_ORDER, _HIDDEN, _COLOURS = "MultiTierViewer.TierOrder", "MultiTierViewer.HiddenTiers", "TierColors"
_ENTRY_FIELDS = {"key": "KeyCode", "colour": "Color"}
_NO_COLOUR = "#ffffff"  # what ELAN's dialogs show for a tier or an entry that has none
_JAVA_F1, _JAVA_NUMPAD_0 = 112, 96


def take_layout(document: Document, eaf: Path) -> list[str]:
    """Give a document that is being opened what has changed in its .pfsx since they last agreed. Returns warnings."""
    remainder = remainder_of(document)
    try:
        root = _read(eaf)
    except FormatError as error:
        return [f"{error} " + tr("The layout that it holds for ELAN is ignored, and the file is left as it is.")]
    if root is not None:
        own, found, agreed = layout_of(document), _layout_in(root, document), remainder.agreed_layout
        load_layout(document, found | own if agreed is None else own | changes(agreed, found))
        remainder.agreed_layout = found
    return []


@contextmanager
def sharing_layout(
    document: Document, eaf: Path, warnings: list[str], moved_from: Path | None = None
) -> Iterator[None]:
    """Around a save: what was changed here goes to the .pfsx once the block has ended well. It never fails a save.

    A document that has moved takes along the other preferences that it had.
    """
    remainder, own = remainder_of(document), layout_of(document)
    earlier, content = remainder.agreed_layout, None
    try:
        root, is_copied = _read(eaf), False
        if root is None and moved_from:
            with suppress(FormatError):
                is_copied = (root := _read(moved_from)) is not None
        if root is None:
            agreed = {}
        elif moved_from and not is_copied:  # the file is that of a document which this one replaces
            agreed = _layout_in(root, document)
        elif earlier is None:  # ELAN has made it since the document was opened, so nothing is taken out of it
            agreed = {setting: value for setting, value in _layout_in(root, document).items() if setting in own}
        else:
            agreed = earlier
        if (changed := changes(agreed, own)) or is_copied:
            check_writable(eaf.with_suffix(".pfsx"))
            content = _updated(root, changed, document)
        if content or root is not None:
            remainder.agreed_layout = own
    except FormatError:
        pass  # said at opening
    except WriteError as error:
        warnings.append(_unshared(error))
    try:
        yield
    except BaseException:
        remainder.agreed_layout = earlier
        raise
    if content:
        try:
            atomic_write(eaf.with_suffix(".pfsx"), content)
        except WriteError as error:
            remainder.agreed_layout = earlier
            warnings.append(_unshared(error))


def _unshared(error: WriteError) -> str:
    return tr("ELAN will not show the tiers as they are here. {error}", error=error)


def _read(eaf: Path) -> Element | None:
    path = eaf.with_suffix(".pfsx")
    if not os.path.exists(path):
        return None
    root = parse_xml(read_bytes(path), path, [])
    if root.tag != "preferences":
        raise unreadable(path, tr("it does not hold ELAN's preferences"))
    return root


def _layout_in(root: Element, document: Document) -> Layout:
    """What the file says of the tiers and vocabularies that the document has."""

    def tiers_in(key: str) -> list[str]:
        names = (each.text or "" for found in _keyed(root, "prefList", key) for each in found)
        return list(dict.fromkeys(filter(document.has_tier, names)))

    layout: Layout = {ORDER: tiers_in(_ORDER)} | {("hidden", name): True for name in tiers_in(_HIDDEN)}
    for group in _keyed(root, "prefGroup", _COLOURS):
        for pref in group.iterchildren("pref"):
            if document.has_tier(name := pref.get("key", "")):
                layout["colour", name] = _colour_in(pref)
    for group in _keyed(root, "prefGroup", _entries_key(document)):
        for name in document.store.vocabularies:
            ids = {key: entry_id for entry_id, key in _old_entry_keys(document, name).items()}
            for entry in (
                each for found in _keyed(group, "prefGroup", name) for each in found.iterchildren("prefGroup")
            ):
                entry_id = ids.get(key := entry.get("key", ""), key)
                for field, read in (("key", _key_in), ("colour", _colour_in)):
                    for pref in _keyed(entry, "pref", _ENTRY_FIELDS[field]):
                        layout["entry", name, entry_id, field] = read(pref)
    return {setting: value for setting, value in layout.items() if value}


def _updated(root: Element | None, changed: Layout, document: Document) -> bytes:
    root = etree.Element("preferences", version="1.1") if root is None else root
    for (kind, *names), value in changed.items():
        if kind == "order":
            _set_list(root, _ORDER, value or [])
        elif kind == "hidden":
            others = [each.text or "" for each in _made(root, "prefList", _HIDDEN) if each.text != names[0]]
            _set_list(root, _HIDDEN, others + names * bool(value))
        elif kind == "colour":
            _set_pref(_made(root, "prefGroup", _COLOURS), names[0], value and _colour_element(value))
        else:
            name, entry_id, field = names
            group = root
            for key in (_entries_key(document), name, _old_entry_keys(document, name).get(entry_id, entry_id)):
                group = _made(group, "prefGroup", key)
            _set_pref(
                group, _ENTRY_FIELDS[field], value and (_key_element if field == "key" else _colour_element)(value)
            )
    return indented_xml(root)


def _has_entry_ids(document: Document) -> bool:
    remainder = remainder_of(document)
    return remainder.is_multilingual or outgrows_version(document, remainder)


def _entries_key(document: Document) -> str:
    return "CV.ML.Prefs" if _has_entry_ids(document) else "CV.Prefs"


def _old_entry_keys(document: Document, name: str) -> dict[str, str]:
    """Before EAF 2.8 an entry had no id, and its preferences went by its value."""
    if _has_entry_ids(document) or name not in document.store.vocabularies:
        return {}
    return {entry_id: terms[0].value for entry_id, terms in document.store.vocabularies[name].entries.items()}


def _keyed(parent: Element, tag: str, key: str) -> list[Element]:
    return [each for each in parent.iterchildren(tag) if each.get("key") == key]


def _made(parent: Element, tag: str, key: str) -> Element:
    found = _keyed(parent, tag, key)
    return found[-1] if found else etree.SubElement(parent, tag, key=key)


def _set_list(root: Element, key: str, names: list[str]) -> None:
    (element := _made(root, "prefList", key))[:] = []
    for name in names:
        etree.SubElement(element, "String").text = name


def _set_pref(group: Element, key: str, value: Element | None) -> None:
    for old in _keyed(group, "pref", key):
        group.remove(old)
    if value is not None:
        etree.SubElement(group, "pref", key=key).append(value)


def _colour_in(pref: Element) -> str | None:
    match = re.fullmatch(r"(\d{1,3}),(\d{1,3}),(\d{1,3})(,\d+)?", "".join((pref.findtext("Object") or "").split()))
    if not match or max(parts := [int(part) for part in match.groups()[:3]]) > 255:
        return None
    return colour if (colour := "#" + bytes(parts).hex()) != _NO_COLOUR else None


def _colour_element(colour: str) -> Element | None:
    if not re.fullmatch("#[0-9a-fA-F]{6}", colour):
        return None
    element = etree.Element("Object", {"class": "java.awt.Color"})
    element.text = ",".join(map(str, bytes.fromhex(colour[1:])))
    return element


def _key_in(pref: Element) -> str | None:
    """Java's code for a letter or a digit is that of its capital in ASCII."""
    if not re.fullmatch(r"\d{1,3}", text := (pref.findtext("Int") or "").strip()):
        return None
    if (code := int(text)) >= _JAVA_F1:
        key = f"F{code - _JAVA_F1 + 1}"
    else:
        key = str(code - _JAVA_NUMPAD_0) if code >= _JAVA_NUMPAD_0 else chr(code)
    return key if is_entry_key(key) else None


def _key_element(key: str) -> Element:
    element = etree.Element("Int")
    element.text = str(ord(key) if len(key) == 1 else _JAVA_F1 + int(key[1:]) - 1)
    return element
