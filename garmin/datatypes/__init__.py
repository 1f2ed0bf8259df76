"""One declaration per Garmin data type, one file per family. No I/O. Internal."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .schema import DataType

# Each family loads when one of its types is first needed.
_FAMILIES = {
    "waypoints": (*range(100, 111), 120, 150, 151, 152, 154, 155, 400, 403, 450),
    "routes": (200, 201, 202, 210),
    "tracks": (300, 301, 302, 303, 304, 310, 311, 312),
    "receiver": (500, 501, 550, 551, 600, 650, 700, 800, 1051),
    "workouts": (1002, 1003, 1004, 1005, 1008),
    "fitness": (906, 1000, 1001, 1006, 1007, 1009, 1010, 1011, 1012, 1013, 1015),
}
KNOWN_TYPES = {number: family for family, numbers in _FAMILIES.items() for number in numbers}


@cache
def find(number: int) -> "DataType | None":
    """The declaration of D<number>, if its layout is known."""
    if number not in KNOWN_TYPES:
        return None
    declaration: DataType = getattr(import_module(f".{KNOWN_TYPES[number]}", __name__), f"D{number}")
    return declaration
