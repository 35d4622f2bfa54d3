"""What ELAN would lose of a file, told from its XML alone. It shares no code with the writer."""

import re

from lxml import etree

ANNOTATIONS = ("ALIGNABLE_ANNOTATION", "REF_ANNOTATION")


def writing_faults(content):
    """Breaches of the rules that the writer keeps whatever the file that it started from."""
    root = etree.fromstring(content)
    defined = set(root.xpath("LANGUAGE[@LANG_DEF != '']/@LANG_ID"))
    faults = []
    for vocabulary in root.iterfind("CONTROLLED_VOCABULARY"):
        loaded = vocabulary.xpath("DESCRIPTION[not(preceding-sibling::CV_ENTRY_ML)]/@LANG_REF")
        if len(loaded) > 1 and loaded[0] == "und":
            del loaded[0]
        lost = {value.get("LANG_REF") for value in vocabulary.iter("CVE_VALUE")} - (defined & set(loaded))
        faults += [f"{vocabulary.get('CV_ID')} loses its values in {language}" for language in lost]
    addresses = root.xpath("HEADER/*/@RELATIVE_MEDIA_URL | HEADER/*/@RELATIVE_LINK_URL")
    return faults + [f"{each} is escaped" for each in addresses if re.search("%(23|25|5B|5D)", each, re.IGNORECASE)]


def elan_faults(content):
    """Those, and the breaches that no edit of a sound document may bring about."""
    root = etree.fromstring(content)
    return [*writing_faults(content), *_declaration_faults(root), *_annotation_faults(root)]


def _repeated(items):
    return {item for item in items if items.count(item) > 1}


def _declaration_faults(root):
    names = [name.lower() for name in root.xpath("CONTROLLED_VOCABULARY/@CV_ID")]
    ids = root.xpath("*/@LANG_ID | */@LANGUAGE_CODE | */@LEX_REF_ID | */@EXT_REF_ID")
    for each in _repeated(names) | _repeated(ids) | _repeated(root.xpath("LANGUAGE/@LANG_DEF")):
        yield f"{each} is declared twice"
    for each in set(root.xpath("//@LANG_REF | //@EXT_REF | */@DEFAULT_LOCALE | */@LEXICON_REF")) - set(ids):
        yield f"{each} is not declared"
    for each in root.xpath("*/@CONTROLLED_VOCABULARY_REF | */@CV_REF"):
        if each.lower() not in names:
            yield f"{each} is no vocabulary"
    for vocabulary in root.iterfind("CONTROLLED_VOCABULARY"):
        values = [(each.get("LANG_REF"), each.text) for each in vocabulary.iter("CVE_VALUE", "CV_ENTRY") if each.text]
        for each in _repeated(values) | _repeated(vocabulary.xpath("*/@CVE_ID")):
            yield f"{each} is twice in {vocabulary.get('CV_ID')}"
        if vocabulary.xpath("DESCRIPTION and CV_ENTRY"):
            yield f"{vocabulary.get('CV_ID')} mixes two forms"


def _annotation_faults(root):
    types = {each.get("LINGUISTIC_TYPE_ID"): each for each in root.iterfind("LINGUISTIC_TYPE")}
    vocabularies = {each.get("CV_ID"): each for each in root.iterfind("CONTROLLED_VOCABULARY")}
    homes = {item.get("ANNOTATION_ID"): tier.get("TIER_ID") for tier in root for item in tier.iter(*ANNOTATIONS)}
    for tier in root.iterfind("TIER"):
        kind = types[tier.get("LINGUISTIC_TYPE_REF")]
        if (kind.get("CONSTRAINTS") is None) != (tier.get("PARENT_REF") is None):
            yield f"{tier.get('TIER_ID')} has the wrong type"
        vocabulary = vocabularies.get(kind.get("CONTROLLED_VOCABULARY_REF"))
        for item in tier.iter(*ANNOTATIONS):
            name, entry = item.get("ANNOTATION_ID"), item.get("CVE_REF")
            if item.tag == "REF_ANNOTATION" and homes.get(item.get("ANNOTATION_REF"), "") != tier.get("PARENT_REF"):
                yield f"{name} is dropped"
            if entry and vocabulary is not None and vocabulary.get("EXT_REF") is None:
                spellings = vocabulary.xpath("*[@CVE_ID = $entry]/CVE_VALUE/text()", entry=entry)
                if item.findtext("ANNOTATION_VALUE") not in spellings:
                    yield f"{name} is not spelt as its entry"
