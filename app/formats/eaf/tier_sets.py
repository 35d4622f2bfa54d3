"""Named sets of tiers, in ELAN's TierSet.xml. A corpus has its own, in a folder that holds its documents."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from app.document import Document, EditRefused
from app.document.edits.tiers import checked_name, show_only
from app.document.participants import without_code
from app.formats.io.atomic import atomic_write
from app.formats.io.xml_input import Element, parse_xml, read_bytes, unreadable
from app.formats.io.xml_output import indented_xml
from resources import system
from resources.messages import UserError, tr

FILE_NAME = "TierSet.xml"


class TierSet(NamedTuple):
    name: str
    tiers: tuple[str, ...]
    file: Path


def elan_file() -> Path:
    """Where ELAN keeps the user's own sets, unless it was told another place."""
    return Path.home() / ("Library/Preferences/ELAN" if system.is_macos() else ".elan_data") / FILE_NAME


def find_tier_sets(eaf: Path, warnings: list[str]) -> list[TierSet]:
    """Those of the document's folder, of the folders above it, then ELAN's own. Among namesakes, the nearest."""
    found: dict[str, TierSet] = {}
    for file in filter(os.path.isfile, [*(folder / FILE_NAME for folder in eaf.parents), elan_file()]):
        try:
            for element in _read(file).iterchildren("TIERSET"):
                shown = [each for each in element.iter("TIER") if each.get("VISIBLE", "true").lower() == "true"]
                name = element.get("NAME", "")
                found.setdefault(name, TierSet(name, tuple(each.get("NAME", "") for each in shown), file))
        except UserError as error:
            warnings.append(str(error))
    return [each for each in found.values() if each.name]


def save_tier_set(file: Path, name: str, tiers: Sequence[str]) -> None:
    """Add a set to a file, or replace the tiers of the one of that name."""
    name = checked_name(name)
    if not tiers:
        raise EditRefused(tr("Choose at least one tier."))
    root = _read(file) if os.path.exists(file) else etree.Element("TIERSETS")
    element = next((each for each in root.iterchildren("TIERSET") if each.get("NAME") == name), None)
    if element is None:
        element = etree.SubElement(root, "TIERSET", NAME=name, DESCRIPTION="", VISIBLE="true")
    members = {each.get("NAME", ""): False for each in element.iter("TIER") if each.get("VISIBLE") == "false"}
    etree.strip_elements(element, "TIERS")
    holder = etree.SubElement(element, "TIERS")
    for tier in dict.fromkeys([*tiers, *members]):
        etree.SubElement(holder, "TIER", NAME=tier, VISIBLE="true" if tier in tiers else "false")
    atomic_write(file, indented_xml(root))


def delete_tier_set(tier_set: TierSet) -> None:
    root = _read(tier_set.file)
    root[:] = [each for each in root if each.get("NAME") != tier_set.name]
    atomic_write(tier_set.file, indented_xml(root))


def members_in(document: Document, names: Sequence[str]) -> set[str]:
    """A name that the document lacks stands for the same tier of its own participants: S059-MD for S012-MD."""
    lacking = {without_code(name) for name in names if not document.has_tier(name)}
    return {tier.name for tier in document.tiers if tier.name in names or without_code(tier.name) in lacking}


def show_tier_set(document: Document, tier_set: TierSet | None) -> None:
    """Hide every other tier. None shows them all."""
    shown = members_in(document, tier_set.tiers) if tier_set else set(document.store.tiers)
    if tier_set and not shown:
        raise EditRefused(tr("This document has none of the tiers of “{name}”.", name=tier_set.name))
    show_only(document, shown)


def is_shown(document: Document, tier_set: TierSet) -> bool:
    return members_in(document, tier_set.tiers) == {tier.name for tier in document.tiers if not tier.hidden}


def _read(file: Path) -> Element:
    root = parse_xml(read_bytes(file), file, [])
    if root.tag != "TIERSETS":
        raise unreadable(file, tr("it holds no sets of tiers"))
    return root
