"""Track points (D300 to D304) and track headers (D310 to D312)."""

from construct import Int16ul

from ..model import Track, TrackPoint
from .codings import SeventeenColors, SixteenColors
from .fields import Boolean, Cadence, GarminTime, HeartRate, OptionalFloat, Semicircles, string
from .schema import datatype

_WHERE_AND_WHEN = ("position" / Semicircles, "time" / GarminTime)

D300 = datatype(300, TrackPoint, *_WHERE_AND_WHEN, "starts_segment" / Boolean)
D301 = datatype(
    301,
    TrackPoint,
    *_WHERE_AND_WHEN,
    "altitude" / OptionalFloat,
    "depth" / OptionalFloat,
    "starts_segment" / Boolean,
)
D302 = datatype(
    302,
    TrackPoint,
    *_WHERE_AND_WHEN,
    "altitude" / OptionalFloat,
    "depth" / OptionalFloat,
    "temperature" / OptionalFloat,
    "starts_segment" / Boolean,
)
D303 = datatype(303, TrackPoint, *_WHERE_AND_WHEN, "altitude" / OptionalFloat, "heart_rate" / HeartRate)
D304 = datatype(
    304,
    TrackPoint,
    *_WHERE_AND_WHEN,
    "altitude" / OptionalFloat,
    "distance" / OptionalFloat,
    "heart_rate" / HeartRate,
    "cadence" / Cadence,
    "wheel_sensor" / Boolean,
)

D310 = datatype(310, Track, "displayed" / Boolean, "color" / SixteenColors, "name" / string())
D311 = datatype(311, Track, "number" / Int16ul)
D312 = datatype(312, Track, "displayed" / Boolean, "color" / SeventeenColors, "name" / string())
