"""Merging, case by case."""

from dataclasses import replace
from datetime import timedelta

import pytest

from garmin import Activity, Collection, Color, Position, Route, Track, Waypoint
from garmin.edit import merge, thin
from garmin.simulator import Simulator
from tests.edit.logs import START, moved, of, point, points_of, track

HUT = Waypoint("HUT", Position(47.123456789, 8.987654321), altitude=1200.04, comment="Open in summer")
TOP = Waypoint("TOP", Position(47.2, 8.9))


def test_a_cleared_log_goes_on_in_a_new_segment():
    assert merge(of(track(range(5))), of(track(range(50, 55)))) == of(track(range(5), range(50, 55)))


def test_a_missed_night_closes_the_gap():
    held = of(track(range(5), range(10, 15)))
    assert merge(held, of(track(range(3, 12)))) == of(track(range(15)))


def test_logs_that_the_unit_numbers_anew():
    first = of(track(range(5)), track(range(10, 15), name="ACTIVE LOG 001"))
    second = of(track(range(12, 18)), track(range(20, 25), name="ACTIVE LOG 001"))
    assert [one.points for one in merge(first, second).tracks] == [
        track(range(5)).points,
        track(range(10, 18), range(20, 25)).points,
    ]


def test_a_thinned_file_gains_the_points_between():
    assert merge(of(track(range(0, 21, 5))), of(track(range(21)))) == of(track(range(21)))


@pytest.mark.parametrize("name", ["Morning walk", "MORNING WALK", "MORNING", "15-JUN-24", "ACTIVE LOG"])
@pytest.mark.parametrize("points", [30, 8])
def test_a_copy_without_times_adds_nothing(caplog, name, points):
    held = of(track(range(15), range(20, 35), name="Morning walk"))
    copy = thin(of(track(range(15), range(20, 35), name=name, timed=False)), points)
    assert merge(held, copy) == held
    assert ("15-JUN-24" in caplog.text) == bool(caplog.text) == (name == "15-JUN-24")


def test_the_timed_original_is_added_to_its_copy():
    held = of(track(range(9), name="WALK", timed=False))
    assert merge(held, of(track(range(9), name="WALK"))).tracks == [*held.tracks, track(range(9), name="WALK")]


@pytest.mark.parametrize(
    "other",
    [
        track(range(8, -1, -1), name="WALK", timed=False),
        track([0, 1, 2, 40, 41], name="WALK", timed=False),
        track(range(8, 15), name="WALK", timed=False),
        track(range(3, 7), name="STAGE 2", timed=False),
    ],
)
def test_another_line_over_the_same_ground_is_kept_whole(other):
    held = track(range(9), name="WALK", timed=False)
    assert merge(of(held), of(other)) == of(held, other)


def test_two_receivers_side_by_side_stay_two_tracks():
    mine = of(track(range(9)))
    theirs = moved(mine, lambda degrees: degrees + 1.234e-5)
    assert merge(mine, theirs) == mine + theirs


def test_an_edited_version_is_not_mixed_into_the_original():
    held, edited = track(range(9), name="WALK"), track(range(9), name="WALK")
    edited.segments[0][3:6] = [replace(one, position=Position(46, 7)) for one in edited.points[3:6]]
    merged = merge(of(held), of(edited))
    assert (merged.tracks[0], merged.tracks[1].points) == (held, edited.points[3:6])


def test_a_point_gains_details_and_loses_none():
    held, given = point(0, altitude=500.0), point(0, altitude=510.0, heart_rate=120)
    assert points_of(merge(of(Track("", [[held]])), of(Track("", [[given]])))) == [replace(held, heart_rate=120)]


def test_the_details_of_a_segment_stay_with_it():
    held = track(range(10, 15), extras={"gpx": {"parts": {"0": ["note"]}}})
    assert merge(of(held), of(track(range(5)))).tracks[0].extras == {"gpx": {"parts": {"1": ["note"]}}}


@pytest.mark.parametrize(
    ("new", "words"),
    [
        (replace(HUT, position=Position(47.123466789, 8.987654321)), "1.1 m apart"),
        (replace(HUT, comment="Closed"), '"Open in summer" -> "Closed"'),
        (replace(HUT, altitude=1201.0), "altitude"),
        (replace(HUT, name="LODGE"), 'at the place of "HUT"'),
    ],
)
def test_a_waypoint_that_changed_keeps_both_versions(caplog, new, words):
    merged = merge(Collection([HUT]), Collection([new]))
    assert (merged.waypoints, words in caplog.text) == ([HUT, new], True)
    caplog.clear()
    assert (merge(merged, Collection([new])), caplog.text) == (merged, "")


@pytest.mark.parametrize(
    "copy", [replace(HUT, position=Position(47.123457, 8.987654), altitude=1200.0), Waypoint("HUT", HUT.position)]
)
def test_a_rounded_or_poorer_waypoint_adds_nothing(copy):
    assert merge(Collection([HUT]), Collection([copy])).waypoints == [HUT]


def test_details_that_another_program_left_out_are_no_change(caplog):
    full = replace(HUT, color=Color.RED, subclass=b"1", time=point(0).time)
    held, given = (Collection([one], [Route("TOUR", [one, TOP])]) for one in (HUT, full))
    assert (merge(held, given), caplog.text) == (given, "")


def test_a_track_without_points_counts_only_if_it_says_something():
    note = Track(description="The log was off today")
    assert merge(of(), of(Track("ACTIVE LOG"), note), of(note)) == of(note)


def test_twin_waypoints_stay_two():
    assert merge(Collection([HUT]), Collection([HUT, HUT])).waypoints == [HUT, HUT]


@pytest.mark.parametrize("points", [[HUT], [TOP, HUT], [HUT, TOP, HUT]])
def test_a_route_that_changed_keeps_both_versions(caplog, points):
    old, new = Route("TOUR", [HUT, TOP]), Route("TOUR", points)
    assert merge(Collection(routes=[old]), Collection(routes=[new, old])).routes == [old, new]
    assert merge(Collection(routes=[old]), Collection(routes=[new])).routes == [old, new]
    assert 'route "TOUR" has changed' in caplog.text


def test_a_watch():
    whole = Simulator("forerunner305").contents()
    run = whole.activities[0]
    begun = replace(run, laps=run.laps[:1], track=replace(run.track, segments=[run.track.points[:9]]))
    assert merge(Collection(), whole) == merge(whole, whole) == whole
    assert merge(whole, Collection(activities=[replace(run, track=None)]), Collection(activities=[begun])) == whole
    assert merge(Collection(activities=[begun]), Collection(activities=[run])).activities == [run]


def test_what_there_can_be_only_one_of(caplog):
    held = Simulator("forerunner305").contents().only(["profile"])
    held.categories, held.extras = ["Huts", ""], {"gpx": {"creator": "mine"}}
    new = Collection(categories=["Inns", "Peaks"], profile=replace(held.profile, weight=99), extras={"gpx": {}})
    assert merge(held, new) == replace(held, categories=["Huts", "Peaks"])
    assert "Inns" in caplog.text and "profile has changed" in caplog.text


def retimed(line, how):
    return replace(line, segments=[[replace(one, time=how(one.time)) for one in part] for part in line.segments])


@pytest.mark.parametrize("shift", [timedelta(weeks=-1024), timedelta(weeks=1024), timedelta(milliseconds=400)])
@pytest.mark.parametrize("is_held", [False, True])
def test_a_rollover_or_a_lost_fraction_makes_no_other_point(shift, is_held, caplog):
    def night(span, is_shifted):
        line = retimed(track(span), lambda time: time + shift) if is_shifted else track(span)
        hut = Waypoint("HUT", point(0).position, time=START + shift if is_shifted else START)
        return Collection(waypoints=[hut], tracks=[line])

    held, given = night(range(6), is_held), night(range(3, 9), not is_held)
    merged = merge(held, given)
    assert (points_of(merged), merged.waypoints) == (points_of(held) + points_of(given)[3:], held.waypoints)
    assert ("1024 weeks: 3 track points" in caplog.text) == bool(shift.days)
    assert merge(merged, held, given) == merged


@pytest.mark.parametrize("richer", [track(range(2), range(2, 4)), track(range(4), description="Windy")])
def test_an_activity_keeps_the_breaks_and_texts_of_its_track(richer):
    plain, rich, grown = (Activity(track=one) for one in (track(range(4)), richer, track(range(6))))
    for held, given, expected in ((plain, rich, [rich]), (rich, plain, [rich]), (rich, grown, [rich, grown])):
        assert merge(Collection(activities=[held]), Collection(activities=[given])).activities == expected


@pytest.mark.parametrize(("step", "is_another"), [(0.1, True), (0.5, True), (1, False)])
def test_a_lone_point_on_a_whole_second_is_another_only_beside_a_fast_log(step, is_another):
    lone = track([0])
    log = Track(lone.name, [[replace(point(0), time=START + timedelta(seconds=0.1 + step * n)) for n in range(5)]])
    for held, given in ((lone, log), (log, lone)):
        merged = merge(of(held), of(given))
        assert len(points_of(merged)) == (6 if is_another else 5)
        assert merge(merged, of(held), of(given)) == merged


def test_ten_points_a_second_at_one_place_all_stay():
    points = [replace(point(0), time=START + timedelta(seconds=tenth / 10)) for tenth in range(25)]
    first, second = (of(Track("ACTIVE LOG", [part])) for part in (points[:11], points[11:]))
    assert points_of(merge(first, second)) == points_of(merge(second, first)) == points
