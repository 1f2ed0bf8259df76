import io
import zipfile
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import garmin
from garmin import Collection, FormatError, Position, Waypoint
from tests.formats.navigation_data import navigation, notices, parsed, trip, written


def kml(placemark):
    spaces = 'xmlns="http://earth.google.com/kml/2.1" xmlns:gx="http://www.google.com/kml/ext/2.2"'
    return f"<kml {spaces}>\n<Placemark>{placemark}</Placemark></kml>"


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def test_sample_with_a_timed_track(shared, caplog):
    (track,) = garmin.read(shared / "samples/kml/gx-track.kml").tracks
    assert len(track.points) == 451
    assert track.points[0].position == (30.244696, -97.8586)
    assert track.points[0].time == datetime(2014, 5, 25, 18, 30, 59, tzinfo=UTC)
    assert "skipped 2 empty placemarks" in caplog.text


def test_sample_with_nested_folders(shared):
    held = garmin.read(shared / "samples/kml/points-and-lines.kml")
    assert held.summary() == "196 waypoints and 2 tracks (110 points)"
    assert (held.waypoints[0].name, held.waypoints[0].position) == ("5066", (42.438878, -71.119277))


@given(navigation(wheel_sensor=st.just(False)))
def test_round_trip(collection):
    for track in collection.tracks:
        for point in track.points:
            point.name = ""
    output = written(collection, "kml")
    for track in collection.tracks:
        track.segments = list(filter(None, track.segments))
    assert parsed(output) == collection


def test_what_is_lost_is_counted():
    held = trip()
    held.tracks[0].segments.append([])
    assert notices(held, "kml").endswith(": the wheel sensor and name of 1 track point and 1 empty segment.")


def test_kmz_is_the_same_in_a_zip(tmp_path):
    garmin.write(trip(), tmp_path / "TRIP.KMZ")
    assert zipfile.ZipFile(tmp_path / "TRIP.KMZ").read("doc.kml") == written(trip(), "kml")
    assert garmin.read(tmp_path / "TRIP.KMZ") == parsed(written(trip(), "kml"))


def test_kmz_gives_the_places_of_all_its_documents(caplog):
    point = kml("<Point><coordinates>1,2</coordinates></Point>")
    assert len(parsed(zipped({"more/other.kml": "<kml/>", "doc.kml": point, "icon.png": "x"})).waypoints) == 1
    assert "passed over 1 KML file without places" in caplog.text
    link = "<kml><NetworkLink><Link><href>a.kml</href></Link></NetworkLink></kml>"
    assert len(parsed(zipped({"doc.kml": link, "a.kml": point, "b.kml": point})).waypoints) == 2


@pytest.mark.parametrize(
    ("members", "message"), [({"a.txt": "x"}, "holds no KML"), ({"doc.kml": " " * 2**25}, "unpacks to more than")]
)
def test_other_zips_are_refused(members, message):
    with pytest.raises(FormatError, match=message):
        parsed(zipped(members), "kml")


def test_markup_in_a_description_stays_text():
    held = Collection([Waypoint("A", Position(1, 2), description="<script>go()</script> ]]> &amp;")])
    rendered = etree.fromstring(written(held, "kml")).findtext(".//{*}description")
    assert "<" not in rendered
    assert parsed(written(held, "kml")) == held


def test_a_placemark_from_another_program():
    description = '<![CDATA[<b>Hut</b><br/>See <a href="http://a.example">here</a> &amp; go]]>'
    data = '<ExtendedData><Data name="beds"><value>12</value></Data></ExtendedData>'
    geometry = "<TimeStamp><when>2020-06</when></TimeStamp><Point><coordinates> 8.5, 47.5, 0 </coordinates></Point>"
    held = parsed(kml(f"<description>{description}</description>{data}{geometry}"))
    text, time = "Hut\nSee here (http://a.example) & go", datetime(2020, 6, 1, tzinfo=UTC)
    assert held.waypoints == [
        Waypoint("", Position(47.5, 8.5), description=text, time=time, extras={"kml": {"beds": "12"}})
    ]
    assert parsed(written(held, "kml")) == held


def test_an_empty_coord_is_a_point_without_a_position():
    whens = "<when>2020-01-01T00:00:00Z</when><when>2020-01-01T00:00:01Z</when>"
    points = parsed(kml(f"<gx:Track>{whens}<gx:coord/><gx:coord>1 2 3</gx:coord></gx:Track>")).tracks[0].points
    assert [(point.position, point.altitude) for point in points] == [(None, None), ((2, 1), 3)]


def test_a_polygon_is_its_outline(caplog):
    ring = "<LinearRing><coordinates>0,0 1,0 1,1 0,0</coordinates></LinearRing>"
    assert len(parsed(kml(f"<Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon>")).tracks[0].points) == 4
    assert "outline of 1 polygon" in caplog.text


def test_a_route_that_was_edited_follows_its_line():
    points = parsed(written(trip(), "kml").replace(b"  8.55,47.45\n", b"")).routes[0].points
    assert [(point.name, point.path) for point in points] == [("LSZH", ()), ("", ()), ("End", ())]


@pytest.mark.parametrize(
    ("geometry", "message"),
    [
        ("<Point><coordinates>8,95</coordinates></Point>", "line 2, coordinates: latitude 95"),
        (
            "<LineString><coordinates>8 47</coordinates></LineString>",
            "line 2, coordinates: skipped a point of a placemark: '8' is not a longitude",
        ),
        ("<gx:Track><when>2020</when></gx:Track>", "1 time for 0 positions"),
    ],
)
def test_errors_name_line_and_field(geometry, message, caplog):
    with pytest.raises(FormatError) as refusal:
        parsed(kml(geometry))
    assert message in f"{caplog.text}{refusal.value}"


def test_what_is_not_read_is_counted(caplog):
    parsed(written(trip(), "kml"))
    assert "skipped" not in caplog.text
    line = "<styleUrl>#red</styleUrl><TimeStamp><when>2024</when></TimeStamp>"
    line += "<LineString><coordinates>1,2</coordinates></LineString>"
    parsed(f"<kml><Folder><name>Day 1</name><Placemark>{line}</Placemark></Folder></kml>")
    assert "skipped 1 folder name, 1 colour or icon style and 1 line date" in caplog.text


def test_as_google_earth_and_my_maps_save_it():
    picture = '<description><![CDATA[<img src="https://example.com/hut.jpg" height="200"/>]]></description>'
    placemark = f"<Placemark>{picture}<Point><coordinates>8,47</coordinates></Point></Placemark>"
    (hut,) = parsed(f'<kml><Document id="a" xsi:schemaLocation="a b">{placemark}</Document></kml>').waypoints
    assert hut.description == "https://example.com/hut.jpg"


def pulses(*values):
    array = "".join(f"<gx:value>{value}</gx:value>" for value in values)
    return f'<ExtendedData><gx:SimpleArrayData name="heartrate">{array}</gx:SimpleArrayData></ExtendedData>'


@pytest.mark.parametrize(
    ("outside", "inside", "said"),
    [
        ("", pulses(90), "skipped the heart_rate values of a track: it has 1 value for 2 positions"),
        ("", pulses(90, 91, 92), "it has 3 values for 2 positions"),
        (pulses(90, 91), "", "skipped 2 heartrate values"),
    ],
)
def test_readings_that_cannot_be_matched_to_points_are_named(outside, inside, said, caplog):
    text = kml(f"{outside}<gx:Track><gx:coord>1 2</gx:coord><gx:coord>1 3</gx:coord>{inside}</gx:Track>")
    assert [point.heart_rate for point in parsed(text).tracks[0].points] == [None, None]
    assert said in caplog.text
