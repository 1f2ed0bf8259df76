"""Our own columns: one for each field of the model, and those that group the rows into routes and tracks."""

from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin

from ...model import Flight, Lap, Position, TrackPoint, Waypoint
from ..common.json.plain import field_types

ROW_CLASSES: dict[str, type] = {
    "waypoint": Waypoint,
    "route": Waypoint,
    "track": TrackPoint,
    "lap": Lap,
    "flight": Flight,
}
GROUPING = ("kind", "line", "line_name", "segment")  # Say what a row is, and which route or track it is a point of.
NOT_COLUMNS = ("link", "path", "extras", "points", "segments")
ORIGINAL = "original"  # Starts the heading of a column that once bore on the position, and must not do so again.


@cache
def value_types(cls: type) -> dict[str, Any]:
    """The fields of a class that have columns, each with its type when it is set."""
    hints = {field: hint for field, hint in field_types(cls).items() if field not in NOT_COLUMNS}
    return {
        field: get_args(hint)[0] if isinstance(hint, UnionType) else (get_origin(hint) or hint)
        for field, hint in hints.items()
    }


@cache
def position_columns(field: str) -> tuple[str, str]:
    """For "position", "latitude" and "longitude"; for "start", "start_latitude" and "start_longitude"."""
    prefix = field.removesuffix("position").rstrip("_")
    return f"{prefix}_latitude".lstrip("_"), f"{prefix}_longitude".lstrip("_")


def columns_of(cls: type) -> list[str]:
    return [
        column
        for field, kind in value_types(cls).items()
        for column in (position_columns(field) if kind is Position else [field])
    ]
