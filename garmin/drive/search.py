"""Finding the units among the mounted volumes. Other volumes are only asked whether they have Garmin's files."""

from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import GarminError
from ..ports import system
from ..ports.discovery import FoundUnit
from .volume import Volume, find_device_file

if TYPE_CHECKING:
    from .mounted import Drive


def find_drives() -> list[FoundUnit]:
    roots = [root for root in system.list_volumes() if find_device_file(Volume(root))]
    if not roots:
        return []
    from .mounted import open_drive  # The readers of files are slow to load.

    by_id: dict[object, list[Drive]] = defaultdict(list)
    for root in roots:
        with suppress(GarminError):
            drive = open_drive(root)
            by_id[drive.unit_id or root].append(drive)
    units = [drive for alike in by_id.values() for drive in _without_cards(alike)]
    return [FoundUnit(str(drive.volume.root), drive.info.model, "drive") for drive in units]


def find_cards() -> list[Path]:
    """The volumes that have a folder for GPX files, as a unit's memory card has. The units are among them."""
    return [root for root in system.list_volumes() if Volume(root).find("Garmin/GPX")]


def _without_cards(drives: list["Drive"]) -> list["Drive"]:
    """Owners copy the device file to the unit's card for other programs. Only the unit has a current track."""
    return [drive for drive in drives if _has_own_files(drive)] or drives


def _has_own_files(drive: "Drive") -> bool:
    written_by_unit = (folder for name, folder in drive.layout.outputs.items() if name in ("gpsdata", "fit_type_2"))
    return any(map(drive.volume.find, written_by_unit))
