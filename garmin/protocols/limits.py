"""What a model can hold. No unit reports this, so the figures are safe values from manuals and other programs."""

from dataclasses import dataclass, replace

from ..link.ids import Pid
from .capabilities import Capabilities


@dataclass(frozen=True)
class Limits:
    name_length: int = 10
    punctuation: str | None = " "  # Allowed in names beside A-Z and 0-9. None: any text, in any case.
    code_page: str = "ascii"
    comment_length: int = 50
    title_length: int = 13  # Of a route's or a track's name.
    route_numbers: range = range(1, 20)  # Route 0 is the one being followed.
    route_points: int = 50
    saved_track_points: int = 250
    log_points: int = 1535


_EARLIEST = Limits(name_length=6, punctuation="", comment_length=40, title_length=20, route_points=30, log_points=768)
_GPS_12 = replace(_EARLIEST, comment_length=16, title_length=16, log_points=1024)
_ANY_TEXT = Limits(name_length=14, punctuation=None, comment_length=30, title_length=15)
_ROOMY = replace(_ANY_TEXT, code_page="cp1252", route_points=250, saved_track_points=500, log_points=10_000)

_BY_PRODUCT = {
    (50, 59, 73, 77, 87, 95, 96, 97, 100, 103, 105, 106, 116, 138): _GPS_12,
    (72, 119, 129): replace(_EARLIEST, log_points=1900),
    (130,): Limits(name_length=6),
    (295, 574, 696): Limits(name_length=6, punctuation=" +-"),
    (484,): Limits(name_length=8),
    (291, 1095): Limits(punctuation=" +-"),
    (292, 421, 694, 695, 786, 957): _ROOMY,
    (577,): _ANY_TEXT,
    (155,): Limits(name_length=15),
    (404, 520): Limits(name_length=20),
    (382,): replace(_ANY_TEXT, name_length=30),
    (231, 429, 463): replace(_ANY_TEXT, name_length=30, code_page="cp1252"),
}
_TYPES_WITH_LONG_NAMES = (106, 108, 109, 110)


def limits_of(product_id: int, capabilities: Capabilities) -> Limits:
    for products, limits in _BY_PRODUCT.items():
        if product_id in products:
            return limits
    waypoints = capabilities.bindings.get("waypoints")
    return _EARLIEST if waypoints and waypoints.types[Pid.WAYPOINT] not in _TYPES_WITH_LONG_NAMES else Limits()
