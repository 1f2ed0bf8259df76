"""Names for what is decoded. Units keep them, so a reference must get the same name from every release."""

import zlib
from dataclasses import replace
from enum import IntEnum

from ...model import Position
from .. import references
from ..references import Reference

# The fields that a code is made from. A change here, or in `_spelt`, renames all that users have decoded.
_FIELDS = {
    Position: "latitude longitude",
    references.Offset: "amount relative",
    references.ReferencePoint: "position road_class form bearing lowest_class distance",
    references.Line: "name points start_offset end_offset",
    references.ClosedLine: "name points",
    references.PointAlongLine: "name points offset side orientation",
    references.PointWithAccess: "name position access",
    references.GeoCoordinate: "name position",
    references.Circle: "name centre radius",
    references.Rectangle: "name lower_left upper_right",
    references.Grid: "name cell columns rows",
    references.Polygon: "name corners",
}


def name_of(reference: Reference) -> str:
    """The reference's own name, or one made from its content."""
    return reference.name or f"LR{code_of(reference)}"


def code_of(reference: Reference) -> str:
    """Four letters that tell references apart.

    A unit keeps one waypoint of each name, and old ones allow only six letters, of which two number a route's points.
    """
    number = zlib.crc32(_spelt(replace(reference, name="")).encode())
    return "".join("0123456789ABCDEFGHJKMNPQRSTVWXYZ"[number >> shift & 31] for shift in (0, 5, 10, 15))


def _spelt(value: object) -> str:
    """The text that is hashed. It looks like a `repr`, but those of our classes are free to change."""
    for cls, names in _FIELDS.items():
        if isinstance(value, cls):
            fields = (f"{name}={_spelt(getattr(value, name))}" for name in names.split())
            return f"{cls.__name__}({', '.join(fields)})"
    match value:
        case IntEnum():
            return f"<{type(value).__name__}.{value.name}: {value.value}>"
        case tuple():
            return f"({', '.join(map(_spelt, value))})"
        case list():
            return f"[{', '.join(map(_spelt, value))}]"
    return repr(value)
