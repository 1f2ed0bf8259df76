"""Small files that went wrong on their way to a unit."""

import pytest

import garmin
from garmin import Target, Until, Workout, WorkoutStep
from garmin.simulator import Simulator


@pytest.fixture
def put(shared, cli, monkeypatch):
    def put(name, unit, *words):
        monkeypatch.setattr(garmin.simulator, "open_port", unit.port)
        return cli("put", shared / "samples/awkward" / name, "-p", "sim://", *words)

    return put


@pytest.mark.parametrize("model", ["gps12", "geko201"])
def test_caches_whose_codes_are_cut_alike(put, model):
    unit = Simulator(model, empty=True)
    for name in ("cache-a.gpx", "cache-z.gpx") * 2:
        assert put(name, unit, "--overwrite").exit_code == 0
    assert [point.comment for point in unit.contents().waypoints] == ["GC3K7QA OLD OAK", "GC3K7QZ FAR PIER"]


@pytest.mark.parametrize(
    ("words", "names"),
    [([], ["Highland cross"]), (["--split", "--max-points", 5], ["Highland cros1", "Highland cros2"])],
)
def test_a_long_track_name(put, words, names):
    unit = Simulator("vistahcx", empty=True)
    assert [put("long-name-track.gpx", unit, *words).exit_code for _ in range(2)] == [0, 0]
    assert [track.name for track in unit.contents().tracks] == names


@pytest.mark.parametrize(("model", "words"), [("gps150", []), ("etrex", ["--only", "routes"])])
def test_a_drawn_path(put, model, words):
    assert put("drawn-path.kml", unit := Simulator(model, empty=True), *words).exit_code == 0
    assert [(route.name, len(route.points)) for route in unit.contents().routes] == [("RIDGE", 3)]


def test_too_many_turns(put):
    result = put("route-230-turns.gpx", unit := Simulator("forerunner305", empty=True), "--as-course")
    (course,) = unit.contents().courses
    assert (result.exit_code, len(course.track.points), len(course.points)) == (0, 230, 200)
    assert "from 230 course points to 200" in result.stderr


def test_heart_rates_keep_their_meaning(put):
    result = put("workout-heart-rate.json", unit := Simulator("forerunner305", empty=True))
    steps = unit.contents().workouts[0].steps
    assert [(step.low, step.high, step.target_is_percent) for step in steps] == [(1, 140, False), (95, 100, True)]
    assert "1 bpm for 0 bpm" in result.stderr
    assert "100% for 105%" in result.stderr


def test_zones_that_no_unit_has(put):
    result = put("workout-out-of-range.json", unit := Simulator("forerunner305", empty=True))
    assert (result.exit_code, "heart rate zone 9" in result.stderr, unit.contents().workouts) == (1, True, [])


@pytest.mark.parametrize(
    ("step", "stored"),
    [
        ({"until": Until.HEART_RATE_ABOVE, "amount": 300}, {"amount": 255}),
        ({"until": Until.HEART_RATE_BELOW, "amount": 0}, {"amount": 1}),
        ({"until": Until.HEART_RATE_ABOVE, "amount": 110, "amount_is_percent": True}, {"amount": 100}),
        ({"target": Target.HEART_RATE, "high": 150}, {"low": 1}),
    ],
)
def test_other_heart_rates_out_of_range(step, stored):
    with garmin.connect("sim://forerunner305?empty") as gps:
        gps.put_workouts([Workout("W", [WorkoutStep(**step)])])
        assert gps.get_workouts()[0].steps == [WorkoutStep(**step | stored)]


def test_no_address_on_a_user_waypoint(put):
    unit = Simulator("etrex", empty=True)
    assert put("d108-user-address.gpx", unit).exit_code == 0
    (sent,) = (packet.payload for packet in unit.unit.heard if packet.id == 35)
    assert sent[44:] == b"    HOME" + bytes(6)


@pytest.mark.parametrize(
    ("name", "model", "field", "text"),
    [
        ("gpx-html-description.gpx", "etrex", "comment", "WARM SOUP"),
        ("csv-cyrillic-capitals.csv", "gpsmap60", "name", "RYBATSKOE"),
    ],
)
def test_texts(put, name, model, field, text):
    put(name, unit := Simulator(model, empty=True))
    assert getattr(unit.contents().waypoints[0], field) == text


@pytest.mark.parametrize("model", ["etrex", "forerunner305"])
def test_an_indoor_run(put, model):
    result = put("tcx-indoor.tcx", Simulator(model))
    assert (result.exit_code, result.stderr.startswith("omitted")) == (3, True)
