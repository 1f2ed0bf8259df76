"""An OpenLR reference as JSON values, and those as lines of text."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Any

from garmin import Position
from garmin.openlr import Offset, Reference

_COLUMNS = ("Point", "Latitude", "Longitude", "Class", "Form of way", "Bearing", "To next", "Lowest class")


def as_values(reference: Reference) -> dict[str, Any]:
    values: dict[str, Any] = {"type": reference.kind} | _plain(reference)
    for nested in ("access", "cell"):  # Their fields are shown as the reference's own.
        values |= values.pop(nested, {})
    if "points" in values:
        values["points"][-1] |= {"lowest_class": None, "distance": None}
    return values | {"name": reference.name or None}


def as_lines(reference: Reference) -> Iterator[str]:
    values = as_values(reference)
    points, corners = values.pop("points", []), values.pop("corners", [])
    values |= {f"corner {number}": corner for number, corner in enumerate(corners, 1)}
    for key, value in values.items():
        if value is not None:
            label = key.replace("_", " ").capitalize() + ":"
            unit = " m" if key == "radius" else ""
            yield f"{label:14}{_text(value)}{unit}"
    if points:
        rows = [_COLUMNS, *(_row(number, point) for number, point in enumerate(points, 1))]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield from ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Offset):
        unit = "share" if value.relative else "metres"
        return {unit: value.amount} if value.amount else None
    if isinstance(value, Position):
        return {axis: round(degrees, 7) for axis, degrees in value._asdict().items()}
    if isinstance(value, Enum):
        return value.name.lower()
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return round(value, 3) if isinstance(value, float) else value


def _text(value: Any) -> str:
    match value:
        case {"latitude": latitude, "longitude": longitude}:
            return f"{latitude:.5f}, {longitude:.5f}"
        case {"share": share}:
            return f"{share:.1%} of its leg"
        case {"metres": metres}:
            return f"{metres:.0f} m"
    return str(value)


def _row(number: int, point: dict[str, Any]) -> tuple[str, ...]:
    leg = ("", "") if point["distance"] is None else (f"{point['distance']:.0f} m", str(point["lowest_class"]))
    road = str(point["road_class"]), point["form"].replace("_", " "), f"{point['bearing']:.0f}"
    return str(number), *(f"{degrees:.5f}" for degrees in point["position"].values()), *road, *leg
