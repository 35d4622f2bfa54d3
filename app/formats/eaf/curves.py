"""Curves in the three files from which ELAN shows them: a CSV, its description, and the document's preferences."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from lxml import etree
from numpy.typing import NDArray

from app.document import Media
from app.formats.eaf.media import describe, file_name, locate
from app.formats.io.atomic import atomic_write
from app.formats.io.text import file_error
from app.formats.io.xml_input import FormatError, parse_xml, read_bytes
from app.formats.io.xml_output import indented_xml
from resources.messages import tr

PROVIDER = "mpi.eudico.client.annotator.timeseries.csv.CSVServiceProvider"
PANEL_COUNT = "TimeSeriesViewer.NumberOfPanels"
PANEL = "TimeSeriesViewer.Panel-"
COLOURS = ("217,115,13", "20,121,196", "18,145,122", "181,87,157", "138,122,18")


@dataclass(frozen=True)
class Series:
    name: str  # unique
    unit: str
    panel: str  # the series of one panel share a plot
    time_ms: NDArray[Any]  # in the document's time, rising
    values: NDArray[Any]  # NaN where unknown


def write_elan_curves(series: Sequence[Series], linked_files: Sequence[Media], eaf: Path) -> list[Media]:
    """Write the files beside `eaf`, and return the linked files that the document then needs, its own included.

    Curves and preferences that the user already has in ELAN are kept.
    """
    series = [one for one in series if np.isfinite(one.values).any()]
    if not series:
        raise file_error(eaf, tr("there are no curves yet; track the signer first"))
    table = eaf.with_name(f"{eaf.stem}_curves.csv")
    # ELAN reads one description a document, so ours goes into the one that is linked already.
    linked = next((media for media in linked_files if file_name(media).endswith("_tsconf.xml")), None)
    description = (linked and locate(linked, eaf)) or eaf.with_name(f"{eaf.stem}_tsconf.xml")
    preferences = eaf.with_suffix(".pfsx")
    links = [describe(table, eaf, "text/plain"), describe(description, eaf, "text/xml")]

    contents = {
        table: _table(series).encode(),
        description: _described(_existing(description, "timeseries"), series, links[0].url),
        preferences: _with_panels(_existing(preferences, "preferences"), series),
    }
    for path, content in contents.items():
        atomic_write(path, content)
    ours = set(map(file_name, links))
    return [media for media in linked_files if file_name(media) not in ours and media != linked] + links


def curve_warnings(eaf: Path) -> list[str]:
    """Why ELAN would not show the curves of a document that is kept there."""
    accented = [part for part in eaf.absolute().parts if not part.isascii()]
    if not accented:
        return []
    return [
        tr(
            "ELAN shows no curves for a document with an accent in its path, as in “{name}”. "
            "Rename that, then export the curves again.",
            name=accented[0],
        )
    ]


def _table(series: Sequence[Series]) -> str:
    times = np.unique(np.concatenate([np.round(one.time_ms).astype(np.int64) for one in series]))
    times = times[times >= 0]
    columns = [np.interp(times, one.time_ms, one.values, left=np.nan, right=np.nan) for one in series]
    row_format = "%d" + ",%.5g" * len(series) + "\n"
    rows = "".join(row_format % tuple(row) for row in np.column_stack([times, *columns]))
    # ELAN skips lines that start with #, and Java reads only this spelling of NaN.
    names = (" ".join(one.name.replace(",", " ").split()) for one in series)
    return "#" + ",".join(["time_ms", *names]) + "\n" + rows.replace("nan", "NaN")


def _existing(path: Path, root_tag: str) -> etree._Element:
    if not path.exists():
        return etree.Element(root_tag, version="1.1" if root_tag == "preferences" else "1.0")
    content = read_bytes(path)
    try:
        root = parse_xml(content, path, [])
    except FormatError:
        root = None
    if root is None or root.tag != root_tag:
        raise file_error(path, tr("it is damaged; move it away, then export the curves again"))
    return root


def _described(root: etree._Element, series: Sequence[Series], table_url: str) -> bytes:
    root.set("date", datetime.now().astimezone().isoformat(timespec="seconds"))
    for old in root.findall("tracksource"):
        if file_name(Media(old.get("source-url", ""))) == file_name(Media(table_url)):
            root.remove(old)
    attributes = {"sample-type": "Discontinuous Rate", "source-url": table_url, "time-column": "0"}
    source = etree.SubElement(root, "tracksource", attributes)
    etree.SubElement(source, "property", key="provider", value=PROVIDER)
    for column, one in enumerate(series, 1):
        sharing = [other for other in series if other.panel == one.panel]
        low = min(float(np.nanmin(other.values)) for other in sharing)
        high = max(float(np.nanmax(other.values)) for other in sharing)
        track = etree.SubElement(source, "track", derivative="0", name=one.name)
        etree.SubElement(track, "property", key="detect-range", value="false")
        etree.SubElement(etree.SubElement(track, "sample-position"), "pos", col=str(column), row="0")
        etree.SubElement(track, "description").text = one.panel
        etree.SubElement(track, "units").text = one.unit
        etree.SubElement(track, "range", max=f"{high if high > low else low + 1:.5g}", min=f"{low:.5g}")
        rank = [other.name for other in sharing].index(one.name)
        etree.SubElement(track, "color").text = COLOURS[rank % len(COLOURS)]
    return indented_xml(root)


def _with_panels(root: etree._Element, series: Sequence[Series]) -> bytes:
    lists = [item for item in root.findall("prefList") if item.get("key", "").startswith(PANEL)]
    placed = {name.text for item in lists for name in item}
    counter = root.find(f"pref[@key='{PANEL_COUNT}']/Int")
    if counter is None:
        counter = etree.SubElement(etree.SubElement(root, "pref", key=PANEL_COUNT), "Int")
    numbers = [item.get("key", "").removeprefix(PANEL) for item in lists] + [(counter.text or "").strip()]
    panels = max((int(number) for number in numbers if number.isdecimal()), default=0)
    waiting = [one for one in series if one.name not in placed]
    for panel in dict.fromkeys(one.panel for one in waiting):
        panels += 1
        names = etree.SubElement(root, "prefList", key=f"{PANEL}{panels}")
        for one in waiting:
            if one.panel == panel:
                etree.SubElement(names, "String").text = one.name
    counter.text = str(panels)
    return indented_xml(root)
