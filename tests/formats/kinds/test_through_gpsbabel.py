import struct
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from garmin import FormatError, MissingDependencyError, Position
from garmin.formats.gpsbabel import program
from tests.formats.kinds.reading import may, names, read

pytestmark = pytest.mark.usefixtures("gpsbabel")

TRIP = """<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="47.25" lon="9.34"><name>Hut</name><desc>Warm soup</desc></wpt>
<wpt lat="-33.5" lon="-70.25"><name>SaXo</name></wpt>
<trk><name>Walk</name><trkseg><trkpt lat="47.2" lon="9.3"/><trkpt lat="47.21" lon="9.31"/></trkseg></trk></gpx>"""
OZI = "OziExplorer Waypoint File Version 1.1\n{}\nReserved 2\ngarmin\n"
OZI += "1,Хата,38.5,-120.5,45425.33333,0,1,3,0,0,,0,0,50,-777\n"
TEXT = (
    "Grid\tLat/Lon hddd°mm.mmm'\nDatum\tWGS 84\n\nHeader\tName\tOdd\tPosition\tAltitude\tDate Modified\tCategories\n"
    "Waypoint\tХата 5%\tx\tN47 15,000 E9 20,400\t1000 ft\t5/13/2024 10:00:00 AM (UTC+2)\tHuts, Food\n"
    "Header\tName\nTrack\tWalk\nHeader\tPosition\tTime\tAltitude\n"
    "Trackpoint\t\t5/6/2024 1:00:00 PM\nTrackpoint\tS33 30.000 W70 15.000\t5/6/2024 1:00:00 PM\thigh\n"
)
IGC = (
    "AXCT123\nHFDTEDATE:130524,01\nHFPLTPILOTINCHARGE:Jö\nB2359584712000N00918000EA0088000900\n"
    "B2359574712000N00918000EA0088100901\nB23595947120\nB0000014712600S00918600WA0089000910\n"
)


@cache
def made(format, gpx=TRIP):
    with TemporaryDirectory() as folder:
        path = Path(folder, "made")
        subprocess.run(["gpsbabel", "-i", "gpx", "-f", "-", "-o", format, "-F", path], input=gpx.encode(), check=True)
        return path.read_bytes()


@pytest.mark.parametrize("format", ["gdb", "gdb,ver=3", "garmin_gpi", "gtm"])
def test_binary_formats_whole_and_cut(format):
    collection, _, partial = read(made(format))
    assert [(point.name, point.comment, point.description) for point in collection.waypoints] == [
        ("Hut", "Warm soup", ""),
        ("SaXo", "", ""),
    ]
    assert collection.waypoints[1].position == pytest.approx((-33.5, -70.25))
    assert (collection.extras, partial) == (None, False)
    cut = made(format)[: made(format).index(b"SaXo")]
    with pytest.raises(FormatError, match="recover"):
        read(cut)
    collection, _, partial = read(cut, recover=True)
    assert (names(collection), partial) == (["Hut"], True)


@pytest.mark.parametrize("format", ["gdb", "gtm"])
def test_code_pages_in_binary_formats(format):
    assert names(read(made(format).replace(b"SaXo", "Хата".encode("cp1251")), encoding="cp1251")[0])[1] == "Хата"


def test_points_that_it_misses_in_a_gpi_are_counted():
    data = made("garmin_gpi", TRIP.replace("<trk>", '<wpt lat="1" lon="2"><name>Top</name></wpt><trk>'))
    record = data.index(b"SaXo") - 31
    collection, notices, partial = read(data[:record] + b"\x63" + data[record + 1 :])
    assert (names(collection), partial) == (["Hut"], True)
    assert "skipped 1 point" in notices


def test_a_gdb_route_keeps_its_shape():
    route = '<rtept lat="45" lon="45"><name>A</name></rtept><rtept lat="22.5" lon="45"><name>B</name></rtept>'
    data = made("gdb", f"<gpx><rte>{route}</rte></gpx>")
    assert [point.path for point in read(data)[0].routes[0].points] == [(), ()]
    leg = struct.pack("<Iiibii", 2, 2**29, 2**29, 0, 2**28, 2**29)
    bent = data.replace(leg, leg[:-4] + struct.pack("<i", 2**28))
    assert read(bent)[0].routes[0].points[0].path == ((22.5, 22.5),)


def test_trackmaker_datums():
    moved, notices, _ = read(made("gtm").replace(b"\xd9\0", b"\xc2\0", 1))
    assert 20 < moved.waypoints[1].position.distance_to(Position(-33.5, -70.25)) < 200
    assert "datum" in notices
    with pytest.raises(FormatError, match="datum"):
        read(made("gtm").replace(b"\xd9\0", b"\xa0\0", 1))


def test_ozi_waypoints():
    collection, notices, partial = read(OZI.format("WGS 84") + "2,Blank,,,\n")
    (hut,) = collection.waypoints
    assert (hut.name, hut.time, hut.proximity, hut.altitude, partial) == ("Хата", may(13, 8), 50, None, True)
    assert "line 6" in notices


def test_ozi_datums():
    collection, notices, _ = read(OZI.format("NAD27 CONUS"))
    assert collection.waypoints[0].position == pytest.approx((38.4999, -120.5010), abs=1e-4)
    assert "from NAD27 CONUS" in notices
    with pytest.raises(FormatError, match="datum"):
        read(OZI.format("Moon 1969"))


def test_ozi_tracks_and_routes():
    head = "OziExplorer Track Point File Version 2.1\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,Walk,0\n3\n"
    (track,) = read(head + "47.2,9.3,1,1000,0,,\n47.3,9.3,0,high,,,\n47.4,9.3,1,-777,,,\n")[0].tracks
    assert (track.name, [[p.altitude for p in part] for part in track.segments]) == ("Walk", [[304.8, None], [None]])
    head = "OziExplorer Route File Version 1.0\nWGS 84\nReserved 1\nReserved 2\n"
    (route,) = read(head + "R,  0,R0  ,,255\nR,  1,Tour  ,,255\nW,  1,  1, 47,Hut  , 47.25, 9.34,,0\n")[0].routes
    assert (route.name, [(point.name, point.position) for point in route.points]) == ("Tour", [("Hut", (47.25, 9.34))])


def test_mapsource_text():
    collection, notices, partial = read(TEXT)
    (hut,), (point,) = collection.waypoints, collection.tracks[0].points
    assert (hut.name, hut.position, hut.altitude, hut.time) == ("Хата 5%", (47.25, 9.34), 304.8, may(13, 8))
    assert hut.categories == ("Huts", "Food")
    assert (point.position, point.time, point.altitude, partial) == ((-33.5, -70.25), may(6, 13), None, True)
    assert all(said in notices for said in ("line 9", "'high'", "'Odd'", "taken as UTC"))
    with pytest.raises(FormatError, match="day first or month first"):
        read(TEXT.replace("5/13", "5/12"))


@pytest.mark.parametrize(
    ("grid", "datum", "position", "expected"),
    [
        ("UTM", "WGS 84", "32 T 525729 5233002", (47.25, 9.34)),
        ("British National Grid", "Ord Srvy Grt Britn", "NN 16667 71283", (56.7968, -5.0036)),
        ("Lat/Lon hddd°mm'ss.s\"", "NAD27 CONUS", "N38 30 00.0 W120 30 00.0", (38.4999, -120.5010)),
    ],
)
def test_mapsource_grids_and_datums(grid, datum, position, expected):
    collection = read(f"Grid\t{grid}\nDatum\t{datum}\nHeader\tName\tPosition\nWaypoint\tA\t{position}\n")[0]
    assert collection.waypoints[0].position == pytest.approx(expected, abs=2e-4)


def test_igc_is_one_track_whose_clock_may_step_back():
    collection, notices, partial = read(IGC)
    (track,) = collection.tracks
    assert [point.time for point in track.points] == [may(13, 23, 59, 58), may(13, 23, 59, 57), may(14, 0, 0, 1)]
    last = track.points[-1]
    assert (last.position, last.altitude, last.extras) == ((-47.21, -9.31), 910, {"igc": {"pressure_altitude": 890}})
    assert (track.description, partial) == ("Pilot: Jö", True)
    assert "line 6" in notices


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16"])
def test_igc_task(encoding):
    task = "C130524070000000000000100\nC0000000N00000000E\nC4715000N00920400EHütte\nC4718000N00924000ELake\n"
    (route,) = read(IGC.replace("B235958", f"{task}B235958").encode(encoding))[0].routes
    assert [(point.name, point.position) for point in route.points] == [("Hütte", (47.25, 9.34)), ("Lake", (47.3, 9.4))]


def test_neither_names_nor_settings_reach_it(cli, tmp_path, monkeypatch):
    Path("-x,a.gdb").write_bytes(made("gdb"))
    Path("-o.wpt").write_text(OZI.format("WGS 84").replace("-777", "1000"), "utf-8")
    Path("gpsbabel.ini").write_text("[ozi]\naltunit=m\n[gpx]\nsuppresswhite=1\n[broken\n")
    monkeypatch.setenv("GPSBABELINI", str(tmp_path / "gpsbabel.ini"))
    result = cli("convert", "-o", "-", "--", "-x,a.gdb", "-o.wpt")
    assert result.exit_code == 0
    assert "<ele>304.8</ele>" in result.stdout


def test_without_it_the_format_is_named(monkeypatch, tmp_path):
    data = made("gdb")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(MissingDependencyError, match=r"MapSource or BaseCamp.*install gpsbabel"):
        read(data)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
@pytest.mark.parametrize(("script", "seconds", "said"), [("sleep 30", 0.05, "did not finish"), ("yes", 30, "limit")])
def test_limits(monkeypatch, tmp_path, script, seconds, said):
    stand_in = tmp_path / "gpsbabel"
    stand_in.write_text(f"#!/bin/sh\nexec {script}\n")
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setattr(program, "TIME_LIMIT", seconds)
    with pytest.raises(FormatError, match=said):
        read(IGC)


def test_igc_datums():
    log = "AXCT123\nHFDTE130524\nHFDTM{}\nB1000003830000N12030000WA0088000900\n"
    for datum, expected in {"100GPSDATUM:WGS-1984": (38.5, -120.5), "060GPSDATUM:NAD27": (38.4999, -120.5010)}.items():
        assert read(log.format(datum))[0].tracks[0].points[0].position == pytest.approx(expected, abs=2e-5)
    with pytest.raises(FormatError, match="no known datum"):
        read(log.format("033GPSDATUM:Moon 84"))
