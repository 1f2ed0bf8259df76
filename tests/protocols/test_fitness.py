from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

import garmin
from garmin import Course, CoursePoint, Multisport, Repeat, Sport, Target, Until, Workout, WorkoutStep
from garmin.link.ids import Pid
from garmin.simulator import Simulator
from tests.units import place, route, spots, track, uploads_heard, variant


def workout(name, seconds=60, **fields):
    return Workout(name, [WorkoutStep(until=Until.TIME, amount=seconds)], **fields)


@pytest.mark.parametrize("model", ["forerunner301", "forerunner305"])
def test_activities(connect, model):
    run, indoors, ride, brick = connect(Simulator(model)).get_activities()
    assert [len(segment) for segment in run.track.segments] == [62, 61]  # Each with its mark of the pause.
    assert (len(run.laps), indoors.track, len(indoors.laps)) == (2, None, 1)
    assert (ride.sport, brick.sport) == (Sport.BIKING, Sport.RUNNING)
    assert run.track.points[0].heart_rate == 128
    if model == "forerunner305":
        assert (ride.multisport, brick.multisport, ride.transition.duration) == (Multisport.YES, Multisport.LAST, 75)
        assert (len(ride.laps), run.track.points[0].cadence) == (2, 84)


def test_runs_told_by_laps(connect):
    unit = Simulator("forerunner201")
    gps = connect(unit)
    run, indoors = gps.get_activities()
    assert (len(run.laps), len(run.track.segments), len(indoors.laps), indoors.track) == (2, 2, 1, None)
    first, *_ = unit.unit.memory.records["laps"]
    unit.unit.memory.records["laps"] = [first]  # A run that is still open takes the track that no other has.
    assert [(len(one.laps), one.track) for one in gps.get_activities()] == [(1, run.track)]


def test_laps_and_tracks_of_no_run_are_kept(connect):
    unit = Simulator("forerunner305")
    del unit.unit.memory.records["runs"][0]
    *_, laps, points = connect(unit).get_activities()
    assert (len(laps.laps), len(points.track.points)) == (2, 123)


def test_sports_that_share_a_track(connect):
    unit = Simulator("forerunner305")
    whole, records = unit.contents().activities, unit.unit.memory.records
    records["tracks"].remove([record for record in records["tracks"] if record.pid == Pid.TRACK_HEADER][-1])
    last = records["runs"][-1]
    records["runs"][-1] = unit.unit.codec.write(Pid.RUN, last.value, **last.joins | {"track_index": 2})
    assert connect(unit).get_activities() == whole


def test_since(connect):
    assert len(connect(Simulator("forerunner305")).get_activities(since=datetime(2024, 6, 18, tzinfo=UTC))) == 2


def test_runs_are_asked_for_before_tracks(connect):
    unit = Simulator("forerunner305")
    connect(unit, rollover="off").get_tracks()
    assert [packet.payload for packet in unit.unit.heard] == [b"\xc2\1", b"\6\0"]


def test_limits_and_profile(connect):
    gps = connect(Simulator("forerunner305", empty=True))
    assert (gps.get_workout_limits().unscheduled_workouts, gps.get_course_limits().courses) == (25, 50)
    profile = replace(gps.get_profile(), weight=80.5)
    assert "keeps its own" in str(gps.put(garmin.Collection(workouts=[workout("A")], profile=profile)))
    assert gps.get_profile() != profile
    assert gps.put_profile(profile).complete
    assert gps.get_profile() == profile


def test_workouts_merge(connect):
    gps = connect(Simulator("forerunner305"))
    (own,) = gps.get_workouts()
    new = [
        workout("A very long name, first"),
        workout("A very long name, second", 90),
        workout(own.name, schedule=[date(2025, 1, 2)]),
    ]
    assert gps.put_workouts(new).sent == {"workouts": 3}
    held = gps.get_workouts()
    assert [one.name for one in held] == ["6 x 400", "A very long nam", "A very long na2", "6 x 400 2"]
    assert (held[0], held[3].schedule) == (own, [date(2025, 1, 2)])
    assert not gps.put_workouts(new).sent
    gps.put_workouts([replace(own, schedule=[date(2025, 3, 4)])])
    assert gps.get_workouts()[-1].schedule == [*own.schedule, date(2025, 3, 4)]
    gps.put_workouts([workout(own.name, 5)], overwrite=True)
    assert [one.steps[0].amount for one in gps.get_workouts() if one.name == own.name] == [5]


@pytest.mark.parametrize(
    ("workouts", "text"),
    [
        ([workout(f"W{number}") for number in range(26)], "26 unscheduled workouts, and it holds 25"),
        ([Workout("Long", [WorkoutStep()] * 21)], "21 steps"),
        ([Workout("Loop", [Repeat(1, 2)])], "does not come before"),
        ([workout("Fine"), workout("Endless", 70_000)], "Endless"),
    ],
)
def test_workouts_that_cannot_go(connect, workouts, text):
    unit = Simulator("forerunner305")
    with pytest.raises(garmin.DataError, match=text):
        connect(unit).put_workouts(workouts)
    assert not uploads_heard(unit)


def test_cadence_is_too_new_for_d1002(connect):
    spin = Workout("Spin", [WorkoutStep(target=Target.CADENCE, low=80, high=90)])
    assert "target left out for 1 step" in str(connect(Simulator("forerunner301")).put_workouts([spin]))


def test_courses_merge(connect):
    unit = Simulator("forerunner305")
    gps = connect(unit)
    (own,) = gps.get_courses()
    two_parts = garmin.Track("Hill loop", [*track("", 5).segments, *track("", 5, start=9).segments])
    lines = [route("A very long name, first", 4), track("A very long name, second", 30), two_parts]
    assert gps.put_courses(lines).sent == {"courses": 3}
    assert [packet.payload for packet in unit.unit.heard if packet.id == 12] == [b"1\2", b"2\2", b"4\2", b"3\2"]
    kept, from_route, from_track, broken = gps.get_courses()
    assert kept == own
    assert [one.name for one in (from_route, from_track, broken)] == [
        "A very long nam",
        "A very long na2",
        "Hill loop 2",
    ]
    assert [cue.name for cue in from_route.points] == ["R0", "R1", "R2", "R3"]
    assert spots(from_route.points) == spots(lines[0].points)
    assert [len(segment) for segment in broken.track.segments] == [6, 6]
    assert not gps.put_courses([*lines, own]).sent
    gps.put_courses([track("Hill loop", 7)], overwrite=True)
    assert [len(one.track.points) for one in gps.get_courses() if one.name == "Hill loop"] == [7]
    assert not unit.unit.memory.corrupted


def test_a_course_comes_back_as_it_went(connect):
    (course,) = Simulator("forerunner305").contents().courses
    gps = connect(Simulator("forerunner305", empty=True))
    assert gps.put_courses([course]).notes == []
    assert gps.get_courses() == [course]


def test_course_points_never_share_a_time_and_outlast_thinning(connect):
    cues = [CoursePoint(name=name, position=place(50)) for name in ("One", "Two")]
    gps = connect(Simulator("forerunner305", empty=True))
    gps.put_courses([Course("C", track("", 200), points=cues)], max_points=10)
    (course,) = gps.get_courses()
    assert (len(course.track.points), len({cue.time for cue in course.points})) == (10, 2)
    assert spots(course.points[:1]) == spots(cues[:1])


def test_course_limits_are_checked_first(connect):
    unit = Simulator("forerunner305")
    with pytest.raises(garmin.DataError, match="51 courses, and it holds 50"):
        connect(unit).put_courses([track(f"C{number}", 2) for number in range(50)])
    assert not uploads_heard(unit)


def test_twins_on_the_unit_are_not_sent_back(connect):
    unit = Simulator("forerunner305")
    unit.unit.memory.records["courses"] *= 2
    with pytest.raises(garmin.DataError, match="two courses"):
        connect(unit).put_courses([track("New", 2)])
    assert not uploads_heard(unit)


def test_a_broken_course_upload_hands_back_the_old_courses():
    unit = Simulator("forerunner305")
    before = unit.contents().courses

    def interrupt(label, done, total):
        if label == "sending course laps":
            raise KeyboardInterrupt

    with pytest.raises(garmin.TransferInterrupted) as caught, garmin.connect(unit.port()) as gps:
        gps.put_courses([track("New", 5)], progress=interrupt)
    assert caught.value.partial.courses == before


def test_courses_over_serial(connect):
    unit = variant("forerunner305", options={"serial": True})
    with pytest.raises(garmin.UnsupportedError, match="needs USB"):
        connect(unit).put_courses([track("New", 5)])
    assert not unit.unit.heard
