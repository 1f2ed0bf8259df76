import json
import re
from base64 import b64decode, b64encode
from datetime import timedelta
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import garmin
from garmin import Collection, FormatError, Position, Track, TrackPoint, Waypoint
from garmin.formats.iof import route
from tests.formats.training_data import at, grid_positions, parsed, through, written

TRACK = Track("Log", [[TrackPoint(Position(59.5, 17.5), at(0), -3.5)], [TrackPoint(Position(59.6, 17.5), at(-1))]])
RUN = Collection(tracks=[TRACK])
RESULTS = """<?xml version='1.0' encoding='{encoding}'?>\r
<!-- <Result> --><i:ResultList xmlns:i='http://www.orienteering.org/datastandard/3.0'  iofVersion = '3.0'>\r
<i:Event a='>'><i:Name><![CDATA[<C>]]>&#233;</i:Name></i:Event><i:ClassResult><i:Class><i:Name>H21</i:Name></i:Class>\r
<i:PersonResult><i:Person><i:Name><i:Family>Berg</i:Family><i:Given>Åke</i:Given></i:Name></i:Person>\r
<i:Result raceNumber='1'><i:Status>OK</i:Status></i:Result>\r
<i:Result raceNumber='2'>\r
\t<i:Status>OK</i:Status>\r
\t<i:SplitTime><i:ControlCode/></i:SplitTime>{route}\r
\t<i:ControlCard>7</i:ControlCard></i:Result></i:PersonResult></i:ClassResult></i:ResultList>"""


@pytest.fixture(scope="module")
def schema(shared):
    return etree.XMLSchema(etree.parse(shared / "samples/schemas/IOF.xsd"))


def test_the_official_library_agrees_byte_for_byte(shared):
    vectors = json.loads((shared / "samples/iof/route-vectors.json").read_text())["routes"]
    assert len(vectors) == 8
    for vector in vectors:
        segments = [[]]
        for time, north, east, up, interrupted in vector["waypoints"]:
            moment, altitude = route.EPOCH + timedelta(milliseconds=time), None if up is None else up / 10
            segments[-1].append(TrackPoint(Position(north / 1e6, east / 1e6), moment, altitude))
            segments += [[]] * interrupted
        assert route.encode(segments) == b64decode(vector["base64"]), vector["name"]
        assert list(route.points(b64decode(vector["base64"]))) == [
            (point, point is segment[-1] and segment is not segments[-1]) for segment in segments for point in segment
        ], vector["name"]


def test_samples(shared, schema):
    (wood,) = garmin.read(shared / "samples/iof/ResultList1.xml").tracks
    first, _, last = wood.points
    assert (wood.name, first.position, first.altitude) == ("George Wood", (59.761193, 17.684297), 58)
    assert last.time.isoformat() == "2011-07-30T09:00:15.500000+00:00"
    held = garmin.read(shared / "samples/iof/result-list-long-route.xml")
    assert [(track.name, len(track.points), len(track.segments)) for track in held.tracks] == [
        ("Špela Novak", 296, 7),
        ("Åke Berg", 4, 2),
        ("Ana Rojas", 3, 1),
    ]
    schema.assertValid(etree.fromstring(data := written(held, "iof")))
    assert parsed(data) == held


points = st.builds(
    TrackPoint,
    grid_positions(10**6) | st.integers(-40_000, 40_000).map(lambda step: Position(step / 10**6, 0.0)),
    st.integers(0, 300_000).map(lambda ms: at(ms / 1000)) | st.integers(0, 300).map(at),
    st.none() | st.integers(-200, 200).map(lambda decimetres: decimetres / 10),
)


@given(st.lists(st.lists(points, min_size=1, max_size=6), min_size=1, max_size=3))
def test_round_trip(segments):
    assert through("iof", tracks=[Track("Jo <&> Doe", segments)]).tracks == [Track("Jo <&> Doe", segments)]


@pytest.mark.parametrize("competitor", ["Åke Berg", "berg, ake", "BERG"])
def test_reading_one_competitor(shared, competitor):
    held = garmin.read(shared / "samples/iof/result-list-long-route.xml", competitor=competitor)
    assert [track.name for track in held.tracks] == ["Åke Berg"]


@pytest.mark.parametrize(
    ("encoding", "mark"), [("utf-8", ""), ("utf-8", "\ufeff"), ("utf-16-be", "\ufeff"), ("iso-8859-1", "")]
)
def test_attaching_changes_no_other_byte(encoding, mark):
    def results(route):
        return (mark + RESULTS.format(encoding=encoding, route=route)).encode(encoding)

    element = f"\r\n\t<i:Route>{b64encode(route.encode(TRACK.segments)).decode()}</i:Route>"
    for before in "", "\r\n\t<i:Route/>":
        assert written(RUN, "iof", competitor="Berg race 2", into=BytesIO(results(before))) == results(element)


@pytest.mark.parametrize(
    ("name", "competitor", "routes"), [("ResultList1", "George Wood", 1), ("result-list-long-route", "Jo Doe", 4)]
)
def test_attaching_in_place(shared, schema, tmp_path, name, competitor, routes, caplog):
    path, before = tmp_path / "results.xml", (shared / f"samples/iof/{name}.xml").read_bytes()
    path.write_bytes(before)
    garmin.write(RUN, path, competitor=competitor, into=path)
    schema.assertValid(etree.parse(path))
    assert len(garmin.read(path).tracks) == routes
    assert garmin.read(path, competitor=competitor).tracks[0].segments == TRACK.segments
    assert len({re.sub(rb"\s*<Route>[^<]*</Route>", b"", data) for data in (before, path.read_bytes())}) == 1
    assert ("is replaced" in caplog.text) == (competitor == "George Wood")


@pytest.mark.parametrize(
    ("competitor", "message"),
    [(None, "needs competitor="), ("Berg", r"may be Åke Berg \(H21, race 1\) or"), ("Jo", "no result of 'Jo'.*Åke")],
)
def test_attaching_never_guesses(competitor, message):
    with pytest.raises(FormatError, match=message):
        written(RUN, "iof", competitor=competitor, into=BytesIO(RESULTS.format(encoding="utf-8", route="").encode()))


def test_one_competitor_gets_all_tracks_in_order_of_time(caplog):
    late, early = (Track("", [segment]) for segment in TRACK.segments)
    back = parsed(written(Collection(tracks=[late, early]), "iof", competitor="Jo Doe"))
    assert back.tracks == [Track("Jo Doe", TRACK.segments[::-1])]
    assert "is 2 tracks" in caplog.text


def test_what_does_not_fit(caplog):
    old = Track("", [[TrackPoint(Position(1, 1), at(0).replace(year=1234))]])
    assert through("iof", tracks=[TRACK, old], waypoints=[Waypoint("A", Position(1, 1))]) == RUN
    assert "1 waypoint and 1 track point from before 1900" in caplog.text
    with pytest.raises(FormatError, match="Nothing was written"):
        written(Collection(tracks=[old]), "iof")


@pytest.mark.parametrize(("text", "message"), [("AAMz", "cut off"), ("KAEFBQ==", "from nowhere"), ("?", "not base64")])
def test_bad_routes(text, message):
    with pytest.raises(FormatError, match=f"line 8, Route: .*{message}"):
        parsed(RESULTS.format(encoding="utf-8", route=f"<i:Route>{text}</i:Route>"))
