from copy import deepcopy
from dataclasses import replace
from math import nan

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import garmin
from garmin import (
    Activity,
    Collection,
    Course,
    CoursePoint,
    CoursePointType,
    FormatError,
    Goal,
    Lap,
    Multisport,
    Position,
    Repeat,
    Route,
    Sport,
    Track,
    TrackPoint,
    Until,
    Waypoint,
    Workout,
    WorkoutStep,
)
from garmin.formats import to_plain
from tests.formats.training_data import activities, at, duathlon, intervals, lap, parsed, point, run, through, written

SAMPLES = ["history", "two-laps", "course", "workout-simple", "workout-repeats"]


@pytest.fixture(scope="module")
def valid(shared):
    """Write, check against the schema, and read back."""
    schema = etree.XMLSchema(etree.parse(shared / "samples/schemas/TrainingCenterDatabasev2.xsd"))
    extension = etree.XMLSchema(etree.parse(shared / "samples/schemas/ActivityExtensionv2.xsd"))

    def check(collection):
        before, data = deepcopy(collection), written(collection, "tcx")
        root = etree.fromstring(data)
        schema.assertValid(root)
        for element in root.iter("{*}TPX", "{*}LX"):
            extension.assertValid(element)
        assert to_plain(collection) == to_plain(before)
        return parsed(data)

    return check


def sample(shared, name):
    return garmin.read(shared / f"samples/tcx/{name}.tcx")


@pytest.mark.parametrize(
    ("name", "laps", "segments", "points", "placed", "first", "time"),
    [
        ("history", 1, 2, 1205, 1202, (34.1738977, -118.7587927), "2008-08-21T13:08:52"),
        ("two-laps", 2, 1, 111, 111, (46.6369239, 16.1683627), "2022-07-16T16:08:25"),
        ("course", 1, 1, 18, 18, (28.389956, -16.581523), "2012-01-04T00:00:00"),
    ],
)
def test_samples(shared, name, laps, segments, points, placed, first, time):
    held = sample(shared, name)
    (item,) = held.activities + held.courses
    track = item.track
    assert (len(item.laps), len(track.segments), len(track.points)) == (laps, segments, points)
    assert sum(bool(point.position) for point in track.points) == placed
    assert track.points[0].position == pytest.approx(first, abs=1e-7)
    assert track.points[0].time.isoformat() == time + "+00:00"


def test_sample_cues_and_workouts(shared):
    assert len(sample(shared, "course").courses[0].points) == 16
    assert [step.amount for step in sample(shared, "workout-simple").workouts[0].steps] == [300, 1800, 300]
    warm_up, fast, recover, repeat, cool_down = sample(shared, "workout-repeats").workouts[0].steps
    assert (warm_up.zone, fast.amount, fast.high, repeat) == (2, 800, 4.5, Repeat(2, 4))
    assert (recover.until, recover.amount, recover.amount_is_percent) == (Until.HEART_RATE_BELOW, 125, False)
    assert (cool_down.until, cool_down.low, cool_down.target_is_percent) == (Until.LAP_BUTTON, 55, True)


@pytest.mark.parametrize("name", SAMPLES)
def test_samples_come_back_the_same(shared, valid, name, caplog):
    assert valid(sample(shared, name)) == sample(shared, name)
    assert not caplog.messages


@given(st.lists(activities(), min_size=1, max_size=3))
def test_round_trip(held):
    assert through("tcx", activities=held).activities == held


def test_points_go_to_their_laps_and_none_is_lost(valid):
    root = etree.fromstring(written(Collection(activities=[run()]), "tcx"))
    assert [[len(track) for track in lap.iter("{*}Track")] for lap in root.iter("{*}Lap")] == [[3, 2], [3]]
    assert valid(Collection(activities=[run()])).activities == [run()]


def test_multisport(valid):
    held = [run(-900), *duathlon()]
    assert valid(Collection(activities=held)).activities == held


def test_a_multisport_session_is_read():
    def part(tag, minute):
        time = f"2024-05-01T08:0{minute}:00Z"
        return f'<{tag} StartTime="{time}"><Track><Trackpoint><Time>{time}</Time></Trackpoint></Track></{tag}>'

    first, last = parsed(
        "<TrainingCenterDatabase><Activities><MultiSportSession>"
        f"<FirstSport><Activity>{part('Lap', 0)}</Activity></FirstSport>"
        f"<NextSport>{part('Transition', 1)}<Activity>{part('Lap', 2)}</Activity></NextSport>"
        "</MultiSportSession></Activities></TrainingCenterDatabase>".encode()
    ).activities
    assert (first.multisport, first.transition.start_time.minute, len(first.track.points)) == (Multisport.YES, 1, 2)
    assert (last.multisport, last.transition, len(last.track.points)) == (Multisport.LAST, None, 1)


def test_a_session_of_one_sport_is_an_ordinary_activity(valid, caplog):
    (back,) = valid(Collection(activities=[run(multisport=Multisport.YES, transition=lap(90, 40))])).activities
    assert (back.multisport, len(back.laps), back.track) == (Multisport.NO, 3, run().track)
    assert "multisport mark" in caplog.text


def test_a_broken_off_session_does_not_join_a_later_one(valid):
    back = valid(Collection(activities=[run(-200_000, multisport=Multisport.YES), *duathlon()]))
    assert back.activities == [run(-200_000), *duathlon()]


def test_a_laps_notes_and_an_endless_duration(valid):
    held = [run(laps=[lap(0, 1e300, extras={"tcx": {"Notes": "Windy"}})])]
    assert valid(Collection(activities=held)).activities == held


def test_what_an_activity_followed(valid):
    held = [run(goal=Goal(1800, 5000), workout=Workout("Hills", sport=Sport.RUNNING)), run(500, course_name="Lake")]
    assert valid(Collection(activities=held)).activities == held


def test_awkward_activities_are_valid(valid, caplog):
    points = [TrackPoint(Position(0, 180), None, nan, heart_rate=0, cadence=255), point(5, wheel_sensor=True)]
    laps = [Lap(duration=9, calories=70_000, average_heart_rate=0, average_cadence=255), Lap()]
    odd = Activity(name="A\0 <b>", sport=Sport(9), laps=laps, track=Track(segments=[[], points]))
    first, twin, bare = valid(Collection(activities=[odd, odd, Activity()])).activities
    assert first == twin
    assert [(p.time, p.heart_rate, p.cadence, p.wheel_sensor) for p in first.track.points] == [
        (at(5), None, None, False),
        (at(5), None, None, True),
    ]
    assert ([lap.start_time for lap in first.laps], first.notes, bare.track) == ([at(5), at(14)], "A� <b>", None)
    assert "6 values out of range" in caplog.text
    assert "3 times had to be filled in" in caplog.text


def test_plain_lines(valid):
    timed = Track("Walk", [[point(0), point(10)], [point(50), point(55)]])
    drawn = Track("Drawn", [[replace(point(second), time=None) for second in (0, 10)]])
    route = Route("Tour", [Waypoint("Railway station", point(0).position), Waypoint("Top", point(99).position)])
    back = valid(Collection(tracks=[timed, drawn], routes=[route]))
    (walk,) = back.activities
    assert (walk.track.segments, walk.laps[0].duration, walk.notes) == (timed.segments, 15, "Walk")
    assert [(course.name, len(course.track.points)) for course in back.courses] == [("Tour", 2), ("Drawn", 2)]
    assert [(cue.name, cue.notes) for cue in back.courses[0].points] == [("Railway st", "Railway station"), ("Top", "")]


def test_names_are_cut_and_stay_apart(valid, caplog):
    names = ["A very long name, one", "A very long name, two", "", " ", "a  b", "a b"]
    back = valid(Collection(courses=[Course(name) for name in names], workouts=[intervals(name) for name in names]))
    assert [c.name for c in back.courses] == [
        "A very long nam",
        "A very long n 2",
        "Course",
        "Course 2",
        "a b",
        "a b 2",
    ]
    assert len({workout.name for workout in back.workouts}) == 6
    assert "the end of 2 course names" in caplog.text


def test_cues_are_completed_from_the_track(valid, caplog):
    cues = [
        CoursePoint(time=at(10), point_type=CoursePointType.FOURTH_CATEGORY),
        CoursePoint(name="Near", position=point(19).position),
        CoursePoint(name="Nowhere"),
    ]
    track = Track(segments=[[point(0), point(10), point(20)]])
    (back,) = valid(Collection(courses=[Course("C", track, points=cues)])).courses
    assert [(cue.time, cue.position) for cue in back.points] == [
        (at(10), point(10).position),
        (at(20), point(19).position),
    ]
    assert back.points[0].point_type == CoursePointType.FOURTH_CATEGORY
    assert "1 course point with no place" in caplog.text


def test_nested_repeats(valid):
    assert valid(Collection(workouts=[intervals()])).workouts == [intervals()]


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([WorkoutStep()] * 21, "more than 20"),
        ([WorkoutStep(), WorkoutStep(), Repeat(1, 2), Repeat(2, 2)], "overlap"),
        ([WorkoutStep(), Repeat(1, 100)], "Repetitions"),
        ([WorkoutStep(until=Until.DISTANCE, amount=100_000)], "Meters"),
    ],
)
def test_a_workout_beyond_the_schema_is_not_altered(steps, reason):
    with pytest.raises(FormatError, match=f"Nothing was written.*{reason}"):
        written(Collection(workouts=[Workout("W", steps)]), "tcx")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<Value>140", "<Value>fast", r"line 15, HeartRateBpm: 'fast' is not a number"),
        (
            "<LatitudeDegrees>45.0<",
            "<LatitudeDegrees><",
            r"line 16, LatitudeDegrees: skipped a track point: this value is missing",
        ),
        ('StartTime="2024', 'StartTime="May', r"line 6, StartTime"),
    ],
)
def test_faults_name_line_and_field(old, new, message, caplog):
    text = written(Collection(activities=[run()]), "tcx").decode().replace(old, new, 1)
    assert len(parsed(text).activities[0].track.points) == len(run().track.points) - ("skipped" in message)
    assert message in caplog.text


def test_a_position_out_of_range_is_an_error():
    with pytest.raises(FormatError, match="line 16, Position: latitude 95"):
        parsed(written(Collection(activities=[run()]), "tcx").decode().replace("Degrees>45.0<", "Degrees>95<", 1))


def test_running_cadence_comes_from_the_extension_and_stays_there(valid):
    text = written(Collection(activities=[run()]), "tcx").decode()
    extension = "<Extensions><ax:TPX><ax:RunCadence>88</ax:RunCadence><ax:Watts>250</ax:Watts></ax:TPX></Extensions>"
    held = parsed(text.replace("<Cadence>80</Cadence>", extension, 1))
    assert held.activities[0].track.points[0].cadence == 88
    assert valid(held) == held
