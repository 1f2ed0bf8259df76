"""Geocaching .loc, garmintools, Training Center version 1, and the files that are only named."""

import subprocess
from datetime import datetime
from xml.etree import ElementTree

import pytest

import garmin
from garmin import FormatError, Sport, Symbol
from tests.formats.kinds.reading import read
from tests.support import need_program

LOC = """<loc version="1.0" src="Groundspeak">
<waypoint><name id="GC1"><![CDATA[Hut by Jo]]>
</name><coord lat="47.25" lon="9.34"/><type>Geocache</type><link text="Details">http://example.org/1</link></waypoint>
<waypoint><name id="GC2">Locked</name><coord lat="" lon=""/></waypoint>
<waypoint><name>Lake</name><coord lat="47,26" lon="9,35"/></waypoint></loc>"""


def test_loc():
    collection, notices, partial = read(LOC)
    hut, lake = collection.waypoints
    assert (hut.name, hut.position, hut.description, hut.symbol) == ("GC1", (47.25, 9.34), "Hut by Jo", Symbol.GEOCACHE)
    assert (lake.name, lake.position, partial) == ("Lake", (47.26, 9.35), True)
    assert "line 4, coord: skipped the waypoint 'GC2'" in notices


def test_loc_keeps_its_link_in_gpx(cli):
    result = cli("convert", "-", "-o", "-", input=LOC)
    assert result.exit_code == 3
    assert '<link href="http://example.org/1">' in result.stdout


@pytest.mark.parametrize("name", ["run-with-pause", "run-intervals", "run-16-laps-no-track"])
def test_gmn_agrees_with_garmintools(shared, name):
    path = shared / "captures" / f"{name}.gmn"
    dump = subprocess.run([need_program("garmin_dump"), path], capture_output=True, check=True).stdout
    theirs = ElementTree.fromstring(f"<all>{dump.decode('ascii', 'ignore')}</all>")
    (activity,) = garmin.read(path).activities
    laps = [datetime.fromisoformat(lap.get("start")) for lap in theirs.iter("lap")]
    assert [lap.start_time for lap in activity.laps] == laps
    points = activity.track.points if activity.track else []
    for ours, point in zip(points, theirs.iter("point"), strict=True):
        assert ours.time == datetime.fromisoformat(point.get("time"))
        assert (ours.position or (0, 0)) == pytest.approx([float(point.get(axis, 0)) for axis in ("lat", "lon")])


def test_a_cut_gmn_needs_recover(shared):
    data = (shared / "captures" / "run-with-pause.gmn").read_bytes()
    with pytest.raises(FormatError, match="recover"):
        read(data[:-10])
    collection, _, partial = read(data[:-10], recover=True)
    assert (collection.activities[0].track.points, partial) == (read(data)[0].activities[0].track.points[:-1], True)


def test_gmn_points_without_their_header_are_kept(shared):
    data = (shared / "captures" / "run-with-pause.gmn").read_bytes()
    collection, notices, partial = read(data.replace(b"\x37\x01\0\0\2\0\0\0", b"\x63\0\0\0\2\0\0\0"))
    assert sum(len(activity.track.points) for activity in collection.activities if activity.track) == 47
    assert "D99" in notices
    assert partial


def test_training_center_1_keeps_laps_and_sport(shared):
    text = (shared / "samples" / "awkward" / "training-center-v1.hst").read_text()
    (run,) = read(text)[0].activities
    assert (run.sport, run.laps[0].distance) == (Sport.RUNNING, 200)
    assert [point.heart_rate for point in run.track.points] == [120, 130]
    assert read(text.replace("Running", "Biking"))[0].activities[0].sport == Sport.BIKING


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"MsRcd\0\2\0\0\0Di\0", r"\.mps.*BaseCamp"),
        (bytes(16) + b"DSKIMG\0" + bytes(900) + b"\1USERDATAWPT", "ADM.*HomePort"),
        (bytes(16) + b"DSKIMG\0" + bytes(900) + b"\00163240001TRE", "a Garmin map"),
        ('<History xmlns="http://www.garmin.com/xmlschemas/ForerunnerLogbook"/>', "Forerunner Logbook.*glogbook"),
        ('<!DOCTYPE ResultList SYSTEM "IOFdata.dtd"><ResultList><IOFVersion version="2.0.3"/>', "IOF XML version 2"),
        ('<StartList xmlns="http://www.orienteering.org/datastandard/3.0"/>', "no result list"),
        ('<d2:d2LogicalModel modelBaseVersion="2"/>', "DATEX II.*openlr"),
        ("<!DOCTYPE html><html>", "web page"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", r"\.xls.*\.xlsx or CSV"),
    ],
)
def test_what_is_not_read_is_named(content, said):
    with pytest.raises(FormatError, match=said):
        read(content)


def test_a_cut_loc_needs_recover():
    with pytest.raises(FormatError, match="recover"):
        read(LOC[:-30])
    assert [cache.name for cache in read(LOC[:-30], recover=True)[0].waypoints] == ["GC1"]


def test_loc_keeps_each_link_with_its_own_text():
    collection, _, _ = read(LOC.replace("</link>", '</link><link text="Map">http://example.org/map</link>'))
    assert collection.waypoints[0].extras["gpx"]["elements"][:2] == [
        ["link", {"href": "http://example.org/1"}, ["text", {}, "Details"]],
        ["link", {"href": "http://example.org/map"}, ["text", {}, "Map"]],
    ]
