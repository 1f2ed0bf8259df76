"""Numbers with the fewest decimals that give back their value. For a unit's numbers, that is the value on the unit."""

import struct
from collections.abc import Sequence
from dataclasses import replace
from math import isfinite
from typing import Any, TypeVar

from ...model import Position, TrackPoint, Waypoint
from ...model.position import UnitPosition
from ..common.values import format_number

Point = TypeVar("Point", Waypoint, TrackPoint)

_SEMICIRCLE_DECIMALS = 8  # A semicircle is 0.000000084 degrees.
_ROUNDER = 1.5 * 2**52  # Adding this and taking it away again rounds a float, much faster than `round`.
_SINGLE = struct.Struct("f")
_LARGEST_SINGLE = 1e38
_SINGLES = ("altitude", "depth", "temperature", "proximity")  # A unit keeps these in 32 bits.


def format_one(number: float | None) -> str | None:
    """None for what GPX cannot hold."""
    return format_number(number).removesuffix(".0") if number is not None and isfinite(number) else None


def format_all(numbers: Sequence[float | None]) -> Sequence[str | None]:
    text = " ".join(map(repr, numbers)) + " "
    if "e" in text or "n" in text:  # An exponent, None, nan or inf.
        return list(map(format_one, numbers))
    return text.replace(".0 ", " ").split()


def format_degrees(angles: list[float]) -> Sequence[str | None]:
    """As `format_all`. Few files have over nine decimals, and twelve digits take half the time of the shortest form."""
    if [(angle * 1e9 + _ROUNDER - _ROUNDER) / 1e9 for angle in angles] != angles:
        return format_all(angles)
    text = "%.12g " * len(angles) % tuple(angles)
    return format_all(angles) if "e" in text else text.split()


def without_noise(point: Point) -> Point:
    """A unit's point without the digits that it has only from being stored in binary. Any other stays as it is."""
    if not isinstance(point.position, UnitPosition):
        return point
    singles: dict[str, Any] = {name: shortest(value) for name in _SINGLES if (value := getattr(point, name, None))}
    return replace(point, position=Position(*rounded_degrees(point.position)), **singles)


def rounded_degrees(position: Position) -> tuple[float, float]:
    latitude, longitude = position
    return round(latitude, _SEMICIRCLE_DECIMALS), round(longitude, _SEMICIRCLE_DECIMALS)


def shortest(number: float) -> float:
    """If the number is one of 32 bits, then the one with the fewest digits that has the same bits."""
    if abs(number) < _LARGEST_SINGLE and _SINGLE.unpack(bits := _SINGLE.pack(number))[0] == number:
        for spec in (".6g", ".7g", ".8g", ".9g"):
            if _SINGLE.pack(candidate := float(format(number, spec))) == bits:
                return candidate
    return number
