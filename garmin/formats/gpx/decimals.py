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
_SINGLES = ("altitude", "depth", "temperature", "proximity")  # A unit keeps these in 32 bits.


def spell(number: float | None) -> str | None:
    """None for what GPX cannot hold."""
    return format_number(number).removesuffix(".0") if number is not None and isfinite(number) else None


def spell_all(numbers: Sequence[float | None]) -> Sequence[str | None]:
    text = " ".join(map(repr, numbers)) + " "
    if "e" in text or "n" in text:  # An exponent, None, nan or inf.
        return list(map(spell, numbers))
    return text.replace(".0 ", " ").split()


def spell_degrees(angles: list[float]) -> Sequence[str | None]:
    """The same. Few files have over nine decimals, and twelve digits are found in half the time of the shortest."""
    if [(angle * 1e9 + _ROUNDER - _ROUNDER) / 1e9 for angle in angles] != angles:
        return spell_all(angles)
    text = "%.12g " * len(angles) % tuple(angles)
    return spell_all(angles) if "e" in text else text.split()


def without_noise(point: Point) -> Point:
    """A unit's point without the digits that it has only from being stored in binary. Any other stays as it is."""
    if not isinstance(point.position, UnitPosition):
        return point
    position = Position(*(round(degrees, _SEMICIRCLE_DECIMALS) for degrees in point.position))
    singles: dict[str, Any] = {name: _shortest(value) for name in _SINGLES if (value := getattr(point, name, None))}
    return replace(point, position=position, **singles)


def _shortest(number: float) -> float:
    if not abs(number) < 1e38 or _SINGLE.unpack(stored := _SINGLE.pack(number))[0] != number:
        return number
    candidates = (float(f"{number:.{digits}g}") for digits in (6, 7, 8, 9))
    return next(candidate for candidate in candidates if _SINGLE.pack(candidate) == stored)
