from pathlib import Path

import numpy as np
import pytest
from lxml import etree

from app.formats.eaf.curves import Series, curve_warnings, write_elan_curves
from resources.messages import UserError
from tests.shared import DATA, needs_shared

TIMES = np.array([-33, 0, 33, 67])
SERIES = [
    Series("Right speed", "m/s", "Speed", TIMES, np.array([9, 0.5, np.nan, 2.0])),
    Series("Left speed", "m/s", "Speed", TIMES, np.array([0, 1, 1, 1.0])),
    Series("Brows", "", "Face", TIMES, np.array([0, 0, 0, 0.0])),
]
OWN_PREFERENCES = """<preferences version="1.1"><pref key="Zoom"><Float>50</Float></pref>
<pref key="TimeSeriesViewer.NumberOfPanels"><Int>1</Int></pref>
<prefList key="TimeSeriesViewer.Panel-1"><String>Pitch</String></prefList></preferences>"""


def test_the_three_files_agree_with_each_other(tmp_path):
    table, description = write_elan_curves(SERIES, [], tmp_path / "récit 1.eaf")
    assert (table.relative_url, description.relative_url) == ("./récit 1_curves.csv", "./récit 1_tsconf.xml")
    rows = (tmp_path / "récit 1_curves.csv").read_text().splitlines()
    assert rows == ["#time_ms,Right speed,Left speed,Brows", "0,0.5,1,0", "33,NaN,1,0", "67,2,1,0"]
    source = etree.parse(tmp_path / "récit 1_tsconf.xml").find("tracksource")
    assert dict(source.attrib) == {"sample-type": "Discontinuous Rate", "source-url": table.url, "time-column": "0"}
    assert source.xpath("track[@name='Brows']/sample-position/pos/@col") == ["3"]


def test_the_users_preferences_survive_and_a_second_export_adds_nothing(tmp_path):
    (tmp_path / "a.pfsx").write_text(OWN_PREFERENCES)
    links = write_elan_curves(SERIES, [], tmp_path / "a.eaf")
    assert write_elan_curves(SERIES, links, tmp_path / "a.eaf") == links
    preferences = etree.parse(tmp_path / "a.pfsx")
    assert preferences.xpath("pref/*/text()") == ["50", "3"]
    panels = [[name.text for name in panel] for panel in preferences.findall("prefList")]
    assert panels == [["Pitch"], ["Right speed", "Left speed"], ["Brows"]]
    assert len(etree.parse(tmp_path / "a_tsconf.xml").findall("tracksource")) == 1


def test_damaged_preferences_are_left_alone(tmp_path):
    (tmp_path / "a.pfsx").write_text("<preferences")
    with pytest.raises(UserError, match=r"a\.pfsx: it is damaged"):
        write_elan_curves(SERIES, [], tmp_path / "a.eaf")
    assert [path.name for path in tmp_path.iterdir()] == ["a.pfsx"]


def test_an_accent_in_the_path_is_warned_of():
    assert curve_warnings(Path("/corpus/tales 2/a.eaf")) == []
    assert "“été”" in curve_warnings(Path("/corpus/été/a.eaf"))[0]
    assert "“île.eaf”" in curve_warnings(Path("/corpus/île.eaf"))[0]


@needs_shared
def test_the_preferences_are_valid(tmp_path):
    write_elan_curves(SERIES, [], tmp_path / "a.eaf")
    etree.XMLSchema(file=str(DATA / "formats/xsd/Prefs_v1.1.xsd")).assertValid(etree.parse(tmp_path / "a.pfsx"))
