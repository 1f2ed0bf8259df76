"""What the receiver knows by itself: fixes, satellites, the almanac and the flight book."""

from dataclasses import field
from datetime import datetime

from .enums import FixQuality
from .position import Position
from .reprs import model_class


@model_class(kw_only=True)
class Satellite:
    """A satellite in view. Elevation and azimuth are in degrees."""

    prn: int
    signal: float | None  # Decibels.
    elevation: int
    azimuth: int
    has_ephemeris: bool = False
    differential: bool = False
    used: bool = False


@model_class(kw_only=True)
class Fix:
    """One live reading. Without a valid fix, the position and all that follows from it are None."""

    quality: FixQuality
    time: datetime | None = None
    position: Position | None = None
    altitude: float | None = None  # Above sea level.
    geoid_height: float | None = None  # Of sea level above the ellipsoid.
    speed: float | None = None
    course: float | None = None  # Degrees from true north.
    climb: float | None = None
    error: float | None = None  # Two sigma, as are the next two.
    horizontal_error: float | None = None
    vertical_error: float | None = None
    satellites: list[Satellite] = field(default_factory=list)


@model_class(kw_only=True)
class AlmanacEntry:
    """One satellite's orbit. Angles are in radians, as in the GPS signal."""

    prn: int | None = None
    week: int | None = None  # None: the unit has no data for this satellite.
    reference_time: float = 0.0
    clock_bias: float = 0.0
    clock_drift: float = 0.0
    eccentricity: float = 0.0
    sqrt_semi_major_axis: float = 0.0
    mean_anomaly: float = 0.0
    argument_of_perigee: float = 0.0
    right_ascension: float = 0.0
    right_ascension_rate: float = 0.0
    inclination: float = 0.0
    health: int | None = None


@model_class(kw_only=True)
class Flight:
    """An entry in the flight book of an aviation unit."""

    takeoff_time: datetime | None = None
    landing_time: datetime | None = None
    takeoff_position: Position | None = None
    landing_position: Position | None = None
    night_duration: float = 0.0
    landings: int = 0
    max_speed: float | None = None
    max_altitude: float | None = None  # Above the ellipsoid.
    distance: float | None = None
    cross_country: bool = False
    departure_name: str = ""
    departure_ident: str = ""
    arrival_name: str = ""
    arrival_ident: str = ""
    aircraft: str = ""
