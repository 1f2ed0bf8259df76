"""What a model can hold. No unit reports this, so the figures are safe values from manuals and other programs."""

from dataclasses import dataclass, replace

from ...link.ids import Pid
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
    guessed: bool = False  # The model is not in the table, so its names may be shorter.
    waypoints: int | None = None  # How many it holds, where that is known.


_EARLIEST = Limits(name_length=6, punctuation="", comment_length=40, title_length=20, route_points=30, log_points=768)
_GPS_12 = replace(_EARLIEST, comment_length=16, title_length=16, log_points=1024)
_ANY_TEXT = Limits(name_length=14, punctuation=None, comment_length=30, title_length=15)
_ROOMY = replace(_ANY_TEXT, code_page="cp1252", route_points=250, saved_track_points=500, log_points=10_000)

_GPS_12_FAMILY = {77: "GPS 12", 87: "GPS 12", 96: "GPS 12 XL", 138: "GPS 12", 116: "GPS 12CX", 95: "GPS 126"}
_LOCALISED_GPS_12 = {100: "GPS 126 Chinese", 103: "GPS 12 Arabic", 105: "GPS 12 XL Japanese", 106: "GPS 12 XL Chinese"}

# Each row has its product ids, with their models.
_BY_PRODUCT = [
    (_GPS_12_FAMILY | _LOCALISED_GPS_12, _GPS_12),
    ({50: "GPSCOM 170", 59: "GPS II", 73: "GPS II Plus", 97: "GPS II Plus"}, _GPS_12),
    ({72: "GPS III", 119: "GPS III Plus", 129: "GPS 12 Map"}, replace(_EARLIEST, log_points=1900)),
    ({130: "eTrex", 141: "eTrex Summit", 156: "eTrex Europe", 256: "Geko 301"}, Limits(name_length=6)),
    ({282: "Forerunner 201", 314: "Foretrex"}, Limits(name_length=6)),
    (
        {295: "later eTrex", 248: "Geko 201", 574: "later Geko 201", 696: "eTrex H"},
        Limits(name_length=6, punctuation=" +-"),
    ),
    ({484: "Forerunner 205 and 305"}, Limits(name_length=8)),
    ({291: "GPSMAP 60CS", 1095: "GPS 72H"}, Limits(punctuation=" +-")),
    ({292: "GPSMAP 60CSx", 421: "eTrex Legend Cx"}, _ROOMY),
    ({694: "eTrex Legend HCx and Vista HCx"}, replace(_ROOMY, title_length=14)),
    ({695: "eTrex Venture HC", 786: "eTrex Summit HC", 957: "eTrex Vista H"}, _ROOMY),
    ({577: "Rino 530HCx"}, _ANY_TEXT),
    ({155: "GPS V"}, Limits(name_length=15)),
    ({404: "StreetPilot 2720", 520: "StreetPilot 2820"}, Limits(name_length=20)),
    ({382: "StreetPilot c320"}, replace(_ANY_TEXT, name_length=30)),
    ({231: "Quest", 463: "Quest 2", 429: "StreetPilot i3"}, replace(_ANY_TEXT, name_length=30, code_page="cp1252")),
]
_TYPES_WITH_LONG_NAMES = (106, 108, 109, 110)  # The numbers of D types.


def limits_of(product_id: int, capabilities: Capabilities) -> Limits:
    for products, limits in _BY_PRODUCT:
        if product_id in products:
            return limits
    waypoints = capabilities.bindings.get("waypoints")
    has_short_names = waypoints and waypoints.types[Pid.WAYPOINT] not in _TYPES_WITH_LONG_NAMES
    return _EARLIEST if has_short_names else Limits(guessed=True)
