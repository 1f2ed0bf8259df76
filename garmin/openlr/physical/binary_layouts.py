"""The byte layout of each kind of reference, and the units in which the binary format holds its values.

A value is read as the middle of its interval, so writing it again gives the same bytes.
"""

from enum import IntEnum
from math import copysign
from typing import Any

from construct import (
    BitsInteger,
    BitStruct,
    Byte,
    ExprAdapter,
    GreedyBytes,
    GreedyRange,
    If,
    Int16sb,
    Int16ub,
    Int24sb,
    Select,
    Struct,
    Terminated,
    this,
)

from ...model import Position

DISTANCE_INTERVAL = 58.6
BEARING_SECTOR = 11.25
STEPS_PER_DEGREE = 100_000
LONGEST_STEP = 32767 / STEPS_PER_DEGREE
OFFSET_SHARES = 256  # An offset counts in these parts of its leg.
HAS_START_OFFSET, HAS_END_OFFSET = 0b10, 0b01

_UNITS_PER_DEGREE = 2**24 / 360


class Status(IntEnum):
    """The first byte, which holds the type of location and the version."""

    CIRCLE = 0x03
    LINE_OF_VERSION_2 = 0x0A
    LINE = 0x0B
    POLYGON = 0x13
    GEO_COORDINATE = 0x23
    POINT_ON_ROAD = 0x2B
    RECTANGLE_OR_GRID = 0x43
    CLOSED_LINE = 0x5B


def _degrees(units: int) -> float:
    return (units - copysign(0.5, units)) / _UNITS_PER_DEGREE if units else 0.0


def _units(degrees: float, most: int) -> int:
    magnitude = min(int(abs(degrees) * _UNITS_PER_DEGREE) + 1, most)
    return int(copysign(magnitude, degrees)) if degrees else 0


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
    "start_offset" / If(this.attributes.onward & HAS_START_OFFSET, Byte),
    "end_offset" / If(this.attributes.onward & HAS_END_OFFSET, Byte),
)
ClosingLeg = Struct("attributes" / Attributes, "distance" / Distance)


def _layout(*fields: Any) -> Any:
    return Struct("status" / Byte, "origin" / Absolute, *fields, Terminated)


_POINT_FIELDS = ("legs" / Leg[1], "ending" / Ending)
_GRID_FIELDS = ("columns" / Int16ub, "rows" / Int16ub)

_LINE = _layout("legs" / GreedyRange(Leg), "ending" / Ending)
_CLOSED_LINE = _layout("legs" / GreedyRange(Leg), "closing" / ClosingLeg, "last" / Attributes)
# Among several layouts, the size decides on reading. Writing takes the first whose fields are all given.
_POINT_ON_ROAD = Select(_layout(*_POINT_FIELDS, "step" / Step), _layout(*_POINT_FIELDS))
_RECTANGLE_OR_GRID = Select(
    _layout("step" / Step, *_GRID_FIELDS),
    _layout("corner" / Absolute, *_GRID_FIELDS),
    _layout("step" / Step),
    _layout("corner" / Absolute),
)

# For each status, its name in messages and its layout.
LAYOUTS: dict[int, tuple[str, Any]] = {
    Status.LINE: ("line", _LINE),
    Status.LINE_OF_VERSION_2: ("line", _LINE),
    Status.CLOSED_LINE: ("closed line", _CLOSED_LINE),
    Status.GEO_COORDINATE: ("geo-coordinate", _layout()),
    Status.POINT_ON_ROAD: ("point on a road", _POINT_ON_ROAD),
    Status.CIRCLE: ("circle", _layout("radius" / GreedyBytes)),
    Status.POLYGON: ("polygon", _layout("steps" / GreedyRange(Step))),
    Status.RECTANGLE_OR_GRID: ("rectangle or grid", _RECTANGLE_OR_GRID),
}
