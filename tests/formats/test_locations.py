"""OpenGeoDB, the coordinate CSV and Records JSON."""

import io
import json
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st

import garmin
from garmin import Collection, FormatError, Position, Track, TrackPoint
from garmin.formats.geodb import open_points
from tests.formats.training_data import at, grid_positions, parsed, through, written

FILES = {"geodb": "points.geodb", "location-csv": "points.csv", "records-json": "points.json"}
POINTS = [TrackPoint(Position(-index / 4, index / 2), at(index)) for index in range(50)]
LOG = Collection(tracks=[Track(segments=[POINTS])])


@pytest.mark.parametrize("source", [*FILES.values(), "points.gpx"])
def test_samples_convert_byte_for_byte(shared, source):
    folder = shared / "samples/location-visualizer"
    held = garmin.read(folder / source)
    first = held.tracks[0].points[0]
    assert (first.position, first.time.isoformat()) == ((52.5186111, 13.4083333), "2024-03-31T17:05:10.125000+00:00")
    for format, name in FILES.items():
        assert written(held, format) == (folder / name).read_bytes()


@pytest.mark.parametrize("format", FILES)
@given(
    st.lists(
        st.builds(TrackPoint, grid_positions(10**7), st.integers(-(10**9), 10**9).map(lambda ms: at(ms / 1000))),
        min_size=1,
    )
)
def test_round_trip(format, points):
    assert through(format, tracks=[Track(segments=[points])]).tracks[0].points == points


@pytest.mark.parametrize("format", FILES)
def test_what_does_not_fit(format, caplog):
    untimed = [TrackPoint(Position(1, 1))]
    assert through(format, tracks=[Track("", [POINTS[:9], POINTS[9:] + untimed])]) == LOG
    assert "1 track point without a time and 1 break" in caplog.text
    for segments in [untimed], []:
        with pytest.raises(FormatError, match="Nothing was written"):
            through(format, tracks=[Track("", segments)])


def test_random_access_reads_only_what_is_asked_for():
    data = bytearray(written(LOG, "geodb"))
    data[10 + 14 * 20 + 6] = 0x7F  # The latitude of the 21st point.
    with open_points(BytesIO(data)) as points:
        assert (len(points), points[7], points[-1], points[40:10:-15]) == (50, POINTS[7], POINTS[-1], POINTS[40:10:-15])
        with pytest.raises(IndexError):
            points[50]
        with pytest.raises(FormatError, match="record 21: latitude"):
            points[20]


def test_geodb_limits(caplog):
    data = written(LOG, "geodb")
    assert parsed(data[:-3], recover=True).tracks[0].points == POINTS[:-1]
    assert "record 50, the last, is not whole" in caplog.text
    with pytest.raises(FormatError, match=r"OpenGeoDB 1\.1"):
        parsed(data[:9] + b"\1" + data[10:])
    with pytest.raises(FormatError, match="1 track point from before 1970"):
        through("geodb", tracks=[Track("", [[TrackPoint(Position(1, 1), at(0).replace(year=1969))]])])


@pytest.mark.parametrize(
    "text",
    [
        "2024-05-01T14:00:01+02:00, 00.2500000s ,0.5000000e\r\n\r\n",
        '\ufeff"2024-05-01T12:00:01Z","0.25S","0.5E"',
        "My log;;\n;;\n2024-05-01 12:00:01;0,25S;0,5E;\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_csv_as_people_save_it(text, encoding):
    assert parsed(text.encode(encoding)).tracks[0].points == [POINTS[1]]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2024-05-01,99N,1E", ": latitude 99"),
        ("1,1N", ": .*2 of 3"),
    ],
)
def test_csv_errors(row, message):
    with pytest.raises(FormatError, match="line 51" + message):
        parsed(written(LOG, "location-csv") + row.encode())


@pytest.mark.parametrize(
    ("row", "message", "count"),
    [("x,1N,1E", ", time: 'x'", 51), ("2024-05-01,1E,1N", ": skipped a point", 50), ("1,1N\n", ": skipped a row", 50)],
)
def test_a_bad_row_costs_no_other(row, message, count, caplog):
    assert len(parsed(written(LOG, "location-csv") + row.encode()).tracks[0].points) == count
    assert f"line 51{message}" in caplog.text


def test_records(caplog):
    here = {"latitudeE7": 2**32 - 10**7, "longitudeE7": 0, "timestamp": "2000-01-01T00:00:00Z", "accuracy": 5}
    records = [here | {"timestampMs": "1714564800000"}, here | {"timestampMs": 1714564801000}, here, {}]
    points = parsed(json.dumps({"locations": records})).tracks[0].points
    assert [point.time for point in points] == [at(0), at(1), at(0).replace(2000, 1, 1, 0)]
    assert points[0].position == (-1, 0)
    assert "locations[3]: skipped a record: it has no coordinates" in caplog.text
    held = parsed(json.dumps({"locations": [here | {"timestampMs": "soon"}]}))
    assert held.tracks[0].points[0].time.year == 2000
    assert "locations[0].timestampMs: 'soon'" in caplog.text


def test_other_members_of_a_record_are_named(caplog):
    garmin.read(io.BytesIO(b'{"locations": [{"latitudeE7": 1, "longitudeE7": 2, "accuracy": 20, "source": "GPS"}]}'))
    assert "skipped the accuracy and source of its records" in caplog.text
