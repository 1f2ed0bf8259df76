"""What holds for every merge. Each test tries many logs, made from fixed seeds."""

import copy
from collections import Counter
from dataclasses import replace
from datetime import UTC, timedelta
from math import floor
from random import Random

import pytest

from garmin import Collection, Route, Track, Waypoint
from garmin.edit import merge, split_at
from garmin.edit.identity import content_of
from tests.edit.logs import SEMICIRCLE, START, download, moved, nights, of, point, points_of, random_log

SEEDS = range(40)


def chances():
    for seed in SEEDS:
        print("seed", seed)
        yield Random(seed)


def night_by_night(downloads):
    held = Collection()
    for one in downloads:
        held = merge(held, one)
    return held


@pytest.mark.parametrize("odd", [{}, {"twins": 0.15}, {"untimed": 0.2}, {"untimed": 1}])
def test_a_log_that_grows_and_wraps_comes_back_whole(odd):
    for chance in chances():
        log = random_log(chance, **odd)
        assert night_by_night(nights(chance, log)) == of(log)


@pytest.mark.parametrize("odd", [{}, {"twins": 0.15}])
def test_overlapping_downloads_in_any_order_give_every_point_once_and_in_order(odd):
    for chance in chances():
        log = random_log(chance, **odd)
        downloads = nights(chance, log, overlap=8)
        chance.shuffle(downloads)
        assert points_of(night_by_night(downloads)) == points_of(merge(Collection(), *downloads)) == log.points


@pytest.mark.parametrize("untimed", [0.3, 1])
def test_points_without_times_come_once_in_any_order_of_downloads(untimed):
    for chance in chances():
        log = random_log(chance, untimed=untimed)
        downloads = nights(chance, log)
        chance.shuffle(downloads)
        assert Counter(map(content_of, points_of(night_by_night(downloads)))) == Counter(map(content_of, log.points))


def test_a_log_that_is_cleared_and_renamed_keeps_its_order():
    for chance in chances():
        log = random_log(chance)
        downloads = nights(chance, log, overlap=0)
        for one in downloads:
            one.tracks[0].name = chance.choice(["ACTIVE LOG", "ACTIVE LOG 001", "", "Current Track"])
        assert points_of(night_by_night(downloads)) == log.points


@pytest.mark.parametrize("gap", ["day", timedelta(hours=6), timedelta(seconds=20)])
def test_splitting_and_merging_again_gives_back_the_log(gap):
    for chance in chances():
        log = of(random_log(chance, twins=0.1))
        trips = split_at(log, gap, zone=UTC)
        assert merge(log, trips) == log
        assert merge(trips, log) == trips
        chance.shuffle(trips.tracks)
        assert points_of(night_by_night(map(of, trips.tracks))) == points_of(log)


def test_a_log_that_is_split_each_night_gives_the_same_days():
    for chance in chances():
        log = random_log(chance)
        days = night_by_night(split_at(one, "day", zone=UTC) for one in nights(chance, log))
        assert days == split_at(of(log), "day", zone=UTC)


@pytest.mark.parametrize("untimed", [0, 1])
@pytest.mark.parametrize(
    "stored",
    [
        lambda degrees: round(degrees, 6),
        lambda degrees: round(degrees, 8),
        lambda degrees: floor(degrees / SEMICIRCLE / 256) * 256 * SEMICIRCLE,
        lambda degrees: round(round(degrees / SEMICIRCLE / 64) * 64 * SEMICIRCLE, 8),
    ],
)
def test_a_point_is_the_same_however_it_was_stored(stored, untimed):
    for chance in list(chances())[:15]:
        log = random_log(chance, untimed=untimed)
        early, late = download(log, 0, 40), download(log, 25, 60)
        assert points_of(merge(early, moved(late, stored))) == log.points[:40] + points_of(moved(of(log), stored))[40:]
        assert points_of(merge(moved(early, stored), late)) == points_of(moved(early, stored)) + log.points[40:]


def log_with_fractions(chance, steps, standing):
    """`steps` are the milliseconds between points, and `standing` is the share of points that have not moved."""
    points, number, time = [], 0, START + timedelta(milliseconds=chance.choice([0, 300, 500, 700]))
    for _ in range(30):
        number += chance.random() >= standing
        time += timedelta(milliseconds=chance.choice(steps))
        points.append(replace(point(number), time=time))
    return Track("ACTIVE LOG", [points])


@pytest.mark.parametrize(("steps", "standing"), [([1000], 0.8), ([970, 1040, 3000], 0.4), ([500], 0), ([100], 0)])
def test_downloads_with_and_without_fractions_give_every_point_once(steps, standing):
    for chance in list(chances())[:8]:
        log = log_with_fractions(chance, steps, standing)
        downloads = nights(chance, log, overlap=1)
        for night in downloads[chance.randrange(2) :: 2]:
            for one in points_of(night):
                one.time = one.time.replace(microsecond=0)
        merged = night_by_night(downloads)
        assert [one.position for one in points_of(merged)] == [one.position for one in log.points]
        assert merge(merged, *downloads) == merged


@pytest.mark.parametrize("steps", [[100], [500], [100, 300, 800]])
def test_a_fast_log_that_stands_still_loses_no_point_on_a_whole_second(steps):
    log = log_with_fractions(Random(1), steps, standing=0.7)
    for end in range(1, 30):
        early, late = download(log, 0, end), download(log, end, 30)
        assert points_of(merge(early, late)) == points_of(merge(late, early)) == log.points


def muddle(chance):
    """So few places, times and names that everything resembles everything."""

    def some(make, most=3):
        return [make() for _ in range(chance.randint(0, most))]

    def track():
        timed = chance.choice([0, 0.7, 1])

        def one():
            time = point(chance.randrange(6)).time if chance.random() < timed else None
            return replace(point(chance.randrange(3)), time=time)

        return Track(chance.choice(["ACTIVE LOG", "", "A", "B"]), some(lambda: some(one, 5)))

    def waypoint():
        return Waypoint(
            chance.choice(["A", "a", ""]), point(chance.randrange(2)).position, comment=chance.choice(["", "x"])
        )

    return Collection(some(waypoint), some(lambda: Route(chance.choice("AB"), some(waypoint))), some(track))


def test_merging_is_idempotent_loses_nothing_and_changes_nothing_in_place():
    for seed in range(300):
        chance = Random(seed)
        old, new = muddle(chance), muddle(chance)
        before = copy.deepcopy((old, new))
        merged = merge(old, new)
        assert (old, new) == before, seed
        assert merge(old, old) == old, seed
        assert merge(merged, new) == merge(merged, old) == merged, seed
        assert (merged.waypoints[: len(old.waypoints)], merged.routes[: len(old.routes)]) == (old.waypoints, old.routes)
        ahead = iter(points_of(merged))
        assert all(one in ahead for one in points_of(old)), seed
        assert all(one in points_of(merged) for one in points_of(new) if one.time), seed
        assert {one.position for one in points_of(new)} <= {one.position for one in points_of(merged)}, seed
