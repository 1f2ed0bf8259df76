"""What a simulated unit holds at first: an invented hike in the Harz hills, and what goes with it."""

import math
import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from ...model import AlmanacEntry, Collection, Color, Flight, Position, Route, Symbol, Track, TrackPoint, Waypoint

TRAILHEAD = Position(51.7652, 10.6571)
HIKE_START = datetime(2024, 6, 15, 7, 30, tzinfo=UTC)
HIKE_POINTS = 420
METRES_PER_DEGREE = 111_195
_LUNCH = timedelta(minutes=35)

# Name, comment, symbol, and how far round the loop.
_SIGHTS = (
    ("Start", "Car park", Symbol.PARKING_AREA, 0.0),
    ("Bridge", "Over the creek", Symbol.BRIDGE, 0.11),
    ("Spring", "Good water", Symbol.DRINKING_WATER, 0.23),
    ("Crags", "Loose rock", Symbol.DANGER_AREA, 0.36),
    ("Summit", "Cairn and cross", Symbol.SUMMIT, 0.5),
    ("Hut", "Open in summer", Symbol.LODGING, 0.62),
    ("Lake", "Trout", Symbol.FISHING_AREA, 0.76),
    ("Camp", "Flat ground", Symbol.CAMPGROUND, 0.89),
)


def on_the_loop(share: float, size: float = 1.0) -> tuple[Position, float]:
    """The place and height at this share of a loop of about 11 km, with bends of several sizes."""
    turn = 2 * math.pi * share
    north = 1500 * (1 - math.cos(turn)) + 260 * math.sin(3 * turn) + 70 * math.sin(11 * turn) + 22 * math.sin(37 * turn)
    east = -1300 * math.sin(turn) + 330 * math.sin(2 * turn) + 95 * math.sin(8 * turn) + 30 * math.sin(29 * turn)
    height = 620 + 245 * (1 - math.cos(turn)) + 28 * math.sin(5 * turn) + 6 * math.sin(17 * turn)
    return offset(TRAILHEAD, north * size, east * size), 620 + (height - 620) * size**2


def offset(origin: Position, north: float, east: float) -> Position:
    east_scale = METRES_PER_DEGREE * math.cos(math.radians(origin.latitude))
    return Position(origin.latitude + north / METRES_PER_DEGREE, origin.longitude + east / east_scale)


def hike(count: int, start: datetime) -> Track:
    """Slower uphill, with a receiver's jitter, and switched off for lunch on the summit."""
    jitter, time = random.Random(1), start
    points: list[TrackPoint] = []
    for step in range(count):
        position, height = on_the_loop(step / count)
        if step:
            before, height_before = on_the_loop((step - 1) / count)
            effort = before.distance_to(position) / 1.25 + 6 * max(0.0, height - height_before)
            time += timedelta(seconds=max(1, round(effort)))
            if step == count // 2:
                time += _LUNCH
        position = offset(position, jitter.gauss(0, 1.5), jitter.gauss(0, 1.5))
        points.append(TrackPoint(position, time, round(height + jitter.gauss(0, 0.8), 1)))
    return Track("ACTIVE LOG", [half for half in (points[: count // 2], points[count // 2 :]) if half])


def sights(count: int, start: datetime) -> list[Waypoint]:
    """Past the named ones come numbered marks, as units name them."""
    marks = [(f"{number:03}", "", Symbol.FLAG, number * 0.618034 % 1) for number in range(1, count - len(_SIGHTS) + 1)]
    waypoints = []
    for name, comment, symbol, share in [*_SIGHTS, *marks][:count]:
        position, height = on_the_loop(share)
        time = start + timedelta(minutes=round(share * 280))
        waypoints.append(Waypoint(name, position, altitude=round(height), time=time, comment=comment, symbol=symbol))
    return waypoints


def outing(points: int | None, waypoints: int | None, start: datetime, *, saves_tracks: bool) -> Collection:
    places = sights(len(_SIGHTS) if waypoints is None else waypoints, start)
    named = places[: len(_SIGHTS)]
    tracks = [hike(HIKE_POINTS if points is None else points, start)]
    if saves_tracks and points is None:
        stroll = [on_the_loop(step / 60, size=0.3) for step in range(60)]
        untimed = [TrackPoint(position, altitude=round(height, 1)) for position, height in stroll]
        tracks.append(Track("Short walk", [untimed], color=Color.BLUE))
    for place in named:
        if place.name in ("Spring", "Lake"):
            place.categories = ("Water",)
    return Collection(
        waypoints=places,
        routes=[Route("Summit loop", [*named, named[0]])] if named else [],
        tracks=tracks,
        proximity=[replace(place, proximity=150.0) for place in named if place.name == "Crags"],
        categories=["Water", "Shelter"],
        almanac=almanac(),
        flights=_flights(start),
    )


def almanac() -> list[AlmanacEntry]:
    """Six planes of satellites. The last has no data, as happens."""
    orbits = [
        AlmanacEntry(
            prn=prn,
            week=2318,
            reference_time=319488.0,
            clock_bias=(prn - 16) * 2**-16,
            eccentricity=0.002 + prn * 0.0004,
            sqrt_semi_major_axis=5153.6,
            mean_anomaly=prn * 2.4 % math.tau - math.pi,
            argument_of_perigee=prn * 0.7 % math.tau - math.pi,
            right_ascension=prn % 6 * math.tau / 6 - math.pi,
            right_ascension_rate=-8e-9,
            inclination=0.96,
        )
        for prn in range(1, 32)
    ]
    return [*orbits, AlmanacEntry(prn=32)]


def _flights(start: datetime) -> list[Flight]:
    fields = [("EDVE", "BRAUNSCHWEIG", Position(52.3192, 10.5561)), ("EDDE", "ERFURT", Position(50.9798, 10.9581))]
    return [
        Flight(
            takeoff_time=start + timedelta(days=7, hours=5 * leg),
            landing_time=start + timedelta(days=7, hours=5 * leg, minutes=52),
            takeoff_position=origin[2],
            landing_position=destination[2],
            landings=1,
            max_speed=58.5,
            max_altitude=1720.0,
            distance=158_000.0,
            cross_country=True,
            departure_ident=origin[0],
            departure_name=origin[1],
            arrival_ident=destination[0],
            arrival_name=destination[1],
            aircraft="TRAINER",
        )
        for leg, (origin, destination) in enumerate([fields, fields[::-1]])
    ]
