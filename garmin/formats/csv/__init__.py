"""CSV for spreadsheets: one table with a header, and a row for each waypoint, point of a line, lap or flight.

Columns that the model lacks ride in `extras["csv"]` under their headings.
"""

from ...model import Route, Track, Waypoint
from ..common.json.plain import field_types
from .model_columns import NOT_COLUMNS
from .reader import read
from .writer import write

__all__ = ["KEEPS", "read", "write"]

KEEPS: dict[type, str] = {
    Waypoint: " ".join(field for field in field_types(Waypoint) if field not in NOT_COLUMNS),
    Route: "name points",
    Track: "name segments",
}
