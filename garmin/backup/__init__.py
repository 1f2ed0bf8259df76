"""Whole-unit backups: making, checking, comparing and restoring them. `garmin.backup.aio` has the same for asyncio.

outcome = garmin.backup.make("/dev/ttyUSB0", "backups", keep=30)
garmin.backup.restore(outcome.archive, "/dev/ttyUSB0")
"""

from importlib import import_module
from typing import Any

from ..edit.differences import Change
from .archive.records import Archive
from .calls import make, make_all, restore, verify
from .comparing.diff import diff
from .folder.latest import Entry, list_folder
from .folder.latest import open_latest as open
from .results import Outcome, Restoration, Verification

__all__ = [
    "Archive",
    "Change",
    "Entry",
    "Outcome",
    "Restoration",
    "Verification",
    "diff",
    "list_folder",
    "make",
    "make_all",
    "open",
    "restore",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name == "aio":  # asyncio is slow to import.
        return import_module(".aio", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
