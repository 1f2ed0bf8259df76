"""Between references and their bytes: version 3 both ways, and the lines of version 2 for reading."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

from construct import ConstructError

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
from .binary_layouts import (
    DISTANCE_INTERVAL,
    HAS_END_OFFSET,
    HAS_START_OFFSET,
    LAYOUTS,
    LONGEST_STEP,
    OFFSET_SHARES,
    STEPS_PER_DEGREE,
    Absolute,
    Status,
)

_MOST_DRIFT = 1.7 / STEPS_PER_DEGREE  # Degrees by which the rounding of steps may move a point.


def from_bytes(data: bytes) -> Reference:
    """Return the reference that the bytes hold, or raise a FormatError."""
    if not data or data[0] not in LAYOUTS:
        reason = f"its first byte, 0x{data[0]:02X}, names no location type of version 2 or 3" if data else "it is empty"
        raise FormatError(f"This is not an OpenLR reference: {reason}.")
    kind, layout = LAYOUTS[data[0]]
    try:
        return _reference(layout.parse(data))
    except ConstructError:
        problem = f"is cut off or too long at {counted(len(data), 'byte')}"
        raise FormatError(f"The OpenLR {kind} {problem}. Check that it was copied exactly.") from None
    except DataError as error:
        raise FormatError(f"The OpenLR {kind} is damaged: {error}.") from error


def to_bytes(reference: Reference) -> bytes:
    """Return the binary form. Raises a FormatError if binary cannot hold the reference."""
    try:
        status, fields = _fields(reference)
        _, layout = LAYOUTS[status]
        data: bytes = layout.build({"status": status, **fields})
        _reference(layout.parse(data))  # Rounding can collapse a very small shape.
    except DataError as error:
        problem = f"Binary OpenLR cannot hold this {reference.kind}: {error}. "
        raise FormatError(Message(problem, "XML may: ", Remedy("write_references", "to", "xml"), ".")) from error
    return data


def _reference(fields: Any) -> Reference:
    origin = fields.origin
    if fields.status == Status.GEO_COORDINATE:
        return GeoCoordinate(origin)
    if fields.status == Status.CIRCLE:
        require(1 <= len(fields.radius) <= 4, "its radius is cut off or too long")
        return Circle(origin, int.from_bytes(fields.radius))
    if fields.status == Status.POLYGON:
        return Polygon(tuple(accumulate(fields.steps, _stepped, initial=origin)))
    if fields.status == Status.RECTANGLE_OR_GRID:
        cell = Rectangle(origin, fields.get("corner") or _stepped(origin, fields.step))
        return Grid(cell, fields.columns, fields.rows) if "rows" in fields else cell
    positions = list(accumulate((leg.step for leg in fields.legs), _stepped, initial=origin))
    if fields.status == Status.CLOSED_LINE:
        return ClosedLine(_points([*positions, origin], [*fields.legs, fields.closing], fields.last))
    ending = fields.ending
    points = _points(positions, fields.legs, ending.attributes)
    require(fields.legs, "it is cut off")
    require(ending.attributes.onward <= HAS_START_OFFSET | HAS_END_OFFSET, "it is cut off, or a reserved bit is set")
    start, end = (_offset(number, fields.status) for number in (ending.start_offset, ending.end_offset))
    if fields.status != Status.POINT_ON_ROAD:
        return Line(points, start, end)
    require(not end.amount, "it has an end offset, which only a line can have")
    along = PointAlongLine(points, start, Side(ending.attributes.aspect), Orientation(fields.legs[0].attributes.aspect))
    return PointWithAccess(_stepped(origin, fields.step), along) if "step" in fields else along


def _stepped(position: Position, step: Sequence[int]) -> Position:
    east, north = step
    return Position(position.latitude + north / STEPS_PER_DEGREE, position.longitude + east / STEPS_PER_DEGREE)


def _points(positions: list[Position], legs: Iterable[Any], last: Any) -> tuple[ReferencePoint, ...]:
    def point(position: Position, road: Any, *leg: Any) -> ReferencePoint:
        return ReferencePoint(position, road.road_class, FormOfWay(road.form), road.bearing, *leg)

    starts = zip(positions, legs, strict=False)
    points = [point(position, leg.attributes, leg.attributes.onward, leg.distance) for position, leg in starts]
    return (*points, point(positions[-1], last))


def _offset(number: int | None, status: int) -> Offset:
    if number is None:
        return Offset()
    if status == Status.LINE_OF_VERSION_2:
        return Offset((number + 0.5) * DISTANCE_INTERVAL)
    return Offset((number + 0.5) / OFFSET_SHARES, relative=True)


def _fields(reference: Reference) -> tuple[Status, dict[str, Any]]:
    """The status byte, and the values for its layout."""
    match reference:
        case GeoCoordinate(position):
            return Status.GEO_COORDINATE, {"origin": position}
        case Circle(centre, radius):
            return Status.CIRCLE, {"origin": centre, "radius": radius.to_bytes((radius.bit_length() + 7) // 8)}
        case Polygon(corners):
            return Status.POLYGON, {"origin": corners[0], "steps": list(_steps(corners))}
        case Rectangle(origin, corner):
            try:
                return Status.RECTANGLE_OR_GRID, {"origin": origin, "step": _step(origin, corner)}
            except DataError:
                return Status.RECTANGLE_OR_GRID, {"origin": origin, "corner": corner}
        case Grid(cell, columns, rows):
            status, fields = _fields(cell)
            return status, fields | {"columns": columns, "rows": rows}
        case Line(points, start, end):
            return Status.LINE, _path_fields(points, start, end)
        case PointAlongLine(points, offset, side, orientation):
            return Status.POINT_ON_ROAD, _path_fields(points, offset, Offset(), orientation, side)
        case PointWithAccess(position, access):
            status, fields = _fields(access)
            return status, fields | {"step": _step(access.points[0].position, position)}
        case ClosedLine(points):
            *legs, closing = _legs(points)
            last = _attributes(points[-1], 0)
            return Status.CLOSED_LINE, {"origin": points[0].position, "legs": legs, "closing": closing, "last": last}


def _step(start: Position, end: Position) -> list[int]:
    east, north = end.longitude - start.longitude, end.latitude - start.latitude
    step = [round(east * STEPS_PER_DEGREE), round(north * STEPS_PER_DEGREE)]
    require(abs(east) <= 180, "it crosses the antimeridian")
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
    flags = (HAS_START_OFFSET if start.amount else 0) | (HAS_END_OFFSET if end.amount else 0)
    first = min(int(start.share(points[0].distance) * OFFSET_SHARES), OFFSET_SHARES - 1)
    last = min(int(end.share(points[-2].distance) * OFFSET_SHARES), OFFSET_SHARES - 1)
    ending = {"attributes": _attributes(points[-1], flags, side), "start_offset": first, "end_offset": last}
    return {"origin": points[0].position, "legs": _legs(points, orientation), "ending": ending}
