"""Each type against bytes packed here with `struct`, from the specification's layouts."""

import dataclasses
import math
import re
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from struct import pack

import pytest
from hypothesis import given
from hypothesis import strategies as st

from garmin import (
    Activity,
    AlmanacEntry,
    Color,
    Course,
    CourseLimits,
    CoursePoint,
    CoursePointType,
    DataError,
    Display,
    Flight,
    Gender,
    Goal,
    Intensity,
    Lap,
    LinkClass,
    Multisport,
    Position,
    Profile,
    Repeat,
    Route,
    RouteLink,
    Sport,
    SportProfile,
    Symbol,
    Target,
    Track,
    TrackPoint,
    Trigger,
    Until,
    Waypoint,
    WaypointClass,
    Workout,
    WorkoutLimits,
    WorkoutStep,
    Zone,
)
from garmin.datatypes import KNOWN_TYPES, find
from garmin.datatypes.receiver import Pvt, TimeSync

HERE, THERE = Position(45.0, -90.0), Position(-22.5, 135.0)
POSN, POSN2 = pack("<ii", 2**29, -(2**30)), pack("<ii", -(2**28), 3 * 2**29)
NOON, SECONDS = datetime(2000, 6, 3, 11, 42, 47, tzinfo=UTC), 960032567 - 631065600
UNKNOWN = bytes.fromhex("51590469")
KEY = bytes(range(1, 19))


def f32(*values):
    return pack(f"<{len(values)}f", *values)


def wpt(**fields):
    return Waypoint("CAT", HERE, **{"comment": "A NOTE"} | fields)


BASIC = b"CAT   " + POSN + bytes(4) + b"A NOTE".ljust(40)
AIRPORT = {"facility": "FIELD", "city": "TOWN", "state": "KS", "country": "US", "altitude": -12.0}
AVIATION = BASIC + f32(250) + b"FIELD".ljust(30) + b"TOWN".ljust(24) + b"KS" + pack("<h", -12) + b"US\0"
AVIATION_POINT = wpt(**AIRPORT, proximity=250, waypoint_class=WaypointClass.AIRPORT)
D150 = b"CAT   US\0" + POSN + pack("<h", -12) + b"TOWN".ljust(24) + b"KS" + b"FIELD".ljust(30) + b"A NOTE".ljust(40)
PLACE = pack("<H", 8246) + KEY + POSN + f32(1.5, 2.5, 250) + b"KSUS"
TEXTS = b"CAT\0A NOTE\0FIELD\0TOWN\x0012\0MAIN ST\0"
MODERN = wpt(
    **AIRPORT | {"altitude": 1.5},
    depth=2.5,
    proximity=250,
    symbol=Symbol.SUMMIT,
    subclass=KEY,
    address="12",
    cross_road="MAIN ST",
    waypoint_class=WaypointClass.MAP_INTERSECTION,
    color=Color.BLUE,
    display=Display.SYMBOL_AND_COMMENT,
)
EARLY = {"symbol": Symbol.ANCHOR, "display": Display.SYMBOL_ONLY}
ORBIT = pack("<h", 1234) + f32(*range(1, 11))
ALMANAC = AlmanacEntry(
    week=1234,
    reference_time=1,
    clock_bias=2,
    clock_drift=3,
    eccentricity=4,
    sqrt_semi_major_axis=5,
    mean_anomaly=6,
    argument_of_perigee=7,
    right_ascension=8,
    right_ascension_rate=9,
    inclination=10,
)
POINT = POSN + pack("<I", SECONDS)
LAP_BODY = pack("<IIff", SECONDS, 12345, 400, 5.5) + POSN + POSN2 + pack("<HBBB", 30, 150, 170, 1)
ENDS = {"duration": 123.45, "distance": 400, "start": HERE, "end": THERE}
EFFORT = {"average_heart_rate": 150, "max_heart_rate": 170, "intensity": Intensity.REST}
LAP = Lap(start_time=NOON, max_speed=5.5, calories=30, **ENDS, **EFFORT)
LATER_LAP = replace(LAP, average_cadence=88, trigger=Trigger.LOCATION)


def step(name=b"", low=0, high=0, value=0, intensity=0, until=0, target=0, zone=0):
    return pack("<16sffHBBBBH", name, low, high, value, intensity, until, target, zone, 0)


STEPS = [
    (
        step(b"Go", 4, 4.5, 400, 0, 1, 0),
        WorkoutStep(name="Go", until=Until.DISTANCE, amount=400, target=Target.SPEED, low=4, high=4.5),
    ),
    (
        step(b"", 0, 0, 230, 1, 2, 1, 3),
        WorkoutStep(
            intensity=Intensity.REST, until=Until.HEART_RATE_BELOW, amount=130, target=Target.HEART_RATE, zone=3
        ),
    ),
    (
        step(b"", 240, 260, 85, 0, 3, 1),
        WorkoutStep(
            until=Until.HEART_RATE_ABOVE, amount=85, amount_is_percent=True, target=Target.HEART_RATE, low=140, high=160
        ),
    ),
    (step(b"", 60, 70, 0, 0, 5, 1), WorkoutStep(target=Target.HEART_RATE, low=60, high=70, target_is_percent=True)),
    (step(value=2, until=6, zone=5), Repeat(2, 5)),
]
CADENCE = (
    step(b"", 80, 90, 60, 0, 0, 3),
    WorkoutStep(until=Until.TIME, amount=60, target=Target.CADENCE, low=80, high=90),
)


def workout(steps):
    data = (
        pack("<I", len(steps)) + b"".join(packed for packed, _ in steps).ljust(640, b"\0") + pack("<16sB", b"Hills", 1)
    )
    return data, Workout("Hills", [model for _, model in steps], sport=Sport.BIKING)


WORKOUT_BYTES, WORKOUT = workout(STEPS)
SPORT = b"".join(pack("<BBH", 100 + z, 110 + z, 0) for z in range(5))
SPORT += b"".join(pack("<ff16s", z, z + 1, b"Z%d" % z) for z in range(10))
ZONES = {
    "heart_rate_zones": [Zone(100 + z, 110 + z) for z in range(5)],
    "speed_zones": [Zone(z, z + 1, f"Z{z}") for z in range(10)],
}
PROFILE = Profile(
    **{
        name: SportProfile(**ZONES, gear_weight=n, max_heart_rate=180 + n)
        for n, name in enumerate(["running", "biking", "other"])
    },
    weight=70.5,
    birth_date=date(1980, 2, 29),
    gender=Gender.MALE,
)
RUN = {"track_index": 7, "first_lap": 8, "last_lap": 9}

# Type: size of the fixed part, bytes, value, joins.
VECTORS = {
    100: (58, BASIC, wpt()),
    101: (63, BASIC + f32(250) + b"\x97", wpt(proximity=250, symbol=Symbol.CAMPGROUND)),
    102: (64, BASIC + pack("<fH", 250, 8246), wpt(proximity=250, symbol=Symbol.SUMMIT)),
    103: (60, BASIC + b"\6\1", wpt(**EARLY)),
    104: (
        65,
        BASIC + pack("<fHB", 250, 0, 5),
        wpt(proximity=250, symbol=Symbol.ANCHOR, display=Display.SYMBOL_AND_COMMENT),
    ),
    105: (10, POSN + pack("<H", 18) + b"CAT\0", wpt(comment="", symbol=Symbol.WAYPOINT)),
    106: (
        24,
        b"\x80" + KEY[:13] + POSN + pack("<H", 7) + b"CAT\0HIGHWAY 101\0",
        wpt(
            comment="",
            symbol=Symbol.FISHING_AREA,
            waypoint_class=WaypointClass.MAP_POINT,
            subclass=KEY[:13],
            arrives_by="HIGHWAY 101",
        ),
    ),
    107: (65, BASIC + b"\6\1" + f32(250) + b"\2", wpt(**EARLY, proximity=250, color=Color.GREEN)),
    108: (48, b"\x82\x0c\x02\x60" + PLACE + TEXTS, MODERN),
    109: (52, b"\x01\x82\x4c\x70" + PLACE + pack("<I", 600) + TEXTS, replace(MODERN, leg_duration=600)),
    110: (
        62,
        b"\x01\x82\x50\x80" + PLACE + pack("<IfIH", 0xFFFFFFFF, -3.5, SECONDS, 0b10001) + TEXTS,
        replace(MODERN, color=Color.TRANSPARENT, temperature=-3.5, time=NOON, categories=("Category 1", "Category 5")),
    ),
    120: (17, b"Fishing".ljust(17, b"\0"), "Fishing"),
    150: (115, D150, replace(AVIATION_POINT, proximity=None)),
    151: (124, AVIATION + b"\1", replace(AVIATION_POINT, waypoint_class=WaypointClass.VOR, altitude=None)),
    152: (124, AVIATION + b"\0", AVIATION_POINT),
    154: (126, AVIATION + pack("<BH", 0, 16384), replace(AVIATION_POINT, symbol=Symbol.AIRPORT)),
    155: (
        127,
        AVIATION + pack("<BHB", 0, 16384, 3),
        replace(AVIATION_POINT, symbol=Symbol.AIRPORT, display=Display.SYMBOL_AND_NAME),
    ),
    200: (1, b"\7", Route(number=7)),
    201: (21, b"\7" + b"HOME RUN".ljust(20), Route("HOME RUN", number=7)),
    202: (0, b"HOME RUN\0", Route("HOME RUN")),
    210: (20, pack("<H", 2) + KEY + b"A7\0", RouteLink(link_class=LinkClass.NET, subclass=KEY, name="A7")),
    300: (13, POINT + b"\1", TrackPoint(HERE, NOON), {"starts_segment": True}),
    301: (21, POINT + f32(1.5) + UNKNOWN + b"\0", TrackPoint(HERE, NOON, 1.5), {"starts_segment": False}),
    302: (
        25,
        POINT + f32(1.5, 2.5, 3.5) + b"\1",
        TrackPoint(HERE, NOON, 1.5, depth=2.5, temperature=3.5),
        {"starts_segment": True},
    ),
    303: (17, POINT + f32(1.5) + b"\x96", TrackPoint(HERE, NOON, 1.5, heart_rate=150)),
    304: (
        23,
        POINT + f32(1.5, 800) + b"\x96\x50\1",
        TrackPoint(HERE, NOON, 1.5, distance=800, heart_rate=150, cadence=80, wheel_sensor=True),
    ),
    310: (2, b"\0\x09HIKE\0", Track("HIKE", color=Color.RED, displayed=False)),
    311: (2, pack("<H", 513), Track(number=513)),
    312: (2, b"\1\x10HIKE\0", Track("HIKE", color=Color.TRANSPARENT)),
    400: (62, BASIC + f32(250), wpt(proximity=250)),
    403: (64, BASIC + b"\6\1" + f32(250), wpt(**EARLY, proximity=250)),
    450: (121, pack("<h", 3) + D150 + f32(250), AVIATION_POINT, {"index": 3}),
    500: (42, ORBIT, ALMANAC),
    501: (43, ORBIT + b"\x3f", replace(ALMANAC, health=63)),
    550: (43, b"\4" + ORBIT, replace(ALMANAC, prn=5)),
    551: (44, b"\x1f" + ORBIT + b"\x3f", replace(ALMANAC, prn=32, health=63)),
    600: (8, pack("<BBHHBB", 6, 3, 2000, 11, 42, 47), NOON),
    650: (
        45,
        pack("<II", SECONDS, SECONDS + 60)
        + POSN
        + POSN2
        + pack("<IIfffB", 30, 2, 50, 900, 4000, 1)
        + b"A\0B\0C\0D\0N1\0",
        Flight(
            takeoff_time=NOON,
            landing_time=NOON + timedelta(minutes=1),
            takeoff_position=HERE,
            landing_position=THERE,
            night_duration=30,
            landings=2,
            max_speed=50,
            max_altitude=900,
            distance=4000,
            cross_country=True,
            departure_name="A",
            departure_ident="B",
            arrival_name="C",
            arrival_ident="D",
            aircraft="N1",
        ),
    ),
    700: (16, pack("<dd", math.pi / 4, -math.pi / 2), HERE),
    800: (
        64,
        pack("<ffffHdddffffhI", 1, 2, 3, 4, 3, 103842, math.pi / 4, -math.pi / 2, 5, 6, 7, 8, 13, 4774),
        Pvt(
            ellipsoid_height=1,
            error=2,
            horizontal_error=3,
            vertical_error=4,
            fix=3,
            time_of_week=103842,
            position=HERE,
            east=5,
            north=6,
            up=7,
            ellipsoid_above_sea=8,
            leap_seconds=13,
            week_start_days=4774,
        ),
    ),
    906: (
        32,
        pack("<IIf", SECONDS, 12345, 400) + POSN + POSN2 + pack("<HBB", 30, 4, 0),
        Lap(start_time=NOON, calories=30, **ENDS),
        {"track_index": 4},
    ),
    1000: (
        685,
        pack("<IIIBBHIf", 7, 8, 9, 1, 2, 0, 0, 0) + WORKOUT_BYTES,
        Activity(sport=Sport.BIKING, workout=WORKOUT),
        RUN | {"program": 2},
    ),
    1001: (41, pack("<I", 70000) + LAP_BODY, LAP, {"index": 70000}),
    1002: (661, WORKOUT_BYTES, WORKOUT),
    1003: (20, pack("<16sI", b"Hills", SECONDS - 42167), NOON.date(), {"workout_name": "Hills"}),
    1004: (
        813,
        b"".join(SPORT + pack("<fBBH", n, 180 + n, 0, 0) for n in range(3)) + pack("<fHBBB", 70.5, 1980, 2, 29, 1),
        PROFILE,
    ),
    1005: (12, pack("<III", 200, 25, 100), WorkoutLimits(workouts=200, unscheduled_workouts=25, occurrences=100)),
    1006: (22, pack("<HH16sH", 3, 0, b"Loop", 0xFFFF), Course("Loop"), {"index": 3, "track_index": None}),
    1007: (
        32,
        pack("<HHIf", 3, 4, 12345, 400) + POSN + POSN2 + bytes([150, 170, 1, 88]),
        Lap(**ENDS, **EFFORT, average_cadence=88),
        {"course_index": 3, "index": 4},
    ),
    1008: (661, *workout([*STEPS, CADENCE])),
    1009: (
        681,
        pack("<HHHBBBBHIf", 7, 8, 9, 0, 0b11, 2, 0, 0, 2339, 8000) + WORKOUT_BYTES,
        Activity(sport=Sport.RUNNING, multisport=Multisport.LAST, goal=Goal(2339, 8000), workout=WORKOUT),
        RUN | {"program": 3},
    ),
    1010: (
        685,
        pack("<IIIBBBBIf", 0xFFFFFFFF, 8, 9, 2, 3, 1, 0, 0, 0) + bytes(660) + b"\2",
        Activity(multisport=Multisport.YES),
        RUN | {"track_index": None, "program": 32},
    ),
    1011: (43, pack("<HH", 9, 0) + LAP_BODY + b"\x58\2", LATER_LAP, {"index": 9}),
    1012: (
        21,
        pack("<11sBHHIB", b"Top", 0, 3, 0, SECONDS, 1),
        CoursePoint(name="Top", time=NOON, point_type=CoursePointType.SUMMIT),
        {"course_index": 3},
    ),
    1013: (16, pack("<IIII", 1, 2, 3, 4), CourseLimits(courses=1, laps=2, points=3, track_points=4)),
    1015: (43, pack("<HH", 9, 0) + LAP_BODY + b"\x58\2tail!", LATER_LAP, {"index": 9, "tail": b"tail!"}),
    1051: (
        18,
        pack("<IiBBII", SECONDS, -3600, 1, 4, SECONDS + 1, 0xFFFFFFFF),
        TimeSync(
            time=NOON,
            zone_offset=-timedelta(hours=1),
            has_daylight_saving=True,
            daylight_shift=timedelta(hours=1),
            daylight_start=NOON + timedelta(seconds=1),
        ),
    ),
}
each_type = pytest.mark.parametrize("number", VECTORS)


def test_every_type_of_the_specification_has_a_vector(shared):
    listed = re.findall(r"7\.4\.\d+ D(\d+)_", (shared / "specs/garmin-data-types.txt").read_text())
    assert {*map(int, listed), 1015, 1051} == VECTORS.keys() == KNOWN_TYPES.keys()


@each_type
def test_vector(number):
    _, payload, value, *joins = VECTORS[number]
    joins = joins[0] if joins else {}
    assert find(number).decode(payload) == (value, joins)
    # An altitude that the class makes invalid is not sent back.
    expected = payload.replace(pack("<h", -12), bytes(2)) if number == 151 else payload
    assert find(number).encode(value, **joins) == expected


@each_type
def test_longer_records_pass_and_shorter_ones_do_not(number):
    size, payload, value, *_ = VECTORS[number]
    assert find(number).decode(payload + b" Ve").value == value
    find(number).decode(payload[:size])  # Strings may be absent.
    if size:
        with pytest.raises(DataError, match=f"D{number}"):
            find(number).decode(payload[: size - 1])


@each_type
@given(changes=st.lists(st.tuples(st.integers(0, 812), st.integers(0, 255)), max_size=30))
def test_round_trip(number, changes):
    """Whatever a unit sends, what we make of it goes back and comes again unchanged."""
    kind, payload = find(number), bytearray(VECTORS[number][1])
    for place, byte in changes:
        payload[place % len(payload)] = byte
    try:
        first = kind.decode(bytes(payload))
    except DataError:
        return
    again = kind.decode(kind.encode(first.value, **first.joins))
    assert rounded(again) == rounded(first)


def rounded(value):
    """Every value of a record, with numbers as exact as 32 bits hold them."""
    if dataclasses.is_dataclass(value):
        return {field.name: rounded(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {name: rounded(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    return f"{value + 0:.6g}" if isinstance(value, float) else value


@pytest.mark.parametrize("number", [300, 301, 302, 303, 304])
@given(st.binary(min_size=25, max_size=25))
def test_the_shortcut_agrees_with_construct(number, payload):
    kind, payload = find(number), payload[:3] + bytes([payload[3] % 64]) + payload[4:]
    parsed = kind.layout.parse(payload)
    assert kind._flat_parser(payload) == {field.name: parsed[field.name] for field in kind.fields}


@given(st.integers(-(2**30), 2**30), st.integers(-(2**31), 2**31 - 1))
def test_positions_are_exact(latitude, longitude):
    payload = pack("<iiIB", latitude, longitude, 1, 0)
    assert find(300).encode(find(300).decode(payload).value) == payload


def test_180_east_is_stored_as_180_west():
    assert find(300).encode(TrackPoint(Position(90, 180)))[:8] == pack("<ii", 2**30, -(2**31))


@pytest.mark.parametrize("time", [0, 0x7FFFFFFF, 0xFFFFFFFF])
@pytest.mark.parametrize("number", [UNKNOWN, f32(2**31), f32(1e20 * 1.01), f32(math.nan)])
def test_unknown_markers(time, number):
    payload = pack("<iiI", 0x7FFFFFFF, 0x7FFFFFFF, time) + number * 2 + b"\0\xff\0"
    assert find(304).decode(payload).value == TrackPoint(None)


def test_zero_is_not_unknown():
    point = find(304).decode(pack("<iiIffBBB", 0, 0, 1, 0, 0, 0, 0, 0)).value
    assert (point.position, point.altitude, point.distance, point.cadence) == ((0, 0), 0, 0, 0)


@pytest.mark.parametrize(
    ("number", "places"), [(103, [58, 59]), (107, [64]), (108, [0, 1, 2, 4, 5]), (110, [2]), (155, [126]), (310, [1])]
)
def test_unknown_codes_are_carried_through(number, places):
    payload = bytearray(VECTORS[number][1])
    for place in places:
        payload[place] = 0x7B
    assert find(number).encode(find(number).decode(bytes(payload)).value) == payload


@pytest.mark.parametrize(
    ("number", "place", "code"), [(150, 8, 4), (151, 123, 2), (152, 123, 4), (154, 123, 4), (155, 123, 4), (108, 0, 0)]
)
def test_the_code_of_a_user_waypoint(number, place, code):
    assert find(number).encode(wpt())[place] == code


@pytest.mark.parametrize(
    ("number", "place", "code"), [(107, 64, 0), (108, 1, 255), (109, 2, 31), (110, 2, 31), (103, 58, 0), (108, 4, 18)]
)
def test_default_colours_and_symbols(number, place, code):
    assert find(number).encode(wpt(symbol="Not Garmin's"))[place] == code


def test_text_ends_at_a_nul_and_no_byte_is_refused():
    assert find(100).decode(b"AB\0XYZ" + BASIC[6:]).value.name == "AB"
    name = bytes(range(0x80, 0xB0))
    assert find(202).encode(find(202).decode(name).value) == name + b"\0"
    assert find(202).decode("Москва".encode("cp1251"), "cp1251").value.name == "Москва"
