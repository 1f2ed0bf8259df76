"""Collections for the tests of the formats: one with every field set, and strategies that make more."""

import io
from dataclasses import fields, is_dataclass
from datetime import UTC, date, datetime, timedelta
from enum import IntEnum
from types import NoneType, UnionType
from typing import get_args, get_origin, get_type_hints

from hypothesis import strategies as st

import garmin
from garmin import Collection, Color, Display, Position, Route, RouteLink, Symbol, Track, TrackPoint, Waypoint

NOON = datetime(2024, 5, 1, 12, tzinfo=UTC)
SEMICIRCLE = 180 / 2**31


def written(collection, format):
    stream = io.BytesIO()
    garmin.write(collection, stream, format)
    return stream.getvalue()


def parsed(data, format=None, **options):
    return garmin.read(io.BytesIO(data.encode() if isinstance(data, str) else data), format, **options)


def notices(collection, format):
    return " ".join(garmin.write(collection, io.BytesIO(), format))


def airport(**changes):
    values = {
        "altitude": 432.5,
        "time": NOON,
        "comment": "Gate <A> & B",
        "description": 'The "main" one\nby the lake',
        "symbol": Symbol.AIRPORT,
        "color": Color.BLACK,
        "display": Display.SYMBOL_AND_COMMENT,
        "depth": 1.5,
        "temperature": -3.25,
        "proximity": 250.0,
        "categories": ("Air", "Work; travel"),
        "waypoint_class": garmin.WaypointClass.AIRPORT,
        "subclass": bytes(range(18)),
        "facility": "Zürich Intl",
        "address": "1 Runway Rd",
        "cross_road": "A51",
        "city": "Kloten",
        "state": "ZH",
        "country": "CH",
    }
    return Waypoint("LSZH", Position(47.458056, 8.548056), **values | changes)


def trip():
    """Every field of a waypoint, a route and a track has a value somewhere."""
    start = airport(
        arrives_by="Main St",
        link=RouteLink(link_class=garmin.LinkClass.LINE, subclass=b"\1" * 18, name="A1"),
        leg_duration=90.0,
        path=(Position(47.45, 8.55), Position(47.42, 8.56)),
    )
    notes = {"comment": "Short", "description": "Longer"}
    route = Route("Home", [start, Waypoint("End", Position(47.4, 8.5), symbol="Our hut")], number=0, color=Color.RED)
    route.comment, route.description = notes.values()
    points = [
        TrackPoint(Position(47 + step / 100, -8.5), NOON + timedelta(seconds=step * 1.5), 400.0 + step)
        for step in range(5)
    ]
    points[1] = TrackPoint(
        points[1].position,
        points[1].time,
        0.0,
        depth=2.5,
        temperature=21.0,
        heart_rate=140,
        cadence=0,
        distance=12.5,
        wheel_sensor=True,
        name="Bend",
    )
    track = Track("Walk", [points[:3], points[3:]], number=3, color=Color.DARK_BLUE, displayed=False, **notes)
    return Collection([airport(), Waypoint("Null Island", Position(0.0, 0.0))], [route], [track])


positions = st.builds(
    lambda north, east: Position(north * SEMICIRCLE, east * SEMICIRCLE),
    st.integers(-(2**30), 2**30),
    st.integers(-(2**31), 2**31 - 1),
).map(lambda position: Position(*(round(degrees, 14) for degrees in position)))
_letters = st.sampled_from("aZ 09<>&\"',;|=+-@\\/]é東😀\n\t")
_SIMPLE = {
    Position: positions,
    str: st.text(_letters, max_size=8).map(str.strip),
    int: st.integers(-5, 300),
    float: st.integers(-(10**8), 10**8).map(lambda thousandths: thousandths / 1000),
    bool: st.booleans(),
    bytes: st.sampled_from([b"\0\1", bytes(range(18)), b"\0" * 6 + b"\xff" * 12]),
    datetime: st.datetimes(timezones=st.just(UTC)),
    date: st.dates(),
    NoneType: st.none(),
    dict: st.nothing(),
    Symbol | str | None: st.none() | st.sampled_from([*Symbol, Symbol(7683), Symbol(9999), "Our hut"]),
}


def any_of(hint, **overrides):
    """Any value of a type of the model, without extras. An override replaces the fields of that name, at any depth."""
    origin, arguments = get_origin(hint), get_args(hint)
    if (origin or hint) in _SIMPLE or hint in _SIMPLE:
        return _SIMPLE[hint if hint in _SIMPLE else origin]
    if origin is UnionType:
        return st.one_of([any_of(choice, **overrides) for choice in arguments])
    if origin in (list, tuple):
        return st.lists(any_of(arguments[0], **overrides), max_size=2).map(origin)
    if is_dataclass(hint):
        hints = get_type_hints(hint)
        names = [field.name for field in fields(hint)]
        return st.builds(hint, **{name: overrides.get(name, any_of(hints[name], **overrides)) for name in names})
    assert issubclass(hint, IntEnum)
    return st.sampled_from([*hint, hint(77)])


def navigation(**overrides):
    overrides = {"position": positions, "categories": st.sampled_from([(), ("A",), ("B; C", "=D")])} | overrides
    return st.builds(Collection, *(any_of(list[cls], **overrides) for cls in (Waypoint, Route, Track)))
