"""A fix as NMEA 0183 sentences: RMC, GGA, GSA and GSV. Units report no DOP, so those fields are empty."""

from functools import reduce
from itertools import chain
from operator import xor

from ...model import Fix, FixQuality, Satellite

_KNOTS_PER_METRE_A_SECOND = 3600 / 1852
_DIFFERENTIAL = (FixQuality.TWO_D_DIFFERENTIAL, FixQuality.THREE_D_DIFFERENTIAL)
_FLAT = (FixQuality.TWO_D, FixQuality.TWO_D_DIFFERENTIAL)
_CHANNELS = 12
_FIRST_SBAS_PRN, _FIRST_SBAS_NUMBER = 120, 33


def sentences(fix: Fix) -> str:
    if fix.position:
        mode, quality = ("D", "2") if fix.quality in _DIFFERENTIAL else ("A", "1")
        status, dimensions = "A", "2" if fix.quality in _FLAT else "3"
    else:
        mode, quality, status, dimensions = "N", "0", "V", "1"
    time = f"{fix.time:%H%M%S}.{fix.time.microsecond // 10_000:02}" if fix.time else ""
    date = f"{fix.time:%d%m%y}" if fix.time else ""
    place = [*_angle(fix.position[0], 2, "NS"), *_angle(fix.position[1], 3, "EW")] if fix.position else [""] * 4
    knots = None if fix.speed is None else fix.speed * _KNOTS_PER_METRE_A_SECOND
    course = None if fix.course is None else round(fix.course, 1) % 360
    used = [_number(satellite) for satellite in fix.satellites if satellite.used and fix.position][:_CHANNELS]
    in_use = f"{len(used):02}" if fix.satellites else ""
    heights = [_decimal(fix.altitude), "M", _decimal(fix.geoid_height), "M"]
    lines = [
        ["GPRMC", time, status, *place, _decimal(knots, 2), _decimal(course), date, "", "", mode],
        ["GPGGA", time, *place, quality, in_use, "", *heights, "", ""],
        ["GPGSA", "A", dimensions, *used, *[""] * (_CHANNELS - len(used)), "", "", ""],
        *_in_view(fix.satellites),
    ]
    return "".join(map(_sentence, lines))


def _in_view(satellites: list[Satellite]) -> list[list[str]]:
    groups = [satellites[start : start + 4] for start in range(0, len(satellites), 4)] or [[]]
    return [
        ["GPGSV", str(len(groups)), str(number), f"{len(satellites):02}", *chain.from_iterable(map(_sky, group))]
        for number, group in enumerate(groups, 1)
    ]


def _sky(satellite: Satellite) -> list[str]:
    signal = "" if satellite.signal is None else f"{min(99, satellite.signal):02.0f}"
    return [_number(satellite), f"{satellite.elevation:02}", f"{satellite.azimuth:03}", signal]


def _number(satellite: Satellite) -> str:
    """NMEA has its own numbers for the SBAS satellites."""
    prn = satellite.prn
    return f"{prn if prn < _FIRST_SBAS_PRN else prn - _FIRST_SBAS_PRN + _FIRST_SBAS_NUMBER:02}"


def _angle(degrees: float, width: int, hemispheres: str) -> tuple[str, str]:
    whole, minutes = divmod(round(abs(degrees) * 6_000_000), 6_000_000)
    return f"{whole:0{width}}{minutes / 100_000:08.5f}", hemispheres[1] if degrees < 0 else hemispheres[0]


def _decimal(value: float | None, places: int = 1) -> str:
    return "" if value is None else f"{value:.{places}f}"


def _sentence(fields: list[str]) -> str:
    body = ",".join(fields)
    return f"${body}*{reduce(xor, body.encode()):02X}\r\n"
