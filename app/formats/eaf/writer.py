"""From a document to the bytes of an .eaf, in the version of the file that it was read from."""

import copy
import re
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path

from lxml import etree

from app.document import Annotation, Document, Media, Tier
from app.document.limits import MAX_TEXT_BYTES, MAX_TIERS
from app.document.store import Table
from app.formats.eaf.declarations import found_or_inserted, insert, new_skeleton, outgrows_version, update_declarations
from app.formats.eaf.elan_rules import apply_elan_rules
from app.formats.eaf.remainder import Remainder
from app.formats.eaf.slots import SlotPlan
from app.formats.io.atomic import WriteError
from app.formats.io.xml_input import Element, FormatError, parse_xml, safe_parser
from resources.messages import tr

_INDENT = "    "
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;", '"': "&quot;", "\n": "&#10;", "\t": "&#9;"}
_UNSAFE_IN_TEXT = re.compile("[&<>\r]")
_UNSAFE_IN_ATTRIBUTE = re.compile('[&<>\r"\n\t]')


def remainder_of(document: Document) -> Remainder:
    if document.file_remainder is None:
        document.file_remainder = Remainder(new_skeleton())
    return document.file_remainder


def serialise_eaf(document: Document, links: Mapping[str, tuple[Media, ...]] | None = None) -> bytes:
    """`links` stands in for the document's media and linked files."""
    remainder = remainder_of(document)
    tree = copy.deepcopy(remainder.skeleton.getroottree())
    root = tree.getroot()
    update_declarations(root, document, remainder, dict(document.store.tables[Table.LINKS] if links is None else links))
    plan = SlotPlan(document, remainder)
    writer = _AnnotationWriter(document, remainder, plan)

    # Slots and annotations are most of a file, and are written much faster as text than as elements.
    bodies: list[str] = []
    token = secrets.token_hex(8)

    def hold_place(element: Element, lines: Iterable[str]) -> None:
        if body := f"\n{_INDENT * 2}".join(lines):
            element.append(etree.Comment(f"{token}:{len(bodies)}"))
            bodies.append(body)

    if slots := [f"<TIME_SLOT{_attributes(slot)}/>" for slot in plan.slots()]:
        hold_place(found_or_inserted(root, "TIME_ORDER"), slots)
    parents = {tier.parent for tier in document.tiers}
    for tier in document.eaf_tiers:
        hold_place(insert(root, "TIER", _tier_attributes(tier, remainder, tier.name in parents)), writer.lines(tier))
    apply_elan_rules(root, document, remainder)
    etree.indent(root, _INDENT)
    text = etree.tostring(tree, encoding="unicode")
    text = re.sub(f"<!--{token}:(\\d+)-->", lambda match: bodies[int(match.group(1))], text)
    return _within_limits(f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode(), document)


def _within_limits(content: bytes, document: Document) -> bytes:
    """Raises WriteError rather than give a file that the reader would refuse."""
    cause = None
    if len(document.tiers) > MAX_TIERS:
        cause = tr("it has more than the limit of {limit} tiers", limit=MAX_TIERS)
    elif len(content) > MAX_TEXT_BYTES // 2:  # a smaller file is far from every limit
        try:
            parse_xml(content, Path(), [])
        except FormatError as error:
            cause = error.cause
    if cause:
        raise WriteError(tr("The document is not written, since it could not be opened again: {cause}.", cause=cause))
    return content


def _escape(match: re.Match[str]) -> str:
    return _ESCAPES[match.group()]


def _attributes(pairs: Iterable[tuple[str, str]]) -> str:
    text = ""
    for key, value in pairs:
        if key.startswith("{"):
            namespace, name = key[1:].rsplit("}", 1)
            prefix = "xml" if namespace == "http://www.w3.org/XML/1998/namespace" else f"ns{len(text)}"
            text += f' xmlns:{prefix}="{_UNSAFE_IN_ATTRIBUTE.sub(_escape, namespace)}"'
            key = f"{prefix}:{name}"
        text += f' {key}="{_UNSAFE_IN_ATTRIBUTE.sub(_escape, value)}"'
    return text


def _tier_attributes(tier: Tier, remainder: Remainder, is_parent: bool) -> dict[str, str | None]:
    spec = tier.spec
    own = {
        "TIER_ID": spec.name if is_parent else remainder.tier_ids.get(spec.name, spec.name),
        "LINGUISTIC_TYPE_REF": spec.linguistic_type or None,
        "PARENT_REF": spec.parent,
        "PARTICIPANT": spec.participant,
        "ANNOTATOR": spec.annotator,
        "LANG_REF": spec.language,
    }
    attributes = dict(spec.attributes) | {key: value for key, value in own.items() if value is not None}
    return dict(sorted(attributes.items()))


class _AnnotationWriter:
    def __init__(self, document: Document, remainder: Remainder, plan: SlotPlan) -> None:
        self._document = document
        self._remainder = remainder
        self._plan = plan
        self._is_upgraded = outgrows_version(document, remainder)
        self._allows_cve_refs = remainder.is_multilingual or remainder.has_cve_refs or self._is_upgraded
        references = remainder.skeleton.iterfind("EXTERNAL_REF[@TYPE='cve_id']")
        self._entry_references = {reference.get("EXT_REF_ID") for reference in references}

    def lines(self, tier: Tier) -> Iterable[str]:
        """In the file's order if the tier has no new annotation, and otherwise by time."""
        positions, annotations = self._remainder.positions, tier.annotations
        if all(annotation.id in positions for annotation in annotations):
            annotations = sorted(annotations, key=lambda annotation: positions[annotation.id])
        vocabulary = self._document.store.vocabularies.get(tier.linguistic_type.vocabulary or "")
        if self._is_upgraded and vocabulary and vocabulary.terms:
            # ELAN finds an annotation's entry by its text only in the older versions.
            terms = (vocabulary.identified.find(item.value, tier.spec.language, item.cve_ref) for item in annotations)
            annotations = [
                item._replace(cve_ref=term.id if term else None) for item, term in zip(annotations, terms, strict=True)
            ]
        yield from map(self._markup, annotations)
        if tier.spec.foreign_xml:
            yield tier.spec.foreign_xml

    def _markup(self, annotation: Annotation) -> str:
        attributes = {"ANNOTATION_ID": annotation.id}
        if annotation.attributes:
            attributes |= self._kept_attributes(annotation)
        if annotation.cve_ref is not None and self._allows_cve_refs:
            attributes["CVE_REF"] = annotation.cve_ref
        if annotation.start_slot is None:
            tag = "REF_ANNOTATION"
            if annotation.parent is not None:
                attributes["ANNOTATION_REF"] = annotation.parent
            if annotation.previous is not None:
                attributes["PREVIOUS_ANNOTATION"] = annotation.previous
        else:
            tag = "ALIGNABLE_ANNOTATION"
            attributes["TIME_SLOT_REF1"], attributes["TIME_SLOT_REF2"] = self._plan.slots_of(annotation)
        return (
            f"<ANNOTATION>\n            <{tag}{_attributes(attributes.items())}>\n"
            f"                {_content(annotation)}\n            </{tag}>\n        </ANNOTATION>"
        )

    def _kept_attributes(self, annotation: Annotation) -> dict[str, str]:
        kept = dict(annotation.attributes)
        if "ANNOTATION_ID" in kept and any(
            child.start_slot is None for child in self._document.children(annotation.id)
        ):
            del kept["ANNOTATION_ID"]  # the file's id is ambiguous, and a child now has to name this very one
        # EAF 2.7 points at a vocabulary entry through EXT_REF, from which ELAN would put the old value back.
        if "EXT_REF" in kept and self._remainder.entry_values.get(annotation.id, annotation.value) != annotation.value:
            kept["EXT_REF"] = " ".join(each for each in kept["EXT_REF"].split() if each not in self._entry_references)
            if not kept["EXT_REF"]:
                del kept["EXT_REF"]
        return kept


def _content(annotation: Annotation) -> str:
    if annotation.foreign_xml is None:
        return f"<ANNOTATION_VALUE>{_UNSAFE_IN_TEXT.sub(_escape, annotation.value)}</ANNOTATION_VALUE>"
    holder = etree.fromstring(f"<holder>{annotation.foreign_xml}</holder>", safe_parser())
    if (holder.findtext("ANNOTATION_VALUE") or "") != annotation.value:
        value = holder.find("ANNOTATION_VALUE")
        (etree.SubElement(holder, "ANNOTATION_VALUE") if value is None else value).text = annotation.value
    return "".join(etree.tostring(child, encoding="unicode") for child in holder)
