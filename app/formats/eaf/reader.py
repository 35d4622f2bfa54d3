"""From the XML of an .eaf or .etf to a document, keeping aside whatever Signloom does not edit."""

import re
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from app.document import Annotation, Constraint, Document, LinguisticType, Media, Tier
from app.document.limits import MAX_TIER_DEPTH, MAX_TIERS
from app.document.records import TierSpec
from app.document.store import Table
from app.formats.eaf import oddities as odd
from app.formats.eaf.ecv import vocabulary_from
from app.formats.eaf.elan_rules import elan_warnings
from app.formats.eaf.remainder import LAST_ID_PROPERTY, LINK_ELEMENTS, Remainder, Slot
from app.formats.eaf.times import SlotTimes, symbolic_generations, under_parents
from app.formats.io.xml_input import Element, other_attributes, parse_xml, unreadable
from resources.messages import tr

_NUMBERED_ID = re.compile(r"a(\d{1,15})")
_LARGEST_NUMBER = 2**53


def parse_eaf(content: bytes, path: Path) -> Document:
    document = Document()
    root = parse_xml(content, path, document.warnings)
    if root.tag != "ANNOTATION_DOCUMENT":
        raise unreadable(path, tr("it is not an ELAN document"))
    _EafReader(document, root, path).read()
    return document


def whole_number(text: str | None) -> int | None:
    """The number in an attribute, rounded if a script wrote decimals; None if it is not one."""
    try:
        number = round(float((text or "").replace(",", ".")))
    except (ValueError, OverflowError):
        return None
    return number if abs(number) < _LARGEST_NUMBER else None


def _markup(element: Element) -> str:
    return etree.tostring(element, encoding="unicode", with_tail=False)


def _link(element: Element, url: str, relative_url: str) -> Media:
    attributes = other_attributes(element, url, relative_url, "MIME_TYPE", "TIME_ORIGIN")
    origin = whole_number(element.get("TIME_ORIGIN"))
    return Media(
        element.get(url, ""), element.get(relative_url), element.get("MIME_TYPE", "unknown"), origin, attributes
    )


def _linguistic_type(element: Element) -> LinguisticType:
    stereotype = element.get("CONSTRAINTS")
    constraint = next((each for each in Constraint if each == stereotype), None)
    known = ["LINGUISTIC_TYPE_ID", "CONTROLLED_VOCABULARY_REF", *(["CONSTRAINTS"] if constraint else [])]
    name, vocabulary = element.get("LINGUISTIC_TYPE_ID", ""), element.get("CONTROLLED_VOCABULARY_REF")
    return LinguisticType(name, constraint, vocabulary, other_attributes(element, *known))


class _EafReader:
    def __init__(self, document: Document, root: Element, path: Path) -> None:
        self.document = document
        self.root = root
        self.path = path
        self.remainder = document.file_remainder = Remainder(root, path.absolute())
        self.oddities = odd.Oddities()

    def read(self) -> None:
        self.document.warnings += odd.header_oddities(self.root)
        self._read_declarations()
        self._read_slots()
        self._place(self._read_tiers())
        self._find_last_number()
        self.oddities.inspect(self.document)
        self.document.warnings += self.oddities.messages()
        self.document.warnings += elan_warnings(self.root, self.document)

    def _read_declarations(self) -> None:
        root = self.root
        urls = {each.get("EXT_REF_ID", ""): each.get("VALUE") for each in root.iterchildren("EXTERNAL_REF")}
        vocabularies = [
            vocabulary_from(each, urls.get(each.get("EXT_REF", "?")))
            for each in root.iterchildren("CONTROLLED_VOCABULARY")
        ]
        links = {
            key: tuple(_link(each, url, relative) for each in root.iterfind(f"HEADER/{tag}"))
            for key, (tag, url, relative) in LINK_ELEMENTS.items()
        }
        self.remainder.as_read = {
            Table.TYPE: {kind.name: kind for kind in map(_linguistic_type, root.iterchildren("LINGUISTIC_TYPE"))},
            Table.VOCABULARY: {vocabulary.name: vocabulary for vocabulary in vocabularies},
            Table.LINKS: {key: found for key, found in links.items() if found},
        }
        for table, values in self.remainder.as_read.items():
            self.document.store.load(table, values.items())

    def _read_slots(self) -> None:
        slots, times = self.remainder.slots, self.remainder.slot_times
        unusual = []
        for order in self.root.iterchildren("TIME_ORDER"):
            for element in order.iterchildren("TIME_SLOT"):
                slot_id, text = element.get("TIME_SLOT_ID", ""), element.get("TIME_VALUE")
                slots.append(Slot(slot_id, tuple(element.items())))  # type: ignore[arg-type]
                if (time := whole_number(text)) is not None:
                    times.setdefault(slot_id, time)
                if text is not None and (time is None or not text.strip().lstrip("+-").isdigit()):
                    unusual.append(text)
            etree.strip_elements(order, "TIME_SLOT")
        if unusual:
            message = tr(
                "Times that are not whole milliseconds: {count}, such as “{time}”.",
                count=len(unusual),
                time=unusual[0][:40],
            )
            self.document.warnings.append(message)
        if len({slot.id for slot in slots}) < len(slots):
            self.document.warnings.append(tr("Several time slots have the same id; the first is used."))

    def _read_tiers(self) -> dict[str, list[Annotation]]:
        elements = self.root.findall("TIER")
        if len(elements) > MAX_TIERS:
            raise unreadable(self.path, tr("it has more than the limit of {limit} tiers", limit=MAX_TIERS))
        specs: dict[str, TierSpec] = {}
        annotations = {}
        names_in_file = {element.get("TIER_ID") for element in elements}
        for rank, element in enumerate(elements):
            name = file_name = element.get("TIER_ID", "")
            if name in specs or not name:
                name = f"{file_name} ({rank + 1})".strip()
                while name in names_in_file:
                    name += "’"
                self.remainder.tier_ids[name] = file_name
                self.document.warnings.append(tr("A tier has no name of its own, and is shown as “{tier}”.", tier=name))
            foreign: list[str] = []
            annotations[name] = list(self._annotations_in(element, name, foreign))
            interpreted = ("PARENT_REF", "PARTICIPANT", "ANNOTATOR", "LANG_REF")
            parent, participant, annotator, language = map(element.get, interpreted)
            specs[name] = TierSpec(
                name,
                element.get("LINGUISTIC_TYPE_REF", ""),
                rank,
                parent,
                participant,
                annotator,
                language,
                attributes=other_attributes(element, "TIER_ID", "LINGUISTIC_TYPE_REF", *interpreted),
                foreign_xml="".join(foreign),
            )
            element.clear()  # before removing it, which otherwise walks its whole subtree
            self.root.remove(element)
        self._check_ancestry(specs)
        self.document.store.load(Table.TIER, specs.items())
        for tier in self.document.tiers:
            self._check_constraint(tier, annotations[tier.name])
        return annotations

    def _check_constraint(self, tier: Tier, annotations: list[Annotation]) -> None:
        """Converters declare one kind of dependent tier and fill it with another; the content is believed."""
        if tier.parent is None or {item.start_slot is None for item in annotations} != {not tier.is_symbolic}:
            return
        if tier.is_symbolic:
            found = Constraint.INCLUDED_IN
        elif tier.constraint is Constraint.TIME_SUBDIVISION or any(item.previous for item in annotations):
            found = Constraint.SYMBOLIC_SUBDIVISION
        else:
            found = Constraint.SYMBOLIC_ASSOCIATION
        self.document.store.load(Table.TIER, [(tier.name, tier.spec._replace(found_constraint=found))])
        self.oddities.note(odd.WRONG_KIND, tier.name, len(annotations))

    def _check_ancestry(self, specs: dict[str, TierSpec]) -> None:
        """Set free the tiers whose parent is missing or is their own descendant; the file keeps its PARENT_REF."""
        for name, spec in specs.items():
            line = [name]
            while (parent := specs[line[-1]].parent) in specs and parent not in line:
                line.append(parent or "")
                if len(line) > MAX_TIER_DEPTH:
                    cause = tr("it is nested deeper than the limit of {limit} levels", limit=MAX_TIER_DEPTH)
                    raise unreadable(self.path, cause)
            if spec.parent is not None and (spec.parent not in specs or parent == name):
                specs[name] = spec._replace(parent=None, attributes=(*spec.attributes, ("PARENT_REF", spec.parent)))
                if spec.parent:
                    message = tr(
                        "The parent of “{tier}” is missing or depends on it; it is edited as an independent tier.",
                        tier=name,
                    )
                    self.document.warnings.append(message)
            if spec.linguistic_type not in self.remainder.as_read[Table.TYPE]:
                self.document.warnings.append(tr("The type of the tier “{tier}” is not declared.", tier=name))

    def _annotations_in(self, holder: Element, tier: str, foreign: list[str]) -> Iterator[Annotation]:
        for element in holder:
            tag = element.tag
            if tag == "ANNOTATION":
                self.oddities.note(odd.NESTED, tier, holder.tag == "ANNOTATION")
                yield from self._annotations_in(element, tier, foreign)
            elif tag in ("ALIGNABLE_ANNOTATION", "REF_ANNOTATION"):
                yield self._annotation(element, tier, tag == "REF_ANNOTATION")
            else:
                foreign.append(_markup(element))

    def _annotation(self, element: Element, tier: str, is_symbolic: bool) -> Annotation:
        attributes: dict[str, str] = dict(element.items())  # type: ignore[arg-type]
        take, positions = attributes.pop, self.remainder.positions
        annotation_id = take("ANNOTATION_ID", "")
        if annotation_id in positions or not annotation_id:
            self.oddities.note(odd.REPEATED_IDS, tier)
            attributes["ANNOTATION_ID"] = annotation_id
            annotation_id = f"repeated.{len(positions)}"
            while annotation_id in positions:
                annotation_id += "."
        positions[annotation_id] = len(positions)
        content, foreign_xml = element[0] if len(element) == 1 else None, None
        if content is not None and content.tag == "ANNOTATION_VALUE" and not len(content) and not content.keys():
            value = content.text or ""
        else:
            self.oddities.note(odd.FOREIGN, tier)
            value, foreign_xml = element.findtext("ANNOTATION_VALUE") or "", "".join(map(_markup, element))
        if "EXT_REF" in attributes:
            self.remainder.entry_values[annotation_id] = value
        cve_ref = take("CVE_REF", None)
        self.remainder.has_cve_refs |= cve_ref is not None
        parent = previous = start_slot = end_slot = None
        if is_symbolic:
            parent, previous = take("ANNOTATION_REF", ""), take("PREVIOUS_ANNOTATION", None)
        else:
            start_slot, end_slot = take("TIME_SLOT_REF1", ""), take("TIME_SLOT_REF2", "")
        others = tuple(attributes.items())
        return Annotation(
            annotation_id,
            tier,
            0,
            0,
            value,
            parent,
            cve_ref,
            previous,
            start_slot,
            end_slot,
            True,
            True,
            others,
            foreign_xml,
        )

    def _place(self, by_tier: dict[str, list[Annotation]]) -> None:
        document, remainder = self.document, self.remainder
        order = [slot.id for slot in remainder.slots]
        slot_times, slot_ids = SlotTimes(order, remainder.slot_times), set(order)
        timed: dict[str, list[Annotation]] = {}
        for tier in sorted(document.tiers, key=lambda tier: document.depth(tier.name)):
            found = slot_times.timed([item for item in by_tier[tier.name] if item.start_slot is not None])
            timed[tier.name] = under_parents(found, timed[tier.parent]) if tier.parent and found else found
            lost = sum(item.start_slot not in slot_ids or item.end_slot not in slot_ids for item in found)
            self.oddities.note(odd.NO_SLOT, tier.name, lost)
        placed = {item.id: item for found in timed.values() for item in found}
        for item in placed.values():
            remainder.edges[item.start_slot or ""], remainder.edges[item.end_slot or ""] = (
                item.start_edge,
                item.end_edge,
            )
        symbolic = [item for found in by_tier.values() for item in found if item.start_slot is None]
        tiers = {tier.name: tier for tier in document.tiers}
        for depth, children in enumerate(symbolic_generations(list(placed.values()), symbolic, tiers)):
            if depth > MAX_TIER_DEPTH:
                break
            placed.update((child.id, child) for child in children)
        for orphan in (item for item in symbolic if item.id not in placed):
            reference = ("ANNOTATION_REF", orphan.parent or "")
            placed[orphan.id] = orphan._replace(parent=None, attributes=(*orphan.attributes, reference))
        document.store.load(Table.ANNOTATION, placed.items())

    def _find_last_number(self) -> None:
        """New ids start above every "aN" of the file, whatever bears it, and above the last that ELAN gave."""
        declared = whole_number(self.root.findtext(f"HEADER/PROPERTY[@NAME='{LAST_ID_PROPERTY}']")) or 0
        ids = [*self.remainder.positions, *(slot.id for slot in self.remainder.slots if slot.id.startswith("a"))]
        numbers = [int(match.group(1)) for match in map(_NUMBERED_ID.fullmatch, ids) if match]
        self.document.store.last_annotation_number = self.remainder.last_annotation_number = max(
            [declared, 0, *numbers]
        )
