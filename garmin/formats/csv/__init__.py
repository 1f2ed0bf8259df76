"""CSV for spreadsheets: one table with a header, and a row for each waypoint, point of a line, lap or flight.

Columns that the model lacks ride in `extras["csv"]` under their headings.

Reading goes from text (`reader`, `syntax`) to rows, in which `find_table` finds a `Sheet`, and from there to the model
(`items`). Excel and GIS files join at the rows and at the sheet. For writing, all three take the rows of `records`.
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
