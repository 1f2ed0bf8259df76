"""Almanac (D500 to D551), clock (D600, D1051), flight book (D650), position (D700), fixes (D800) and satellites."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from construct import Float32l, Float64l, GreedyRange, Int8ul, Int16sl, Int16ul, Int32sl, Int32ul, Struct

from ..model import AlmanacEntry, Flight, Position, Satellite
from .fields import Boolean, GarminTime, OptionalFloat, Radians, Semicircles, converted, string
from .schema import datatype, part

_ORBIT = (
    "week" / converted(Int16sl, lambda week: None if week < 0 else week, lambda week: -1 if week is None else week),
    "reference_time" / Float32l,
    "clock_bias" / Float32l,
    "clock_drift" / Float32l,
    "eccentricity" / Float32l,
    "sqrt_semi_major_axis" / Float32l,
    "mean_anomaly" / Float32l,
    "argument_of_perigee" / Float32l,
    "right_ascension" / Float32l,
    "right_ascension_rate" / Float32l,
    "inclination" / Float32l,
)
_PRN = "prn" / converted(Int8ul, lambda index: index + 1, lambda prn: prn - 1)
_HEALTH = "health" / converted(Int8ul, int, lambda health: health or 0)

D500 = datatype(500, AlmanacEntry, *_ORBIT)
D501 = datatype(501, AlmanacEntry, *_ORBIT, _HEALTH)
D550 = datatype(550, AlmanacEntry, _PRN, *_ORBIT)
D551 = datatype(551, AlmanacEntry, _PRN, *_ORBIT, _HEALTH)

_CALENDAR = {"month": Int8ul, "day": Int8ul, "year": Int16ul, "hour": Int16ul, "minute": Int8ul, "second": Int8ul}
CalendarTime = converted(
    Struct(**_CALENDAR),
    lambda parts: datetime(**{name: parts[name] for name in _CALENDAR}, tzinfo=UTC),
    lambda time: {name: getattr(time.astimezone(UTC), name) for name in _CALENDAR},
)

D600 = datatype(600, None, "value" / CalendarTime)
D650 = datatype(
    650,
    Flight,
    "takeoff_time" / GarminTime,
    "landing_time" / GarminTime,
    "takeoff_position" / Semicircles,
    "landing_position" / Semicircles,
    "night_duration" / converted(Int32ul, float, round),
    "landings" / Int32ul,
    "max_speed" / OptionalFloat,
    "max_altitude" / OptionalFloat,
    "distance" / OptionalFloat,
    "cross_country" / Boolean,
    "departure_name" / string(30),
    "departure_ident" / string(10),
    "arrival_name" / string(30),
    "arrival_ident" / string(10),
    "aircraft" / string(10),
)
D700 = datatype(700, None, "value" / Radians)


@dataclass(slots=True, kw_only=True)
class Pvt:
    """Position, velocity and time as the receiver computes them; a Fix is derived from it."""

    ellipsoid_height: float
    error: float | None
    horizontal_error: float | None
    vertical_error: float | None
    fix: int
    time_of_week: float
    position: Position
    east: float
    north: float
    up: float
    ellipsoid_above_sea: float
    leap_seconds: int
    week_start_days: int


D800 = datatype(
    800,
    Pvt,
    "ellipsoid_height" / Float32l,
    "error" / OptionalFloat,
    "horizontal_error" / OptionalFloat,
    "vertical_error" / OptionalFloat,
    "fix" / Int16ul,
    "time_of_week" / Float64l,
    "position" / Radians,
    "east" / Float32l,
    "north" / Float32l,
    "up" / Float32l,
    "ellipsoid_above_sea" / Float32l,
    "leap_seconds" / Int16sl,
    "week_start_days" / Int32ul,
)

EMPTY_CHANNEL = 255
# The satellites of WAAS and EGNOS, which have the numbers 120 to 151, are sent as 33 to 64.
_NUMBER = converted(Int8ul, lambda n: n + 87 if 33 <= n <= 64 else n, lambda n: n - 87 if 120 <= n <= 151 else n)
_SIGNAL = converted(
    Int16sl, lambda raw: None if raw < 0 else raw / 100, lambda db: -1 if db is None else round(db * 100)
)
_THREE_FLAGS = converted(
    Int8ul,
    lambda bits: [bool(bits >> bit & 1) for bit in range(3)],
    lambda flags: sum(flag << bit for bit, flag in enumerate(flags)),
)
_CHANNEL = part(
    Satellite,
    "prn" / _NUMBER,
    "signal" / _SIGNAL,
    "elevation" / Int8ul,
    "azimuth" / Int16ul,
    "has_ephemeris differential used" / _THREE_FLAGS,
)
# Packet 114 has no D number.
SATELLITES = datatype(114, None, "value" / converted(GreedyRange(_CHANNEL), list, list))


@dataclass(slots=True, kw_only=True)
class TimeSync:
    time: datetime | None
    zone_offset: timedelta
    has_daylight_saving: bool = False
    daylight_shift: timedelta = timedelta()
    daylight_start: datetime | None = None
    daylight_end: datetime | None = None


_SECOND, _QUARTER_HOUR = timedelta(seconds=1), timedelta(minutes=15)

D1051 = datatype(
    1051,
    TimeSync,
    "time" / GarminTime,
    "zone_offset" / converted(Int32sl, lambda count: count * _SECOND, lambda offset: offset // _SECOND),
    "has_daylight_saving" / Boolean,
    "daylight_shift" / converted(Int8ul, lambda count: count * _QUARTER_HOUR, lambda shift: shift // _QUARTER_HOUR),
    "daylight_start" / GarminTime,
    "daylight_end" / GarminTime,
)
