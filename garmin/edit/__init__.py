"""Choosing, cutting, converting and merging: plain functions of a Collection, which change nothing in place.

saturday = garmin.edit.between(log, date(2024, 6, 15), date(2024, 6, 15))
everything = garmin.edit.merge(everything, tonight)

A result shares with its input the items and points that are unchanged, so copy one before you alter it.
"""

from .choosing import between, named, near, within
from .kinds import as_routes, as_tracks, as_waypoints
from .merging import merge
from .reshaping import reverse, thin
from .steps import Edits, NoMatchError
from .trips import split_at

__all__ = [
    "Edits",
    "NoMatchError",
    "as_routes",
    "as_tracks",
    "as_waypoints",
    "between",
    "merge",
    "named",
    "near",
    "reverse",
    "split_at",
    "thin",
    "within",
]
