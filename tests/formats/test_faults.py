"""One bad spot does not cost the file: repairs, skipped items, and recovery, in each format."""

import gzip
import io
import struct
import zipfile
from contextlib import suppress
from importlib.util import find_spec
from random import Random

import pytest
from fitdecode.utils import compute_crc

import garmin
from garmin import Collection, FileError, FormatError, Position, Remedy, Track, TrackPoint, Waypoint
from garmin.formats import gpx
from tests.formats.navigation_data import parsed, written
from tests.formats.training_data import at
from tests.support import need

RECOVER = Remedy("read", "recover", True)
POINTS = [TrackPoint(Position(47.125 + step / 64, 9.25 + step / 32), at(step), 900.0 + step) for step in range(40)]
WALK = Collection(tracks=[Track("Walk", [POINTS])])


def heard(data, format=None, **options):
    said = []
    return parsed(data, format, on_notice=said.append, **options), said


def positions(held):
    tracks = held.tracks + [owner.track for owner in held.activities + held.courses if owner.track]
    points = held.waypoints + [point for track in tracks for point in track.points]
    return [tuple(round(degrees, 6) for degrees in point.position) for point in points if point.position]


def hut(name="Hut", more="", lat="47.25"):
    return f'<wpt lat="{lat}" lon="9.34"><name>{name}</name>{more}</wpt>\n'


def kml(*placemarks):
    return "<kml>" + "".join(f"\n<Placemark>{content}</Placemark>" for content in placemarks) + "</kml>"


def fit(number, fields, *rows, file_type=4):
    """Packed from the specification. A field is its number, its base type and its format for `struct`."""
    body = bytes([0x40, 0, 0, 0, 0, 1, 0, 1, 0, 0, file_type]) + struct.pack("<BxxHB", 0x41, number, len(fields))
    body += b"".join(bytes([field, struct.calcsize(layout), base]) for field, base, layout in fields)
    body += b"".join(b"\1" + struct.pack("<" + "".join(field[2] for field in fields), *row) for row in rows)
    header = struct.pack("<BBHI4s", 14, 16, 100, len(body), b".FIT")
    data = header + struct.pack("<H", compute_crc(header)) + body
    return data + struct.pack("<H", compute_crc(data))


@pytest.mark.parametrize(
    ("name", "options", "status", "count", "words"),
    [
        ("gpx-undeclared-prefix.gpx", [], 0, 3, "line 5: declared the prefix 'gpxtpx'"),
        ("gpx-ele-comma.gpx", [], 0, 3, "line 5, ele: read the comma"),
        ("caches-one-control-char.gpx", [], 0, 3, "line 4: removed the control character U+0013"),
        ("gpx-one-blank-position.gpx", [], 3, 1, "line 4, lat: skipped the waypoint 'Final'"),
        ("gpx-cut-off.gpx", [], 1, None, "--recover"),
        ("fit-cut-off.fit", [], 1, None, "--recover"),
        ("gpx-cut-off.gpx", ["--recover"], 3, 3, "cut off"),
        ("fit-cut-off.fit", ["--recover"], 3, 4, "cut off"),
        ("fit-locations.fit", [], 0, 1, "1 waypoint"),
        ("csv-nfd-stray-byte.csv", [], 1, None, "line 4: this is not utf-8 text"),
        ("kml-only-a-link.kml", [], 1, None, "fetch 'other.kml'"),
    ],
)
def test_awkward_samples(cli, shared, tmp_path, name, options, status, count, words):
    output = tmp_path / "out.gpx"
    result = cli("convert", shared / "samples/awkward" / name, "-o", output, *options)
    assert (result.exit_code, len(positions(garmin.read(output))) if output.exists() else None) == (status, count)
    assert words in result.stderr


@pytest.mark.parametrize(
    ("spelt", "meant"),
    [
        ("Caf&eacute;&nbsp;&amp;", "Café\xa0&"),
        ("B&B", "B&B"),
        ("Mill\x13pond", "Mill pond"),
        ("Hut&#0;\0\0", "Hut"),
        ("&#55357;&#56832;", "😀"),
        ("<![CDATA[&nbsp; & ]]>&euro;", "&nbsp; & €"),
    ],
)
def test_characters_are_repaired(spelt, meant):
    point = "<Point><coordinates>1,2</coordinates></Point>"
    for text in (f"<gpx>{hut(spelt)}</gpx>", kml(f"<name>{spelt}</name>{point}")):
        held, said = heard(text)
        assert [waypoint.name for waypoint in held.waypoints] == [meant]
        assert {notice.partial for notice in said} == {False}


def test_a_control_character_in_a_number_never_gives_another_number():
    held, said = heard("<gpx>" + hut() + hut(lat="\x137.25") + "</gpx>")
    assert (len(held.waypoints), said[-1].partial) == (1, True)


@pytest.mark.parametrize("prefix", ["gpxtpx", "ns3"])
def test_an_undeclared_prefix_keeps_its_readings(prefix):
    reading = f"<{prefix}:TrackPointExtension><{prefix}:hr>120</{prefix}:hr></{prefix}:TrackPointExtension>"
    text = f'<gpx xsi:type="a"><trk><trkpt lat="1" lon="2"><extensions>{reading}</extensions></trkpt></trk></gpx>'
    assert parsed(text).tracks[0].points[0].heart_rate == 120


@pytest.mark.parametrize(
    ("lat", "ele", "altitude"), [("47.25", "902,500", 902.5), ("47.25", "1,234", None), ("47,25", "1,234", 1.234)]
)
def test_a_comma_that_may_mark_thousands_is_not_guessed(lat, ele, altitude):
    held, said = heard(f"<gpx>{hut(more=f'<ele>{ele}</ele>', lat=lat)}{hut(more=f'<ele>{ele}</ele>')}</gpx>")
    assert (held.waypoints[0].position, held.waypoints[1].altitude) == ((47.25, 9.34), altitude)
    assert {notice.partial for notice in said} == {False}


def test_decimal_commas_in_kml_and_tcx():
    track = "<gx:Track><gx:coord>9,34 47,25 900,5</gx:coord></gx:Track>"
    held = parsed(kml("<Point><coordinates>9,34,47,25,0</coordinates></Point>", track))
    assert positions(held) == [(47.25, 9.34)] * 2
    assert positions(parsed(written(WALK, "tcx").replace(b"47.", b"47,"))) == positions(WALK)


def test_a_bad_point_in_kml_is_named_with_its_own_line():
    line = "<LineString><coordinates>1,2\n3,4\nx,y\n5,6,high</coordinates></LineString>"
    held, said = heard(kml(line, "<name>Final</name><Point><coordinates/></Point>"))
    assert positions(held) == [(2, 1), (4, 3), (6, 5)]
    assert [(notice.split(":")[0][12:], notice.partial) for notice in said] == [
        ("line 4, coordinates", True),
        ("line 5, altitude", False),
        ("line 6", True),
    ]


@pytest.mark.parametrize(
    "text",
    [
        '<gpx><wpt lat="1" lon="2" name="Hut"/></gpx>',
        '<gpx><wpt lat="1" lon="2"><Name>Hut</Name></wpt></gpx>',
        '<gpx xmlns:o="urn:o"><wpt lat="1" lon="2"><extensions><o:SITE_NAME>Hut</o:SITE_NAME></extensions></wpt></gpx>',
        kml(
            '<ExtendedData><SchemaData><SimpleData name="NAME">Hut</SimpleData></SchemaData></ExtendedData>'
            "<Point><coordinates>1,2</coordinates></Point>"
        ),
    ],
)
def test_a_name_among_the_attributes(text):
    assert parsed(text).waypoints[0].name == "Hut"


def test_a_namespace_that_is_no_address_is_repaired():
    held, said = heard(f'<gpx xmlns="http://www.topografix.com/GPX/1/1 gpx.xsd">{hut()}</gpx>')
    assert (positions(held), [notice.partial for notice in said]) == ([(47.25, 9.34)], [False])


def test_a_coordinate_system_that_does_not_apply_is_named():
    held, said = heard(f"<gpx>{hut()}</gpx>", crs="EPSG:4267")
    assert (positions(held), said[0].remedies) == ([(47.25, 9.34)], (Remedy("read", "crs"),))


def test_a_datum_in_the_title_of_a_location_csv():
    need(find_spec("pyproj"), "pyproj is not installed")
    held = parsed("Datum: NAD27\n2024-05-01T12:00:00Z,38.5N,120.5W\n")
    assert positions(held)[0] == pytest.approx((38.4999, -120.5010), abs=1e-4)


def test_repeated_notices_fold():
    held, said = heard(f"<gpx>{hut() + hut(lat='') * 1000}</gpx>")
    assert (len(held.waypoints), len(said)) == (1, 6)
    assert said[-1].startswith("the stream: 995 more skipped, in lines 7, 8, 9,")
    assert said[-1].partial


def test_a_file_of_which_all_is_skipped_is_an_error():
    with pytest.raises(FormatError, match=r"Nothing in the stream can be read.*line 1, lat: skipped"):
        parsed(f"<gpx>{hut(lat='')}</gpx>")


def test_lack_of_memory_is_named(monkeypatch):
    monkeypatch.setattr(gpx, "read", lambda source: bytearray(2**62))
    with pytest.raises(FileError, match="not enough memory"):
        parsed("<gpx/>")


def packed(format):
    if format == "gpx.gz":
        return gzip.compress(written(WALK, "gpx"), 0)
    if format != "kmz":
        return written(WALK, format)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=0) as archive:
        archive.writestr("doc.kml", written(WALK, "kml"))
    return stream.getvalue()


@pytest.mark.parametrize(
    "format", ["gpx", "gpx.gz", "kml", "kmz", "tcx", "fit", "iof", "json", "records-json", "geodb", "location-csv"]
)
def test_a_file_that_is_cut_off(format):
    data = packed(format)
    cut = data[: int(len(data) * 0.75) + 1] if format != "iof" else data[: data.index(b"</Route>") - 99]
    with pytest.raises(FormatError) as refusal:
        parsed(cut)
    assert RECOVER in refusal.value.remedies
    held, said = heard(cut, recover=True)
    assert 5 < len(found := positions(held)) < len(POINTS)
    assert found == positions(WALK)[: len(found)]
    assert any(notice.partial for notice in said)
    assert heard(data, recover=True) == heard(data)


@pytest.mark.parametrize("format", ["gpx", "tcx", "kml", "json", "records-json"])
def test_what_follows_a_damaged_spot_is_recovered(format):
    huts = Collection([Waypoint(f"Hut {index}", point.position) for index, point in enumerate(POINTS)])
    data, random = written(huts if format == "kml" else WALK, format), Random(1)
    for _ in range(15):
        start = random.randrange(len(data) // 3, len(data) * 2 // 3)
        broken = data[:start] + bytes(200) + data[start + 200 :]
        with pytest.raises(FormatError, match="recover=True"):
            parsed(broken, format)
        found = positions(parsed(broken, format, recover=True))
        assert set(found) <= set(positions(WALK))
        assert len(found) >= len(POINTS) - 4


@pytest.mark.parametrize("format", ["gpx", "kml", "tcx", "fit", "iof", "json", "records-json", "geodb"])
def test_recovery_from_any_cut_invents_nothing(format):
    data, recovered = written(Collection(tracks=[Track("Walk", [POINTS[:3]])]), format), set()
    for end in range(1, len(data), 11):
        with suppress(FormatError):
            recovered |= set(positions(parsed(data[:end], format, recover=True)))
    assert set(positions(WALK)[:2]) <= recovered <= set(positions(WALK))


def test_two_files_that_were_joined():
    assert positions(parsed(written(WALK, "gpx") * 2, recover=True)) == positions(WALK) * 2


PLACE = [(253, 0x86, "I"), (0, 0x85, "i"), (1, 0x85, "i")]


def test_fit_arrays_lose_nothing():
    fields = [*PLACE, (2, 0x84, "2H"), (3, 0x02, "2B")]
    rows = [(10**9, 2**29, 2**28, 7000, 0xFFFF, 0xFF, 120), (10**9 + 1, 2**29, 2**28, 7005, 7010, 121, 121)]
    held, said = heard(fit(20, fields, *rows))
    points = held.activities[0].track.points
    assert [(point.altitude, point.heart_rate) for point in points] == [(900, 120), (901, 121)]
    assert [point.extras for point in points] == [None, {"fit": {"arrays": {"altitude": [901, 902]}}}]
    assert "array of altitude" in said[0]


def test_fit_locations():
    fields = [(0, 0x07, "8s"), (1, 0x85, "i"), (2, 0x85, "i"), (4, 0x84, "H")]
    rows = [("Hütte".encode(), 2**29, 2**28, 10100), (b"Nowhere", 2**31 - 1, 2**31 - 1, 0xFFFF)]
    held, said = heard(fit(29, fields, *rows, file_type=8))
    assert held.waypoints == [Waypoint("Hütte", Position(45, 22.5), altitude=1520)]
    assert [("'Nowhere'" in notice, notice.partial) for notice in said] == [(True, True)]


def test_a_wrong_checksum_in_a_fit_header_is_repaired():
    data = fit(20, PLACE, (10**9, 2**29, 2**28))
    wrong = data[:12] + b"??" + data[14:]
    for version in (wrong, wrong[:-2] + struct.pack("<H", compute_crc(wrong[:-2]))):
        held, said = heard(version)
        assert (held, [notice.partial for notice in said]) == (parsed(data), [False])


def test_fit_that_a_flat_battery_left_without_a_size():
    data = fit(20, PLACE, (10**9, 2**29, 2**28))
    assert parsed(data[:4] + bytes(4) + data[8:-2], recover=True) == parsed(data)
