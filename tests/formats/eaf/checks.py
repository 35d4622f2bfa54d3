"""Independent views of an .eaf: its facts, its schema, and a small one with much in it."""

from collections import Counter
from functools import cache

from lxml import etree

from tests.shared import DATA

REAL_FILES = sorted([*DATA.glob("formats/eaf/*.eaf"), *DATA.glob("formats/etf/*.etf")])

SMALL = """<?xml version="1.0" encoding="UTF-8"?>
<!-- kept -->
<ANNOTATION_DOCUMENT AUTHOR="" DATE="2020-01-01T10:00:00+01:00" FORMAT="3.0" VERSION="3.0">
  <HEADER MEDIA_FILE="" TIME_UNITS="milliseconds">
    <MEDIA_DESCRIPTOR MEDIA_URL="file:///C:/Corpus/récit 1.mp4" MIME_TYPE="video/mp4" TIME_ORIGIN="120"/>
    <PROPERTY NAME="lastUsedAnnotationId">40</PROPERTY>
  </HEADER>
  <TIME_ORDER>
    <TIME_SLOT TIME_SLOT_ID="ts1" TIME_VALUE="1000"/>
    <TIME_SLOT TIME_SLOT_ID="ts2"/>
    <TIME_SLOT TIME_SLOT_ID="ts3" TIME_VALUE="2000"/>
    <TIME_SLOT TIME_SLOT_ID="ts4" TIME_VALUE="3000"/>
    <TIME_SLOT TIME_SLOT_ID="unused" TIME_VALUE="9000"/>
  </TIME_ORDER>
  <TIER TIER_ID="phrase" LINGUISTIC_TYPE_REF="free">
    <ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="ts1" TIME_SLOT_REF2="ts3">
      <ANNOTATION_VALUE>À l’école</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
    <ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a2" TIME_SLOT_REF1="ts3" TIME_SLOT_REF2="ts4">
      <ANNOTATION_VALUE>ensuite</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
  </TIER>
  <TIER TIER_ID="glose" LINGUISTIC_TYPE_REF="parts" PARENT_REF="phrase">
    <ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a3" TIME_SLOT_REF1="ts1" TIME_SLOT_REF2="ts2" CVE_REF="17">
      <ANNOTATION_VALUE>ÉCOLE</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
    <ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a4" TIME_SLOT_REF1="ts2" TIME_SLOT_REF2="ts3">
      <ANNOTATION_VALUE>ALLER</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
  </TIER>
  <TIER TIER_ID="morph" LINGUISTIC_TYPE_REF="symbols" PARENT_REF="glose">
    <ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a6" ANNOTATION_REF="a4" PREVIOUS_ANNOTATION="a5">
      <ANNOTATION_VALUE>second</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
    <ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a5" ANNOTATION_REF="a4">
      <ANNOTATION_VALUE>first</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
  </TIER>
  <LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="free"/>
  <LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="parts" CONSTRAINTS="Time_Subdivision" CONTROLLED_VOCABULARY_REF="signs"/>
  <LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="symbols" CONSTRAINTS="Symbolic_Subdivision" TIME_ALIGNABLE="false"/>
  <CONSTRAINT STEREOTYPE="Time_Subdivision"/>
  <CONSTRAINT STEREOTYPE="Symbolic_Subdivision"/>
  <CONTROLLED_VOCABULARY CV_ID="signs" EXT_REF="er1"/>
  <REF_LINK_SET LINK_SET_ID="links">
    <CROSS_REF_LINK REF_LINK_ID="cross" REF1="a1" REF2="a2"/>
    <GROUP_REF_LINK REF_LINK_ID="group" REFS="a2 a3 cross"/>
  </REF_LINK_SET>
  <EXTERNAL_REF EXT_REF_ID="er1" TYPE="ecv" VALUE="https://signbank.invalid/signs.ecv"/>
</ANNOTATION_DOCUMENT>
"""


def written(folder, text=SMALL, name="récit.eaf"):
    path = folder / name
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return path


def root_of(content):
    return etree.fromstring(content[content.index(b"<") :])


def facts(content):
    """Each element's tag, attributes and text, but for the counter of ids."""
    return Counter(
        (element.tag, tuple(sorted(element.items())), (element.text or "").strip())
        for element in root_of(content).iter(etree.Element)
        if element.tag != "ANNOTATION" and element.get("NAME") != "lastUsedAnnotationId"
    )


@cache
def schema(version):
    return etree.XMLSchema(file=str(DATA / "formats" / "xsd" / f"EAFv{version}.xsd"))


def schema_errors(content):
    root = root_of(content)
    validator = schema(max(root.get("FORMAT", "3.0"), "2.7"))
    validator.validate(root)
    return [error.message for error in validator.error_log]


def check_slots(content):
    """What ELAN relies on and the schema does not say: each subdivision runs slot to slot across its parent."""
    root = root_of(content)
    order = {slot.get("TIME_SLOT_ID"): index for index, slot in enumerate(root.iter("TIME_SLOT"))}
    constraints = {kind.get("LINGUISTIC_TYPE_ID"): kind.get("CONSTRAINTS") for kind in root.iter("LINGUISTIC_TYPE")}
    links = {
        tier.get("TIER_ID"): {
            item.get("TIME_SLOT_REF1"): item.get("TIME_SLOT_REF2") for item in tier.iter("ALIGNABLE_ANNOTATION")
        }
        for tier in root.iter("TIER")
    }
    for tier in root.iter("TIER"):
        own = links[tier.get("TIER_ID")]
        assert all(order[start] < order[end] for start, end in own.items())
        if constraints[tier.get("LINGUISTIC_TYPE_REF")] == "Time_Subdivision":
            left = dict(own)
            for slot, end in links[tier.get("PARENT_REF")].items():
                while slot in own and slot != end:
                    slot = left.pop(slot)
                    assert slot == end or slot in own
            assert not left
    ids = [element.get("ANNOTATION_ID") for element in root.iterfind(".//*[@ANNOTATION_ID]")]
    last = int(root.findtext("HEADER/PROPERTY[@NAME='lastUsedAnnotationId']"))
    assert len(set(ids)) == len(ids) and all(int(each[1:]) <= last for each in ids)
