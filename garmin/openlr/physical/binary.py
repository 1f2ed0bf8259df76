"""The binary format and its base64 form: version 3 both ways, and the lines of version 2 for reading.

A value is read as the middle of its interval, so writing it again gives the same bytes.
"""

import base64
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, compress, pairwise
from math import copysign
from typing import Any

from construct import (
    BitsInteger,
    BitStruct,
    Byte,
    ConstructError,
    ExprAdapter,
    GreedyBytes,
    GreedyRange,
    If,
    Int16sb,
    Int16ub,
    Int24sb,
    Struct,
    Terminated,
    this,
)

from ...errors import DataError, FormatError
from ...messages import Message, Remedy
from ...messages.words import counted
from ...model import Position
from ..references import (
    Circle,
    ClosedLine,
    FormOfWay,
    GeoCoordinate,
    Grid,
    Line,
    Offset,
    Orientation,
    PointAlongLine,
    PointWithAccess,
    Polygon,
    Rectangle,
    Reference,
    ReferencePoint,
    Side,
    require,
)

DISTANCE_INTERVAL = 58.6
BEARING_SECTOR = 11.25
STEPS_PER_DEGREE = 100_000
LONGEST_STEP = 32767 / STEPS_PER_DEGREE

_MOST_DRIFT = 1.7 / STEPS_PER_DEGREE
_UNITS_PER_DEGREE = 2**24 / 360
_LINE_2, _LINE, _COORDINATE, _POINT, _CIRCLE, _BOX, _POLYGON, _CLOSED = 0x0A, 0x0B, 0x23, 0x2B, 0x03, 0x43, 0x13, 0x5B
_HAS_START_OFFSET, _HAS_END_OFFSET = 0b10, 0b01
_SHORTEST_PATH = 16  # Bytes, up to the offsets.


def _degrees(units: int) -> float:
    return (units - copysign(0.5, units)) / _UNITS_PER_DEGREE if units else 0.0


def _units(degrees: float, most: int) -> int:
    return int(copysign(min(int(abs(degrees) * _UNITS_PER_DEGREE) + 1, most), degrees)) if degrees else 0


def _intervals(field: Any, width: float) -> Any:
    return ExprAdapter(field, lambda number, _: (number + 0.5) * width, lambda value, _: int(value / width))


Absolute = ExprAdapter(
    Int24sb[2],
    lambda units, _: Position(_degrees(units[1]), _degrees(units[0])),
    lambda position, _: [_units(position.longitude, 2**23 - 1), _units(position.latitude, 2**22)],
)
Step = Int16sb[2]  # East and north of the position before.
Distance = _intervals(Byte, DISTANCE_INTERVAL)
Attributes = BitStruct(
    "aspect" / BitsInteger(2),  # For a point along a line: first the orientation, then the side.
    "road_class" / BitsInteger(3),
    "form" / BitsInteger(3),
    "onward" / BitsInteger(3),  # The lowest class of the leg; in the last point, the offset flags.
    "bearing" / _intervals(BitsInteger(5), BEARING_SECTOR),
)
# Each leg ends with the step to the next point. Only the leg that closes a circuit has none.
Leg = Struct("attributes" / Attributes, "distance" / Distance, "step" / Step)
Ending = Struct(
    "attributes" / Attributes,
    "start_offset" / If(this.attributes.onward & _HAS_START_OFFSET, Byte),
    "end_offset" / If(this.attributes.onward & _HAS_END_OFFSET, Byte),
)


def _layout(*fields: Any) -> Any:
    return Struct("status" / Byte, "origin" / Absolute, *fields, Terminated)


_Dimensions = ("columns" / Int16ub, "rows" / Int16ub)
_Closing = Struct("attributes" / Attributes, "distance" / Distance)

# By status byte: a name for messages, and the layouts, of which the size allows only one.
_LAYOUTS = {
    _LINE: ("line", [_layout("legs" / GreedyRange(Leg), "ending" / Ending)]),
    _COORDINATE: ("geo-coordinate", [_layout()]),
    _POINT: ("point on a road", [_layout("legs" / Leg[1], "ending" / Ending, *poi) for poi in ([], ["step" / Step])]),
    _CIRCLE: ("circle", [_layout("radius" / GreedyBytes)]),
    _BOX: (
        "rectangle or grid",
        [_layout(corner, *grid) for corner in ("step" / Step, "corner" / Absolute) for grid in ((), _Dimensions)],
    ),
    _POLYGON: ("polygon", [_layout("steps" / GreedyRange(Step))]),
    _CLOSED: ("closed line", [_layout("legs" / GreedyRange(Leg), "closing" / _Closing, "last" / Attributes)]),
}
_LAYOUTS[_LINE_2] = _LAYOUTS[_LINE]


def from_base64(text: str) -> Reference:
    """Read a reference, with or without padding and white space, in the standard or the URL-safe alphabet."""
    return from_bytes(_unpacked(text))


def from_loose_base64(text: str, on_repair: Callable[[str], object]) -> Reference:
    """As `from_base64`, but allow for encoders that write an offset's byte even when its flag says there is none."""
    data = _unpacked(text)
    try:
        return from_bytes(data)
    except FormatError:
        with suppress(FormatError):
            reference = from_bytes(_without_unflagged_offsets(data))
            on_repair(f"ignored an offset that the OpenLR {reference.kind} holds without its flag")
            return reference
        raise


def _unpacked(text: str) -> bytes:
    letters = "".join(text.split()).rstrip("=")
    try:
        return base64.b64decode(letters + "=" * (-len(letters) % 4), altchars="-_", validate=True)
    except ValueError:
        raise FormatError("The OpenLR reference is not base64. Check that it was copied whole.") from None


def _without_unflagged_offsets(data: bytes) -> bytes:
    """The flag decides, as in other decoders. But a line that is cut off looks the same, unless the bytes are zero."""
    status, size = data[0] if data else None, len(data)
    if status == _POINT and size in (_SHORTEST_PATH + 1, _SHORTEST_PATH + 1 + Step.sizeof()):
        return data[:_SHORTEST_PATH] + data[_SHORTEST_PATH + 1 :]
    if status in (_LINE, _LINE_2) and size > _SHORTEST_PATH:
        path_size = size - (size - _SHORTEST_PATH) % Leg.sizeof()
        path, offsets, flags = data[:path_size], data[path_size:], Attributes.parse(data[path_size - 2 :]).onward
        flagged = [flags & _HAS_START_OFFSET, flags & _HAS_END_OFFSET][: len(offsets)]
        if len(offsets) <= 2 and all(flag or not byte for flag, byte in zip(flagged, offsets, strict=True)):
            return path + bytes(compress(offsets, flagged))
    return data


def to_base64(reference: Reference) -> str:
    return base64.b64encode(to_bytes(reference)).decode()


def from_bytes(data: bytes) -> Reference:
    if not data or data[0] not in _LAYOUTS:
        reason = f"its first byte, 0x{data[0]:02X}, names no location type of version 2 or 3" if data else "it is empty"
        raise FormatError(f"This is not an OpenLR reference: {reason}.")
    kind, layouts = _LAYOUTS[data[0]]
    for layout in layouts:
        try:
            return _reference(layout.parse(data))
        except ConstructError:
            continue
        except DataError as error:
            raise FormatError(f"The OpenLR {kind} is damaged: {error}.") from error
    size = counted(len(data), "byte")
    raise FormatError(f"The OpenLR {kind} is cut off or too long at {size}. Check that it was copied exactly.")


def to_bytes(reference: Reference) -> bytes:
    try:
        status, variant, fields = _fields(reference)
        data: bytes = _LAYOUTS[status][1][variant].build({"status": status, **fields})
        _reference(_LAYOUTS[status][1][variant].parse(data))  # Rounding can collapse a very small shape.
    except DataError as error:
        problem = f"Binary OpenLR cannot hold this {reference.kind}: {error}. "
        raise FormatError(Message(problem, "XML may: ", Remedy("write_references", "to", "xml"), ".")) from error
    return data


def _reference(fields: Any) -> Reference:
    origin = fields.origin
    if fields.status == _COORDINATE:
        return GeoCoordinate(origin)
    if fields.status == _CIRCLE:
        require(1 <= len(fields.radius) <= 4, "its radius is cut off or too long")
        return Circle(origin, int.from_bytes(fields.radius))
    if fields.status == _POLYGON:
        return Polygon(tuple(accumulate(fields.steps, _stepped, initial=origin)))
    if fields.status == _BOX:
        cell = Rectangle(origin, fields.get("corner") or _stepped(origin, fields.step))
        return Grid(cell, fields.columns, fields.rows) if "rows" in fields else cell
    positions = list(accumulate((leg.step for leg in fields.legs), _stepped, initial=origin))
    if fields.status == _CLOSED:
        return ClosedLine(_points([*positions, origin], [*fields.legs, fields.closing], fields.last))
    ending = fields.ending
    points = _points(positions, fields.legs, ending.attributes)
    require(fields.legs, "it is cut off")
    require(ending.attributes.onward <= _HAS_START_OFFSET | _HAS_END_OFFSET, "it is cut off, or a reserved bit is set")
    start, end = (_offset(number, fields.status) for number in (ending.start_offset, ending.end_offset))
    if fields.status != _POINT:
        return Line(points, start, end)
    require(not end.amount, "it has an end offset, which only a line can have")
    along = PointAlongLine(points, start, Side(ending.attributes.aspect), Orientation(fields.legs[0].attributes.aspect))
    return PointWithAccess(_stepped(origin, fields.step), along) if "step" in fields else along


def _stepped(position: Position, step: Sequence[int]) -> Position:
    return Position(position.latitude + step[1] / STEPS_PER_DEGREE, position.longitude + step[0] / STEPS_PER_DEGREE)


def _points(positions: list[Position], legs: Iterable[Any], last: Any) -> tuple[ReferencePoint, ...]:
    def point(position: Position, road: Any, *leg: Any) -> ReferencePoint:
        return ReferencePoint(position, road.road_class, FormOfWay(road.form), road.bearing, *leg)

    starts = zip(positions, legs, strict=False)
    points = [point(position, leg.attributes, leg.attributes.onward, leg.distance) for position, leg in starts]
    return (*points, point(positions[-1], last))


def _offset(number: int | None, status: int) -> Offset:
    if number is None:
        return Offset()
    return Offset((number + 0.5) * DISTANCE_INTERVAL) if status == _LINE_2 else Offset((number + 0.5) / 256, True)


def _fields(reference: Reference) -> tuple[int, int, dict[str, Any]]:
    """The status byte, which of its layouts to use, and the values for that."""
    match reference:
        case GeoCoordinate(position):
            return _COORDINATE, 0, {"origin": position}
        case Circle(centre, radius):
            return _CIRCLE, 0, {"origin": centre, "radius": radius.to_bytes((radius.bit_length() + 7) // 8)}
        case Polygon(corners):
            return _POLYGON, 0, {"origin": corners[0], "steps": list(_steps(corners))}
        case Rectangle(origin, corner):
            try:
                return _BOX, 0, {"origin": origin, "step": _step(origin, corner)}
            except DataError:
                return _BOX, 2, {"origin": origin, "corner": corner}
        case Grid(cell, columns, rows):
            _, variant, fields = _fields(cell)
            return _BOX, variant + 1, fields | {"columns": columns, "rows": rows}
        case Line(points, start, end):
            return _LINE, 0, _path_fields(points, start, end)
        case PointAlongLine(points, offset, side, orientation):
            return _POINT, 0, _path_fields(points, offset, Offset(), orientation, side)
        case PointWithAccess(position, access):
            return _POINT, 1, _fields(access)[2] | {"step": _step(access.points[0].position, position)}
        case ClosedLine(points):
            *legs, closing = _legs(points)
            last = _attributes(points[-1], 0)
            return _CLOSED, 0, {"origin": points[0].position, "legs": legs, "closing": closing, "last": last}


def _step(start: Position, end: Position) -> list[int]:
    step = [round((end[axis] - start[axis]) * STEPS_PER_DEGREE) for axis in (1, 0)]
    require(abs(end.longitude - start.longitude) <= 180, "it crosses the antimeridian")
    require(min(step) >= -(2**15) and max(step) < 2**15, f"neighbouring points are over {LONGEST_STEP} degrees apart")
    return step


def _steps(positions: Sequence[Position]) -> Iterator[list[int]]:
    """Steps between the exact positions, as other encoders take them, until their rounding errors add up."""
    reached = Absolute.parse(Absolute.build(positions[0]))
    for start, end in pairwise(positions):
        step = _step(start, end)
        if any(abs(got - wanted) > _MOST_DRIFT for got, wanted in zip(_stepped(reached, step), end, strict=True)):
            step = _step(reached, end)
        reached = _stepped(reached, step)
        yield step


def _attributes(point: ReferencePoint, onward: int, aspect: int = 0) -> dict[str, float]:
    road = {"road_class": point.road_class, "form": point.form, "bearing": point.bearing}
    return road | {"aspect": aspect, "onward": onward}


def _legs(points: Sequence[ReferencePoint], aspect: int = 0) -> list[dict[str, Any]]:
    return [
        {"attributes": _attributes(point, point.lowest_class, aspect), "distance": point.distance, "step": step}
        for point, step in zip(points, _steps([point.position for point in points]), strict=False)
    ]


def _path_fields(
    points: Sequence[ReferencePoint], start: Offset, end: Offset, orientation: int = 0, side: int = 0
) -> dict[str, Any]:
    flags = (_HAS_START_OFFSET if start.amount else 0) | (_HAS_END_OFFSET if end.amount else 0)
    first = min(int(start.share(points[0].distance) * 256), 255)
    last = min(int(end.share(points[-2].distance) * 256), 255)
    ending = {"attributes": _attributes(points[-1], flags, side), "start_offset": first, "end_offset": last}
    return {"origin": points[0].position, "legs": _legs(points, orientation), "ending": ending}
