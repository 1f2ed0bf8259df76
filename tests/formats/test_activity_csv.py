import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

import garmin
from garmin import Activity, Collection, DataError, Sport
from garmin.formats.activity_csv import format_duration, parse_duration
from tests.formats.training_data import lap, parsed, written

ROW = "2024-03-31T00:00:00+01:00,75.4,1h30m15s,15.0,16500,4200,45m0s,18.2,1500,7900\n"


@pytest.fixture
def in_zone(monkeypatch):
    if not hasattr(time, "tzset"):
        pytest.skip("the time zone cannot be set here")
    yield lambda zone: (monkeypatch.setenv("TZ", zone), time.tzset())
    monkeypatch.undo()
    time.tzset()


def test_the_sample_comes_out_as_from_location_visualizer(shared):
    folder = shared / "samples/location-visualizer"
    held = garmin.read(folder / "activities-in.csv")
    assert written(held, "activity-csv") == (folder / "activities-out.csv").read_bytes()
    assert parsed(written(held, "json")) == held


@pytest.mark.parametrize(
    ("seconds", "text"),
    [
        (0, "0s"),
        (5400, "1h30m0s"),
        (2700, "45m0s"),
        (0.5, "500ms"),
        (93600.5, "26h0m0.5s"),
        (1.5e-6, "1.5µs"),
        (-61, "-1m1s"),
    ],
)
def test_durations(seconds, text):
    assert (format_duration(seconds), parse_duration(text)) == (text, seconds)


def test_other_spellings_of_durations():
    assert [parse_duration(text) for text in ("90m", "1.5h", "+.5s", "0", "3us")] == [5400, 5400, 0.5, 0, 3e-6]


tenths = st.integers(1, 10**6).map(lambda number: f"{number // 10}.{number % 10}")
counts = st.integers(0, 10**9).map(str)
durations = st.integers(0, 10**9).map(lambda milliseconds: format_duration(milliseconds / 1000))


@given(st.tuples(tenths, durations, tenths, counts, counts, durations, tenths, counts))
def test_round_trip(cells):
    row = ",".join(["2024-03-31T00:00:00-09:30", *cells, "\n"])
    assert written(parsed(row), "activity-csv").decode() == row


def test_a_spreadsheets_copy():
    assert parsed("Diary\r\n" + ROW.replace(",", ";").replace(".", ",").replace("\n", ";\r\n")) == parsed(ROW)


@pytest.mark.parametrize(
    ("zone", "rows"),
    [
        ("UTC0", ["01T00:00:00Z,0.0,30m0s,5.4,0,837,1h0m0s,10.8,50,50", "02T00:00:00Z,0.0,,,,,,,,50"]),
        ("XXX+12:30", ["01T00:00:00-12:30,0.0,10m0s,1.8,0,418,1h0m0s,10.8,50,100"]),
    ],
)
def test_days_from_activities(in_zone, zone, rows):
    in_zone(zone)
    laps = [
        (Sport.OTHER, lap(23 * 3600, 60)),
        (Sport.RUNNING, lap(0, 1200, calories=100)),
        (Sport.RUNNING, lap(3600, 600, calories=100)),
        (Sport.BIKING, lap(7200, 3600)),
        (Sport.OTHER, lap(9000, 60)),
    ]
    held = Collection(activities=[Activity(sport=sport, laps=[lap]) for sport, lap in laps])
    lines = written(held, "activity-csv").decode().splitlines()
    assert [line.removeprefix("2024-05-") for line in lines if line.startswith("2024-05")] == rows


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        ("45m0s", "90", "cycling duration"),
        ("75.4", "-75", "weight"),
        ("16500", "16.500", "running steps"),
        ("03-31", "13-31", "start"),
    ],
)
def test_faults_name_line_and_field(old, new, field, caplog):
    assert len(parsed(ROW + ROW.replace(old, new)).days) == (1 if field == "start" else 2)
    assert f"line 2, {field}: " in caplog.text


@pytest.mark.parametrize("days", [7, [7], [{}], [{"start": "2024-01-01", "weight": "=1+1"}]])
def test_damaged_days(days):
    with pytest.raises(DataError, match="damaged"):
        written(Collection(extras={"activity-csv": days}), "activity-csv")


def test_days_are_data(cli):
    assert len((parsed(ROW) + parsed(ROW)).days) == 2
    assert "Converted the totals of 1 day" in cli("convert", "-", "-o", "days.json", input=ROW).stderr
    refused = cli("convert", "days.json", "-o", "days.gpx")
    assert refused.exit_code == 1
    assert "GPX cannot hold the totals of 1 day" in refused.stderr
