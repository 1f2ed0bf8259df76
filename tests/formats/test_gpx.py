import re
import subprocess
import sys
from collections import Counter
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import garmin
from garmin import Collection, Color, DataError, FormatError, Position, Symbol, Track, TrackPoint, Waypoint
from garmin.formats.common.values import parse_time
from garmin.model.position import UnitPosition
from tests.formats.navigation_data import SEMICIRCLE, airport, navigation, notices, parsed, trip, written

GARMIN = "http://www.garmin.com/xmlschemas"
# Waypoints, routes and their points, tracks with their segments and points; then the first position.
SAMPLES = {
    "basecamp-small": (2, 1, 2, 1, 1, 2, 39.9738697, -105.4658504),
    "basecamp-route": (0, 1, 23, 0, 0, 0, 38.0045199, -122.5447226),
    "mapsource-route": (0, 1, 1, 0, 0, 0, 47.6, -112.0),
    "expertgps": (86, 1, 46, 1, 1, 64, 42.438878, -71.119277),
    "geocache": (1, 0, 0, 0, 0, 0, 46.1333333, -73.0),
    "garmin-connect": (0, 0, 0, 1, 1, 68, 40.1889498, -105.178361),
    "etrex-20x": (0, 0, 0, 1, 1, 104, 45.2735189, 13.71421),
    "multi-track-1.0": (2, 0, 0, 4, 4, 871, 45.3805936, 14.1444843),
    "all-fields-1.1": (2, 2, 5, 2, 2, 1, 12.3, 45.6),
    "bom-no-version": (1, 0, 0, 0, 0, 0, 43.309634, 3.515386),
    "latin-1": (0, 0, 0, 1, 1, 44, 47.466222, 3.747318),
    "time-offsets": (0, 0, 0, 1, 1, 2, 57.011456, 9.992872),
    "times-in-1901": (0, 0, 0, 1, 1, 184, 46.434981, 13.748273),
    "years-1234-and-4096": (2, 0, 0, 0, 0, 0, 35.9720333, -87.1347),
}


@pytest.fixture(scope="module")
def sample(shared):
    return lambda name: garmin.read(shared / f"samples/gpx/{name}.gpx")


@pytest.fixture(scope="module")
def schema(shared):
    """GPX 1.1 together with Garmin's extensions."""
    files = ["gpx11", "GpxExtensionsv3", "TrackPointExtensionv1", "TrackPointExtensionv2", "TripExtensionsv1"]
    paths = [shared / f"samples/schemas/{name}.xsd" for name in files]
    imports = "".join(
        f'<import namespace="{etree.parse(path).getroot().get("targetNamespace")}" schemaLocation="{path.as_uri()}"/>'
        for path in paths
    )
    return etree.XMLSchema(etree.fromstring(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'))


def gpx(content):
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/1" xmlns:t="{GARMIN}/TrackPointExtension/v1">{content}</gpx>'


def track(*points):
    return gpx("<trk><trkseg>\n" + "\n".join(points) + "\n</trkseg></trk>")


def point(content="", lat="1.5"):
    return f'<trkpt lat="{lat}" lon="2.5">{content}</trkpt>'


def facts(data):
    """Every text and attribute in a document, with numbers and times in one spelling."""

    def normal(text):
        if re.fullmatch(r"\d{4}-\d\d-\d\dT\S+", text):
            return parse_time(text)
        return float(text) if re.fullmatch(r"-?\d{1,9}(\.\d*)?", text) else text.lower()

    root = etree.fromstring(data)
    return Counter(normal(text.strip()) for text in root.xpath("*//text() | *//@*[name() != 'xsi:schemaLocation']"))


@pytest.mark.parametrize("name", SAMPLES)
def test_sample_has_its_known_content(sample, name):
    held = sample(name)
    route_points = [point for route in held.routes for point in route.points]
    points = [point for track in held.tracks for point in track.points]
    segments = sum(len(track.segments) for track in held.tracks)
    counts = len(held.waypoints), len(held.routes), len(route_points), len(held.tracks), segments, len(points)
    assert (*counts, *(held.waypoints + route_points + points)[0].position) == pytest.approx(SAMPLES[name], abs=1e-7)


@pytest.mark.parametrize("name", SAMPLES)
def test_sample_is_written_valid_and_whole(shared, sample, schema, name):
    output = written(sample(name), "gpx")
    schema.assertValid(etree.fromstring(output))
    assert parsed(output) == sample(name)
    lost = facts((shared / f"samples/gpx/{name}.gpx").read_bytes()) - facts(output)
    assert set(lost) <= {"", "contact@geocaching.com"}  # GPX 1.1 splits an address at the @.
    assert written(parsed(written(sample(name), "json")), "gpx") == output


def test_what_the_samples_show(sample):
    assert sum(len(point.path) for point in sample("basecamp-route").routes[0].points) == 5197
    small = sample("basecamp-small")
    assert (small.waypoints[0].symbol, small.waypoints[0].categories) == (Symbol.FLAG_BLUE, ("Unlisted Data",))
    assert (small.routes[0].color, small.tracks[0].color) == (Color.MAGENTA, Color.DARK_GRAY)
    assert small.routes[0].points[0].subclass is None
    first = sample("garmin-connect").tracks[0].points[0]
    assert (first.heart_rate, first.temperature, first.extras) == (82, 2.0, None)
    assert sample("latin-1").tracks[0].name == "Vézelay / Cuncy-lès-Varzy"
    assert sample("time-offsets").tracks[0].points[0].time == datetime(2015, 12, 11, 14, 43, 13, tzinfo=UTC)
    assert [waypoint.time.year for waypoint in sample("years-1234-and-4096").waypoints] == [1234, 4096]
    assert b"<groundspeak:cache " in written(sample("geocache"), "gpx")


def test_every_field_survives_without_a_notice():
    assert parsed(written(trip(), "gpx")) == trip()
    assert not notices(trip(), "gpx")


@given(navigation())
def test_round_trip(collection):
    assert parsed(written(collection, "gpx")) == collection


@given(navigation())
def test_output_is_valid(schema, collection):
    schema.assertValid(etree.fromstring(written(collection, "gpx")))


@given(st.integers(-(2**30), 2**30), st.integers(-(2**31), 2**31))
def test_positions_from_a_unit_give_the_same_semicircle(north, east):
    here = UnitPosition(north * SEMICIRCLE, east * SEMICIRCLE)
    read = parsed(written(Collection([Waypoint("", here)]), "gpx")).waypoints[0]
    assert [round(degrees / SEMICIRCLE) for degrees in read.position] == [north, east]


@given(st.integers(-(2**30), 2**30), st.integers(-(2**31), 2**31))
def test_positions_are_exact_to_the_semicircle(north, east):
    points = [TrackPoint(Position(north * SEMICIRCLE, east * SEMICIRCLE))] * 2
    for read in parsed(written(Collection(tracks=[Track("", [points])]), "gpx")).tracks[0].points:
        assert [degrees / SEMICIRCLE for degrees in read.position] == pytest.approx([north, east], abs=1e-5)


def test_the_180th_meridian_and_unknown_values_are_valid(schema):
    odd = Waypoint("A\0\x1b\ud800", Position(0, 180), altitude=float("nan"))
    points = [TrackPoint(Position(1, 180), altitude=float("inf"), heart_rate=0)]
    output = written(Collection([odd], tracks=[Track("", [points])]), "gpx")
    schema.assertValid(etree.fromstring(output))
    assert b"<ele>" not in output
    assert parsed(output).waypoints[0].name == "A\ufffd\ufffd\ufffd"
    assert parsed(output).waypoints[0].position.longitude == pytest.approx(180, abs=1e-12)


def test_invalid_and_old_elements_are_kept_where_they_are_valid(schema):
    strays = "<fix>3D</fix><hdop>high</hdop><name>A</name><name>B</name><own>1</own><url>http://a.example</url>"
    old = "<ele>1</ele><ele>2</ele><speed>1.5</speed><course>400</course>"
    original = gpx(f'<trk><trkseg>{point(old) * 2}<mark>7</mark></trkseg></trk><wpt lat="1" lon="2">{strays}</wpt>')
    output = written(parsed(original), "gpx")
    schema.assertValid(etree.fromstring(output))
    assert set(facts(original) - facts(output)) == set()
    assert output.count(b"<gpxtpx2:speed>1.5<") == 2


def test_foreign_prose_and_prefixes_survive():
    extension = '<gl:a xmlns:gl="urn:theirs" gl:k="1&#10;2">one <gl:b>two</gl:b> three</gl:a><c xmlns="urn:c"/>'
    output = written(parsed(gpx(f'<wpt lat="1" lon="2"><extensions>{extension}</extensions></wpt>')), "gpx")
    prose, empty = etree.fromstring(output).find("*/{*}extensions")
    assert (prose.tag, "".join(prose.itertext()), prose.get("{urn:theirs}k")) == (
        "{urn:theirs}a",
        "one two three",
        "1\n2",
    )
    assert empty.tag == "{urn:c}c"


def test_edits_win_over_the_extras(sample):
    held = sample("basecamp-route")
    start = held.routes[0].points[0]
    start.path = start.path[1:]
    output = written(held, "gpx")
    assert parsed(output).routes[0].points[0].path == start.path
    assert b"07007101D50190640300211600005D001D00" not in output  # Of the point that was removed.
    assert b"<bounds" in output
    assert b"<bounds" not in written(held + trip(), "gpx")


@pytest.mark.parametrize(
    "extras", ["x", {"elements": [["a b", {}]]}, {"elements": [["no:prefix", {}]]}, {"elements": 1}]
)
def test_damaged_extras_are_refused(extras):
    with pytest.raises(DataError, match="GPX extras"):
        written(Collection([airport(extras={"gpx": extras})]), "gpx")


@pytest.mark.parametrize(
    "content",
    [
        "",
        "<ele>-1.5</ele> <time>2024-05-01T14:00:00.25+02:00</time>",
        "<time>2024-05-01T12:00:00</time><ele>1e2</ele>",
        "<ele></ele><name>a &amp; b</name><sat>4</sat>",
        "<extensions><t:TrackPointExtension><t:hr>99</t:hr><t:wtemp>9</t:wtemp></t:TrackPointExtension></extensions>",
        "<desc><![CDATA[</trkpt><trkpt lat='9' lon='9'>]]></desc>",
    ],
)
def test_the_first_point_and_those_read_fast_after_it_are_alike(content):
    first, *others = parsed(track(*[point(content)] * 3)).tracks[0].points
    assert others == [first, first]


@pytest.mark.parametrize(
    "content",
    [
        "<course>{0}</course><speed>{1}</speed><sat>7</sat>",
        "<name>Slow path</name><speed>{0}</speed><course>{1}</course>",
        '<extensions><o:speed xmlns:o="urn:o">{0}</o:speed><topspeed>{1}</topspeed></extensions>',
        "<speed>{0}</speed><extensions><speed>{1}</speed></extensions>",
        "<cmt>speed>{0}</cmt><desc>speed {1}</desc>",
    ],
)
def test_each_point_keeps_its_own_speed_and_course(content):
    pairs = [("1.50", "2.25"), ("359.9", "0.125"), ("400.5", "-1.5"), ("7.0", "8.0")]
    points = [point(content.format(*pair)) for pair in pairs]
    held = parsed(track(*points))
    assert held.tracks[0].points == [parsed(track(alone)).tracks[0].points[0] for alone in points]
    lines = written(parsed(written(held, "json")), "gpx").decode().split("<trkpt")[1:]
    assert all(f"{figure}<" in line for line, pair in zip(lines, pairs, strict=True) for figure in pair)
    assert written(held, "gpx").decode().split("<trkpt")[1:] == lines


def test_longitude_may_come_first():
    points = parsed(track(*['<trkpt lon="2.5" lat="1.5"></trkpt>'] * 2)).tracks[0].points
    assert [point.position for point in points] == [(1.5, 2.5)] * 2


def test_points_in_a_comment_are_not_points():
    assert len(parsed(track(point(), f"<!-- {point() * 3} -->", point())).tracks[0].points) == 2


def test_a_long_track_keeps_every_point_in_order():
    points = parsed(track(*(point(f"<ele>{step}</ele><name>é</name>") for step in range(5000)))).tracks[0].points
    assert [point.altitude for point in points] == list(range(5000))


@pytest.mark.parametrize(
    ("bad", "message", "count"),
    [
        (point(lat="north"), "line 1002, lat: skipped a track point: 'north' is not a number", 2000),
        ('<trkpt lat="1"></trkpt>', "line 1002, lon: skipped a track point: this attribute is missing", 2000),
        (point("<ele>high</ele>"), "line 1002, ele: 'high' is not a number, so it is left out", 2001),
        (point("<time>2024-13-01T00:00:00Z</time>"), "line 1002, time: '2024-13-01T00:00:00Z' is not a time", 2001),
        (point("<name>a & b</name>"), "line 1002: read a lone '&' as text", 2001),
        (point("<extensions><x:a>1</x:a></extensions>"), "line 1002: declared the prefix 'x'", 2001),
        (point("<hdop>1,5</hdop>"), "line 1002, hdop: read the comma", 2001),
    ],
)
def test_a_bad_spot_is_named_and_costs_no_other_point(bad, message, count):
    good, said = (
        [point(f"<ele>{step}</ele><name>A long name, to fill several pieces</name>") for step in range(2000)],
        [],
    )
    points = parsed(track(*good[:1000], bad, *good[1000:]), on_notice=said.append).tracks[0].points
    assert [point.altitude for point in points if point.altitude is not None] == list(range(2000))
    assert len(points) == count
    assert [(message in notice, notice.partial) for notice in said] == [(True, count == 2000)]


def test_a_position_out_of_range_is_an_error():
    with pytest.raises(FormatError, match=r"line 4002: latitude 95 is not between -90 and 90\. .* may be swapped"):
        parsed(track(*[point()] * 4000, point(lat="95")), recover=True)


@pytest.mark.parametrize(
    "content",
    [
        "<fix>2d\n</fix><sat> 4 </sat>",
        *(
            f'<link href="{address}"/>'
            for address in ("file://C:/a b.jpg", "http://a:b/100%", "a#b#c", "http://x/?a[]=1", "1:2", "//a@b@c:", "")
        ),
        "<extensions><t:TrackPointExtension><t:speed>3</t:speed><t:hr>0</t:hr><t:wtemp>warm</t:wtemp><hr>1</hr>"
        "<t:wtemp>1</t:wtemp><t:wtemp>2</t:wtemp></t:TrackPointExtension></extensions>",
        "<extensions><x:WaypointExtension><x:DisplayMode>Big</x:DisplayMode><x:Address><x:Zip>7</x:Zip>"
        "<x:StreetAddress>A</x:StreetAddress><x:StreetAddress>B</x:StreetAddress>"
        "<x:StreetAddress>C</x:StreetAddress></x:Address></x:WaypointExtension></extensions>",
        "<extensions><x:RoutePointExtension><x:rpt lat='1' lon='2'><x:Subclass>00</x:Subclass></x:rpt>"
        "</x:RoutePointExtension><x:TrackExtension><x:DisplayColor>Orange</x:DisplayColor></x:TrackExtension></extensions>",
    ],
)
def test_output_is_valid_whatever_came_in(schema, content):
    head = "<metadata><time>0000-00-00</time><bounds minlat='' minlon='1' maxlat='99' maxlon='1'/></metadata>"
    items = f'<wpt lat="1" lon="2">{content}</wpt><rte>{content}</rte><trk><trkseg>{point(content) * 2}</trkseg></trk>'
    original = gpx(head + items).replace("<gpx ", f'<gpx xmlns:x="{GARMIN}/GpxExtensions/v3" ')
    output = written(parsed(original), "gpx")
    schema.assertValid(etree.fromstring(output))
    assert "href" in content or not set(facts(original) - facts(output))


@given(st.text("a1:/?#[]@%. \\é", max_size=12))
def test_any_link_is_valid(schema, address):
    output = written(parsed(gpx(f'<wpt lat="1" lon="2"><link href="{address}"/></wpt>')), "gpx")
    schema.assertValid(etree.fromstring(output))


def test_comments_in_the_extras_stand_before_the_root():
    output = written(Collection([airport()], extras={"gpx": {"comments": ["Mine", "a--b-"]}}), "gpx")
    assert [comment.text for comment in etree.fromstring(output).xpath("/comment()")] == ["Mine", "a- -b- "]


def test_a_drive_in_a_link_is_no_host():
    held = parsed(gpx('<wpt lat="1" lon="2"><link href="file://C:/hut.jpg"/></wpt>'))
    assert b'href="file:///C:/hut.jpg"' in written(held, "gpx")


@pytest.mark.parametrize("degrees", ["0.000091697", "51.76520001143217", "0.087890625", "47", "-0.00000001"])
def test_a_file_keeps_its_own_decimals(degrees):
    original = gpx(f'<wpt lat="{degrees}" lon="2"/><trk>{point("<ele>620.0999755859375</ele>", degrees) * 2}</trk>')
    output = written(parsed(original), "gpx").decode()
    assert (output.count(f'lat="{degrees}"'), output.count(">620.0999755859375<")) == (3, 2)


def test_a_unit_gets_short_decimals():
    here, high = UnitPosition(51.76520001143217, -SEMICIRCLE), 620.0999755859375
    held = Collection([Waypoint("A", here, altitude=high)], tracks=[Track("", [[TrackPoint(here, None, high)]])])
    output = written(held, "gpx").decode()
    assert output.count('lat="51.76520001" lon="-0.00000008"') == output.count("<ele>620.1</ele>") == 2


def test_a_command_writes_speeds_as_the_library_does(cli, tmp_path):
    contents = ["<speed>{}</speed>", "<course>{}</course><speed>1.50</speed><cmt>{{0}}</cmt>", "<sat>4</sat>", ""]
    original = track(*(point(contents[step % 4].format(step / 4)) for step in range(700)))
    (tmp_path / "in.gpx").write_text(original)
    for format in ("gpx", "json"):
        assert cli("convert", tmp_path / "in.gpx", "-o", tmp_path / f"out.{format}").exit_code == 0
        assert (tmp_path / f"out.{format}").read_bytes() == written(parsed(original), format)
    assert not facts(original) - facts((tmp_path / "out.gpx").read_bytes())


def test_points_need_a_track_but_not_a_segment():
    assert len(parsed(gpx(f"<trk>{point() * 2}</trk>")).tracks[0].segments[0]) == 2
    with pytest.raises(FormatError, match="outside any <trk>"):
        parsed(gpx(point()))


def test_writing_loads_no_heavy_library():
    script = (
        "import garmin, io, sys; garmin.write(garmin.Collection([garmin.Waypoint('A', garmin.Position(1, 2))]),"
        "io.BytesIO()); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "garmin.formats.gpx" in loaded
    assert not {"lxml", "charset_normalizer", "construct", "rich"} & set(loaded)
