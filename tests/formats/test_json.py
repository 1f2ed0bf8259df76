import json
import math
from dataclasses import fields
from datetime import date

import pytest
from hypothesis import given, settings

import garmin
from garmin import Collection, Color, Fix, FixQuality, FormatError, Position, Satellite, Symbol, Waypoint
from garmin.formats import to_plain
from tests.formats.navigation_data import NOON, airport, any_of, notices, parsed, trip, written
from tests.support import FIXTURES


def everything():
    """The content of fixtures/collection-v1.json."""
    here, there = Position(47.0, 8.0), Position(-33.5, 151.25)
    lap = garmin.Lap(start_time=NOON, duration=61.5, distance=250.0, start=here, end=there, trigger=garmin.Trigger(9))
    step = garmin.WorkoutStep(
        name="Fast", until=garmin.Until.DISTANCE, amount=800.0, target=garmin.Target.SPEED, zone=3
    )
    workout = garmin.Workout("Track", [step, garmin.Repeat(1, 4)], schedule=[date(2024, 5, 2)])
    track = garmin.Track("", [[garmin.TrackPoint(None, NOON, heart_rate=120)], []])
    zones = garmin.SportProfile(
        heart_rate_zones=[garmin.Zone(100.0, 120.0)], speed_zones=[], gear_weight=1.5, max_heart_rate=190
    )
    cue = garmin.CoursePoint(name="Top", point_type=garmin.CoursePointType.SUMMIT, time=NOON, position=here)
    return trip() + Collection(
        proximity=[Waypoint("Rock", there, proximity=50.0, symbol=Symbol(9999), color=Color(99), depth=math.inf)],
        categories=["Air", ""],
        almanac=[garmin.AlmanacEntry(prn=3, week=1200, eccentricity=1.25e-07, health=0)],
        flights=[garmin.Flight(takeoff_time=NOON, takeoff_position=here, landings=2, cross_country=True)],
        laps=[lap],
        activities=[
            garmin.Activity(
                sport=garmin.Sport.RUNNING, laps=[lap], track=track, workout=workout, goal=garmin.Goal(60.0, None)
            )
        ],
        workouts=[workout],
        courses=[garmin.Course("Hill", track, laps=[lap], points=[cue])],
        profile=garmin.Profile(
            running=zones,
            biking=zones,
            other=zones,
            weight=70.0,
            birth_date=date(1980, 2, 29),
            gender=garmin.Gender.FEMALE,
        ),
        extras={"gpx": {"elements": [["metadata", {}, ["name", {}, "Everything"]]]}},
    )


def document(**members):
    return json.dumps({"format": "garmin-link", "version": 1} | members)


def test_a_version_1_file_opens_whole():
    held = garmin.read(FIXTURES / "collection-v1.json")
    assert held == everything()
    assert tuple(held.counts()) == garmin.KINDS
    assert type(held.proximity[0].color) is Color
    assert not notices(held, "json")


@settings(max_examples=20)
@given(any_of(Collection))
def test_round_trip(collection):
    assert parsed(written(collection, "json")) == collection


def test_every_symbol_comes_back():
    held = Collection([Waypoint("", Position(0, 0), symbol=symbol) for symbol in Symbol])
    assert parsed(written(held, "json")) == held


def test_odd_values_make_strict_json():
    output = written(Collection([airport(altitude=math.nan, comment="\0\ud800")]), "json")
    json.loads(output.decode(), parse_constant=pytest.fail)
    (waypoint,) = parsed(output).waypoints
    assert math.isnan(waypoint.altitude)
    assert waypoint.comment == "\0\ud800"


def test_a_fix_as_plain_values():
    fix = Fix(quality=FixQuality.THREE_D, time=NOON, position=Position(1.5, 2.5))
    fix.satellites.append(Satellite(prn=7, signal=None, elevation=40, azimuth=200))
    assert to_plain(fix, defaults=False) == {
        "quality": "three_d",
        "time": "2024-05-01T12:00:00Z",
        "position": {"latitude": 1.5, "longitude": 2.5},
        "satellites": [{"prn": 7, "signal": None, "elevation": 40, "azimuth": 200}],
    }
    assert list(to_plain(fix)) == [field.name for field in fields(Fix)]


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"version": 2}, "version: this release reads version 1, not 2"),
        ({"laps": [{}, {"start": {"latitude": 95, "longitude": 0}}]}, r"laps\[1\].start: latitude 95"),
        ({"routes": [{"colour": "red"}]}, "there is no field 'colour'"),
    ],
)
def test_errors_name_the_field(members, message):
    with pytest.raises(FormatError, match=message):
        parsed(document(**members))


@pytest.mark.parametrize(
    ("members", "message", "partial"),
    [
        ({"waypoints": [{"name": "A"}]}, "waypoints[0]: skipped this waypoint: the field 'position' is missing", True),
        ({"tracks": [{"segments": [[{"position": None, "cadence": True}]]}]}, "[0][0].cadence: True is not", False),
        ({"tracks": [{"segments": [[{"position": {"latitude": ""}}]]}]}, "[0][0]: skipped this track point", True),
        ({"laps": [{"calories": 10**20}]}, "at most 15 digits", False),
        ({"routes": [{"color": "plaid"}]}, "routes[0].color: 'plaid' is none of black", False),
        ({"routes": {}}, "{} is not a list", True),
        ({"workouts": [{"name": "W", "steps": [{"amount": "far"}]}]}, "skipped this workout", True),
    ],
)
def test_a_bad_value_costs_only_itself_or_its_item(members, message, partial):
    said = []
    assert parsed(document(categories=["Huts"], **members), on_notice=said.append).categories == ["Huts"]
    assert [(message in notice, notice.partial) for notice in said] == [(True, partial)]
