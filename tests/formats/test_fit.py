import csv
import subprocess
from dataclasses import replace
from datetime import UTC, datetime

import fitdecode
import pytest
from hypothesis import given
from hypothesis import strategies as st

import garmin
from garmin import (
    Activity,
    Collection,
    CoursePointType,
    FormatError,
    Position,
    Repeat,
    Route,
    Sport,
    Track,
    TrackPoint,
    Waypoint,
    WorkoutStep,
)
from garmin.formats.common.target import Target
from garmin.formats.fit.encoder import Encoder, framed
from tests.formats.training_data import activities, at, duathlon, intervals, parsed, point, run, through, written


def decoded(data, name):
    """The messages of one kind, as fitdecode gives them to anyone."""
    reader = fitdecode.FitReader(data, check_crc=fitdecode.CrcCheck.RAISE, error_handling=fitdecode.ErrorHandling.RAISE)
    frames = [frame for frame in reader if frame.frame_type == fitdecode.FIT_FRAME_DATA and frame.name == name]
    return [{field.name: field.value for field in frame.fields} for frame in frames]


def encoded(kind, *messages):
    encoder = Encoder(Target("test", "FIT", None))
    for name, values in [("file_id", {"type": kind}), *messages]:
        encoder.add(name, **values)
    return framed(encoder.messages)


@pytest.mark.parametrize(
    ("name", "points", "first", "time"),
    [
        ("edge-800-activity", 1286, (48.1895265, 11.8588953), "2012-04-12T12:53:58"),
        ("fenix-5-run", 21, (38.2297873, -122.6337039), "2017-06-11T14:34:09"),
        ("course", 64, (30.0621830, -91.6103500), "2002-05-25T17:06:21"),
    ],
)
def test_samples(shared, name, points, first, time):
    held = garmin.read(shared / f"samples/fit/{name}.fit")
    (item,) = held.activities + held.courses
    assert (len(item.laps), len(item.track.points)) == (1, points)
    assert item.track.points[0].position == pytest.approx(first, abs=1e-7)
    assert item.track.points[0].time.isoformat() == time + "+00:00"
    assert parsed(written(held, "fit")) == held


def test_the_cues_of_the_sample_get_the_times_of_their_points(shared):
    (course,) = garmin.read(shared / "samples/fit/course.fit").courses
    places = {point.time: point.position for point in course.track.points}
    assert len(course.points) == 12
    assert all(cue.position.distance_to(places[cue.time]) < 200 for cue in course.points)


@given(st.lists(activities(), min_size=1, max_size=3))
def test_round_trip(held):
    assert through("fit", activities=held).activities == held


def test_sessions_laps_and_pauses_as_others_see_them():
    data = written(Collection(activities=[run(), run(500, sport=Sport.BIKING, track=None)]), "fit")
    sessions = decoded(data, "session")
    assert [(s["sport"], s["first_lap_index"], s["num_laps"], s["total_timer_time"]) for s in sessions] == [
        ("running", 0, 2, 50.25),
        ("cycling", 0, 2, 50.25),
    ]
    timer = [event for event in decoded(data, "event") if event["event"] == "timer"]
    assert [(event["event_type"], event["timestamp"]) for event in timer] == [
        (kind, at(second)) for kind, second in zip(["start", "stop_all"] * 3, [-2, 10, 20, 30, 60, 95], strict=True)
    ]
    assert [(r["heart_rate"], r["cadence"]) for r in decoded(data, "record")] == [(140, 80)] * 8
    assert [activity["num_sessions"] for activity in decoded(data, "activity")] == [1, 1]


@pytest.mark.parametrize("others", [[], [run(900)]])
def test_multisport(others):
    held = duathlon() + others
    assert through("fit", activities=held).activities == held


@pytest.mark.parametrize(("format", "theirs"), [("fit", "garmin_fit"), ("tcx", "gtrnctr")])
def test_gpsbabel_finds_every_point(gpsbabel, tmp_path, format, theirs):
    held = duathlon() if format == "fit" else [run(-900), *duathlon()]  # It reads only the first file of a chain.
    garmin.write(Collection(activities=held), path := tmp_path / f"all.{format}")
    command = [gpsbabel, "-t", "-i", theirs, "-f", path, "-o", "unicsv,utc=0", "-F", "-"]
    rows = list(csv.DictReader(subprocess.check_output(command, text=True).splitlines()))
    points = [point for activity in held for point in activity.track.points if point.position]
    assert [float(row["Latitude"]) for row in rows] == pytest.approx([p.position.latitude for p in points], abs=1e-6)
    assert [(row["Time"], row["Heartrate"]) for row in rows] == [(f"{p.time:%X}", "140") for p in points]


def test_sessions_at_the_end_of_the_file_take_their_records_by_time():
    records = [("record", {"timestamp": at(second)}) for second in (0, 5, 100)]
    sessions = [("session", {"start_time": at(start), "sport": "running", "total_timer_time": 9}) for start in (1, 100)]
    back = parsed(encoded("activity", *records, *sessions)).activities
    assert [(len(activity.track.points), activity.laps[0].duration) for activity in back] == [(2, 9), (1, 9)]


def test_a_file_without_a_session():
    (back,) = parsed(encoded("activity", ("sport", {"sport": "cycling"}), ("record", {"timestamp": at(0)}))).activities
    assert (back.sport, back.track.points) == (Sport.BIKING, [TrackPoint(None, at(0))])


def test_a_route_becomes_a_course():
    route = Route("Über den Berg", [Waypoint("Start", point(0).position), Waypoint("Gipfel", point(99).position)])
    data = written(Collection(routes=[route]), "fit")
    assert decoded(data, "file_id")[0]["type"] == "course"
    assert [cue["distance"] for cue in decoded(data, "course_point")] == pytest.approx([0, 472.4], abs=0.1)
    (course,) = parsed(data).courses
    assert (course.name, [cue.name for cue in course.points]) == ("Über den Berg", ["Start", "Gipfel"])


def test_a_slight_turn_is_a_turn():
    (course,) = parsed(encoded("course", ("course_point", {"type": "slight_left"}))).courses
    assert course.points[0].point_type == CoursePointType.LEFT


def test_workouts(caplog):
    data = written(Collection(workouts=[intervals()]), "fit")
    warm_up, fast, recover, repeat, *_ = decoded(data, "workout_step")
    assert (warm_up["duration_time"], warm_up["target_hr_zone"]) == (600, 2)
    assert (fast["duration_distance"], fast["custom_target_speed_high"]) == (800, 4.5)
    assert (recover["duration_hr"], repeat["duration_step"], repeat["repeat_steps"]) == (195, 1, 4)
    assert parsed(data).workouts == [replace(intervals(), schedule=[])]
    assert "the schedule of 1 workout" in caplog.text


def test_steps_by_power_are_counted(caplog):
    steps = [{"duration_type": "open", "target_type": "power"}, {"duration_type": "repeat_until_time"}]
    (workout,) = parsed(encoded("workout", *(("workout_step", step) for step in steps))).workouts
    assert workout.steps == [WorkoutStep(), Repeat(1, 1)]
    assert "2 workout steps by power" in caplog.text


def test_one_file_has_one_type(caplog):
    routes = [Route(name, [Waypoint("", point(0).position)]) for name in "ab"]
    assert through("fit", activities=[run()], routes=routes, workouts=[intervals()]).counts() == {"activities": 1}
    assert "2 courses for lack of a file each" in caplog.text
    assert "1 workout for lack of a file each" in caplog.text


def test_chained_files():
    both = written(Collection(activities=[run()]), "fit") + written(Collection(workouts=[intervals()]), "fit")
    assert parsed(both).counts() == {"activities": 1, "workouts": 1}


def test_values_at_and_beyond_the_limits(caplog):
    edge = TrackPoint(Position(-90, 180), at(0.5), -600, cadence=255, heart_rate=0)
    (back,) = through("fit", activities=[Activity(track=Track(segments=[[edge]]))]).activities[0].track.points
    assert back.position == pytest.approx((-90, 180))
    assert (back.time, back.altitude, back.cadence, back.heart_rate) == (at(0), None, None, None)
    assert "the split seconds of 1 track point and 2 values out of range" in caplog.text


def test_a_track_from_before_1990_keeps_its_shape(caplog):
    old = [replace(point(second), time=datetime(1901, 1, 1, 0, 0, second, tzinfo=UTC)) for second in range(3)]
    (course,) = through("fit", tracks=[Track("Old", [old])]).courses
    assert [point.position for point in course.track.points] == [point.position for point in old]
    assert "the time of 3 track points" in caplog.text


def test_refusals():
    data = written(Collection(activities=[run()]), "fit")
    for bad, message in (data[:-9], "cut off"), (data[:-1] + b"?", "CRC"), (encoded("settings"), "type settings"):
        with pytest.raises(FormatError, match=message):
            parsed(bad)


def test_what_is_not_read_is_named(shared, caplog):
    parsed(written(Collection(activities=duathlon()), "fit"))
    assert "skipped" not in caplog.text
    parsed((shared / "samples/fit/fenix-5-run.fit").read_bytes())
    assert "heart-rate variability, stance time" in caplog.text
    parsed(encoded("activity", ("session", {"sport": "hiking", "start_time": at(0)})))
    assert "skipped the sport hiking" in caplog.text


def test_developer_fields_are_named(caplog):
    body = bytes.fromhex(
        "40 00 00 cf00 01 030102  00 00"  # Developer 0,
        "40 00 00 ce00 04 000102 010102 020102 030507  00 00 00 02 466f726d00"  # whose field 0 is a byte named Form,
        "60 00 00 1400 01 030102 01 000100  00 78 07"  # in a record beside the heart rate.
    )
    data = bytes.fromhex("0c 20 0008") + len(body).to_bytes(4, "little") + b".FIT" + body
    (activity,) = parsed(data + fitdecode.utils.compute_crc(data).to_bytes(2, "little")).activities
    assert activity.track.points[0].heart_rate == 120
    assert "skipped Form (a developer field)" in caplog.text
