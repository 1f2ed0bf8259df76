import csv
import io
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import garmin
from garmin import Collection, Flight, FormatError, Lap, Position, Route, Symbol, Track, Waypoint
from tests.formats.navigation_data import any_of, navigation, notices, parsed, trip, written

CLEAN = "name,lat,lon,alt\nZürich,47.5,8.25,1408.5\n"


def one(heading, *cells, **options):
    """The waypoints of a table with one more column."""
    return parsed(f"lat;lon;{heading}\n" + "".join(f"1.5;2.5;{cell}\n" for cell in cells), **options).waypoints


def table(collection):
    return list(csv.DictReader(io.StringIO(written(collection, "csv").decode("utf-8-sig"), newline="")))


def test_samples(shared):
    garmins, metro, spellings = (
        garmin.read(shared / f"samples/csv/{name}.csv").waypoints
        for name in ("garmin-waypoints", "metro-cyrillic", "degrees-minutes-seconds")
    )
    first = garmins[0]
    assert (len(garmins), first.name, first.position, first.symbol) == (
        14,
        "001",
        (50.492603, 12.105431),
        Symbol.WAYPOINT,
    )
    assert first.time == datetime(2006, 3, 28, 0, 10, 37, tzinfo=UTC)
    assert (len(metro), metro[0].name, metro[0].position) == (83, "АВТОВО", (59.86722, 30.26133))
    assert [waypoint.position for waypoint in spellings] == [pytest.approx((-1.234, -5.678))] * 19


@given(navigation(link=st.none(), path=st.just(())), any_of(list[Lap]), any_of(list[Flight]))
def test_round_trip(collection, laps, flights):
    routes = [Route(route.name, route.points) for route in collection.routes if route.points]
    tracks = [Track(track.name, list(filter(None, track.segments))) for track in collection.tracks if track.points]
    held = Collection(collection.waypoints, routes, tracks, laps=laps, flights=flights)
    assert parsed(written(held, "csv")) == held


def test_waypoints_alone_make_a_plain_table():
    assert (
        written(Collection([Waypoint("A", Position(1.5, -2.5))]), "csv") == b"name,latitude,longitude\r\nA,1.5,-2.5\r\n"
    )


def test_tsv_has_tabs(tmp_path):
    garmin.write(Collection([Waypoint("A", Position(1.5, -2.5))]), tmp_path / "a.tsv")
    assert (tmp_path / "a.tsv").read_text().splitlines()[1] == "A\t1.5\t-2.5"


def test_laps_are_a_table():
    assert table(Collection(laps=[Lap(duration=61.5, start=Position(1.0, 2.0), calories=0)])) == [
        {"kind": "lap", "duration": "61.5", "start_latitude": "1.0", "start_longitude": "2.0", "calories": "0"}
    ]


def test_what_is_lost_is_counted():
    held = trip() + Collection(routes=[Route("Empty")])
    held.tracks[0].segments.append([])
    for loss in (
        "link and path of 1 route point",
        "1 route without points",
        "1 empty segment",
        "visibility of 1 track",
    ):
        assert loss in notices(held, "csv")
    with pytest.raises(FormatError, match="cannot hold 1 route without points"):
        written(Collection(routes=[Route("Empty")]), "csv")


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "'=1", "a;=1"])
def test_text_is_never_a_formula(text):
    held = Collection([Waypoint(text, Position(-1, -2), categories=(text,), extras={"csv": {text: f"{text}x"}})])
    (row,) = table(held)
    assert [cell for cell in (*row, *row.values()) if cell[0] in "=+-@"] == ["-1", "-2"]
    assert ";" not in text or f'"{text}"'.encode() in written(held, "csv")  # For a spreadsheet that splits there.
    assert parsed(written(held, "csv")) == held


@pytest.mark.parametrize(
    "text",
    [
        "Name;Latitude;Longitude;Altitude\r\nZürich;47,5;8,25;1.408,5\r\n",
        "ELEVATION (m)\tLNG\tLat.\tName\r1408.5\t8.25\t47.5\tZürich",
        'sep=,\nOur trip, 2024\n\nname, lat, lon, ele\n,,,\n "Zürich" , "47,5", 8.25, "1,408.5",\n\n# end\n',
        "Name|Breite|Länge|Höhe\nZürich|N 47° 30'|8°15'00\"E|1 408,5 m\n",
        "no,name,y,x,z\n1,Zürich,47 30.0,+8:15,1408.5\nno,name,y,x,z\n",
    ],
)
def test_tables_as_people_save_them(text):
    assert parsed(text) == parsed(CLEAN) == Collection([Waypoint("Zürich", Position(47.5, 8.25), altitude=1408.5)])


def test_numbers():
    assert [waypoint.altitude for waypoint in one("alt", "1,234", "n/a", "100 ft")] == [1234, None, 30.48]
    assert [waypoint.altitude for waypoint in one("alt", "1,234", "12,5")] == [1.234, 12.5]
    assert one("Altitude (ft)", "1000")[0].altitude == 304.8
    assert parsed("lat;lon;alt\n1,5;2,5;1,234").waypoints[0].altitude == 1.234


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-28 17:05",
        "2024-03-28T19:05:00+02:00",
        "2024/3/28 17:05:00 UTC",
        "28.03.2024 17:05",
        "3/28/24 5:05 PM",
        "Thu, 28 Mar 2024 12:05:00 -0500",
        "March 28th, 2024 at 5:05 p.m.",
        "28-MAR-24 17:05:00",
        "20240328T170500Z",
        "1711645500",
        "1711645500000",
        "45379.711806",
    ],
)
def test_spellings_of_a_time(text):
    assert one("time", text)[0].time == datetime(2024, 3, 28, 17, 5, tzinfo=UTC)


def test_day_and_month_are_never_guessed():
    with pytest.raises(FormatError, match=r"line 3, Date: '01/02/2024' can be .* date_order='dmy'"):
        one("Date", "02/02/2024", "01/02/2024")
    assert one("date", "01/02/2024", date_order="mdy")[0].time.month == 1
    assert one("date", "01/02/03", date_order="ymd")[0].time.year == 2001
    assert one("date", "01/02/2024", "13/02/2024")[0].time.month == 2
    with pytest.raises(FormatError, match="line 3, date: '02/13/2024' is not a date in the order dmy"):
        one("date", "13/02/2024", "02/13/2024")


def test_other_columns_are_kept():
    held = Collection(one("kind;line;color;time;Beds", "stop;U2;#f00;10:15;-4"))
    assert held.waypoints[0].extras == {
        "csv": {"kind": "stop", "line": "U2", "color": "#f00", "time": "10:15", "Beds": "-4"}
    }
    assert parsed(written(held, "csv")) == held
    assert "the CSV details of 1 waypoint" in notices(held, "gpx")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,47,,1", "line 3, lon: skipped the waypoint 'B': the cell is empty"),
        ("B,8E,47N,1", "line 3, lat: skipped the waypoint 'B': '8E' is not a latitude"),
        ("B,47 61,8,1", "below 60"),
        ("B,-47S,8,1", "both a sign and a hemisphere"),
        ("B,47,5,8,25,1", "line 3: skipped a row: it has 6 cells under 4 headings"),
    ],
)
def test_a_row_without_a_position_is_skipped_and_named(row, message):
    told = []
    assert parsed(CLEAN + row, on_notice=told.append) == parsed(CLEAN)
    assert message in told[0]
    assert told[0].partial


def test_a_bad_optional_value_is_left_out_but_not_lost():
    told = []
    last = parsed(CLEAN + "B,47,8,high", on_notice=told.append).waypoints[1]
    assert (last.altitude, last.extras) == (None, {"csv": {"alt": "high"}})
    assert [(notice, notice.partial) for notice in told] == [
        ("the stream, line 3, alt: 'high' is not a number, so it is left out.", False)
    ]


def test_a_position_out_of_range_is_an_error():
    with pytest.raises(FormatError, match=r"line 3: latitude 95 .* swapped"):
        parsed(CLEAN + "B,95,8,1")


@pytest.mark.parametrize(
    ("rest", "message", "whole"),
    [
        ('"B,47,8,1\n"C",47,8,1', "line 3: a quote is not closed", ["Zürich", "C"]),
        ('"B,47,8,1\n' + "C,47,8,1" + " " * 70_000 + "\nD,47,8,1" + " " * 70_000, "not closed", ["Zürich", "C", "D"]),
        ("B,47,8,1\nC,47,8,1\nD,47.26,9.", "line 5: the last row is short", ["Zürich", "B", "C"]),
    ],
    ids=["quote", "quote in a large file", "cut off"],
)
def test_damage_is_an_error_unless_recovered(rest, message, whole):
    with pytest.raises(FormatError, match=f"{message}.* recover=True"):
        parsed(CLEAN + rest)
    assert [waypoint.name for waypoint in parsed(CLEAN + rest, recover=True).waypoints] == whole


@pytest.mark.parametrize("cell", ["x" * 140_000, '"' + "x\n" * 70_000 + '"'], ids=["plain", "quoted"])
def test_a_cell_over_the_limit_is_named_as_such(cell):
    with pytest.raises(FormatError, match="line 3: a cell is longer than the limit of 131,072 characters"):
        parsed(f"{CLEAN}{cell},47,8,1\n")


def test_quotes_that_were_not_doubled_are_repaired():
    last = parsed(CLEAN + '"The "big" hut","47°15\'00"N",8,1\n').waypoints[1]
    assert (last.name, last.position) == ('The "big" hut', (47.25, 8))


@pytest.mark.parametrize("text", ["8.25,47.5\n", "47.5,8.25,1408.5\n", "Zürich,8.25,47.5\n"])
def test_without_a_header_the_order_is_not_guessed(text):
    with pytest.raises(FormatError, match="Add a header"):
        parsed(text)


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Radius (km)", "1.5", "proximity", 1500),
        ("Radius (km)", "20 m", "proximity", 20),
        ("Depth [fathoms]", "10", "depth", 18.288),
        ("Temperature (°F)", "68", "temperature", 20),
        ("Temperature (°F)", "12 °C", "temperature", 12),
        ("Temp", "50°F", "temperature", 10),
        ("N/S", "S", "position", (-1.5, 2.5)),
        ("GPSLongitudeRef", "West", "position", (1.5, -2.5)),
    ],
)
def test_units_and_hemispheres_beside_a_value(heading, cell, field, value):
    assert getattr(one(heading, cell)[0], field) == value


def test_a_heading_may_give_the_hemisphere_or_the_zone():
    assert parsed("Lat (S),Lon (°W)\n33.9,70.6").waypoints[0].position == (-33.9, -70.6)
    times = [point.time for point in one("Time (UTC+2)", "2024-05-01 10:00", "2024-05-01T10:00:00Z")]
    assert [time.hour for time in times] == [8, 10]
    with pytest.raises(FormatError, match="'N' is not the hemisphere of the latitude -1"):
        parsed("lat,N/S,lon\n-1,N,2")
