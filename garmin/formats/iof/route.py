"""The bytes of a route: waypoints of whole numbers, each in full or as the step from the one before."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import cache
from io import BytesIO
from math import copysign, floor
from typing import Any, NamedTuple

from construct import BytesInteger, ConstructError, Int8sb, Int8ub, Int16sb, Int16ub, Int24sb, Int32sb, Sequence

from ...model import Position, TrackPoint

EPOCH = datetime(1900, 1, 1, tzinfo=UTC)

# The bits of a waypoint's header. Where two modes are set at once, the higher bit wins.
INTERRUPTION, MILLISECONDS, SECONDS, BIG_STEP, SMALL_STEP, ALTITUDE = 0x80, 0x40, 0x20, 0x10, 0x08, 0x04
FULL = 0
_TIMES = {MILLISECONDS: Int16ub, SECONDS: Int8ub, FULL: BytesInteger(6)}
_POSITIONS = {
    BIG_STEP: (Int16sb, Int16sb, Int8sb),
    SMALL_STEP: (Int8sb, Int8sb, Int8sb),
    FULL: (Int32sb, Int32sb, Int24sb),
}
_STEP_LIMITS = {SMALL_STEP: (2**7, 2**7, 2**7), BIG_STEP: (2**15, 2**15, 2**7)}
_SCALES = 10**6, 10**6, 10
_MILLISECOND = timedelta(milliseconds=1)


class _Waypoint(NamedTuple):
    time: int  # Milliseconds.
    place: list[int]  # Microdegrees north and east and, if known, decimetres up.


def holds_altitude(metres: float) -> bool:
    return abs(metres) * 10 < 2**23 - 1


def encode(segments: list[list[TrackPoint]]) -> bytes:
    """Every point needs a position, and a time from 1900 on."""
    data, last = bytearray(), None
    for number, segment in enumerate(segments, 1):
        for count, waypoint in enumerate(map(_rounded, segment), 1):
            time_mode, time = _time_step(last, waypoint)
            place_mode, place = _place_step(last, waypoint)
            header = time_mode | place_mode
            if len(place) == 3:
                header |= ALTITUDE
            if count == len(segment) and number < len(segments):
                header |= INTERRUPTION
            data += bytes([header]) + _layout(header).build([time, *place])
            last = waypoint
    return bytes(data)


def points(data: bytes) -> Iterator[tuple[TrackPoint, bool]]:
    """Each point, and whether it ends a segment. Raises a ValueError or an OverflowError."""
    for header, (time, place) in _waypoints(BytesIO(data)):
        latitude, longitude, *altitude = (value / scale for value, scale in zip(place, _SCALES, strict=False))
        point = TrackPoint(Position(latitude, longitude), EPOCH + time * _MILLISECOND, *altitude)
        yield point, bool(header & INTERRUPTION)


def _waypoints(stream: BytesIO) -> Iterator[tuple[int, _Waypoint]]:
    last = None
    while first := stream.read(1):
        header = first[0]
        try:
            time, *place = _layout(header).parse_stream(stream)
        except ConstructError:
            raise ValueError("the last waypoint is cut off") from None
        if time_mode := _mode(header, _TIMES):
            time = _before(last).time + time * (1000 if time_mode == SECONDS else 1)
        if _mode(header, _POSITIONS):
            # A step in altitude from a waypoint without one leads nowhere, and falls away here.
            place = [start + step for start, step in zip(_before(last).place, place, strict=False)]
        last = _Waypoint(time, place)
        yield header, last


def _before(last: _Waypoint | None) -> _Waypoint:
    if last is None:
        raise ValueError("the first waypoint is a step from nowhere; the start is missing")
    return last


def _mode(header: int, modes: dict[int, Any]) -> int:
    return next((mode for mode in modes if header & mode), FULL)


@cache
def _layout(header: int) -> Any:
    place = _POSITIONS[_mode(header, _POSITIONS)]
    return Sequence(_TIMES[_mode(header, _TIMES)], *place[: 3 if header & ALTITUDE else 2])


def _rounded(point: TrackPoint) -> _Waypoint:
    """Rounding comes before subtracting, so that nothing drifts. A half goes away from zero."""
    assert point.time and point.position
    height = [point.altitude] if point.altitude is not None and holds_altitude(point.altitude) else []
    scaled = (value * scale for value, scale in zip([*point.position, *height], _SCALES, strict=False))
    time = (point.time - EPOCH + _MILLISECOND / 2) // _MILLISECOND
    return _Waypoint(time, [int(copysign(floor(abs(value) + 0.5), value)) for value in scaled])


def _time_step(last: _Waypoint | None, waypoint: _Waypoint) -> tuple[int, int]:
    if last and (step := waypoint.time - last.time) >= 0:
        if step % 1000 == 0 and step // 1000 < 2**8:
            return SECONDS, step // 1000
        if step < 2**16:
            return MILLISECONDS, step
    return FULL, waypoint.time


def _place_step(last: _Waypoint | None, waypoint: _Waypoint) -> tuple[int, list[int]]:
    if last and len(waypoint.place) <= len(last.place):
        steps = [end - start for start, end in zip(last.place, waypoint.place, strict=False)]
        for mode, limits in _STEP_LIMITS.items():
            if all(-limit <= step < limit for step, limit in zip(steps, limits, strict=False)):
                return mode, steps
    return FULL, waypoint.place
