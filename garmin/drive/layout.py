"""Which folders of a drive hold which data, and where new files go."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Literal, NamedTuple, get_args

from .device_file import Location
from .volume import DEVICE_FILE, Volume, inner_path, is_within

log = logging.getLogger(__name__)

Role = Literal["saved", "current", "archived", "activities", "courses", "workouts", "places", "waiting"]
"""What a data file is to its unit. The first three are GPX; one that is waiting is taken in at the next start."""

DATA_ROLES = get_args(Role)
GARMIN = PurePosixPath("Garmin")
ROOT = PurePosixPath()
_ROLES: dict[str, Role] = {
    "gpsdata": "saved",
    "userdatasync": "saved",
    "fitnesshistory": "activities",
    "fitnesscourses": "courses",
    "fitnessworkouts": "workouts",
    "fit_type_4": "activities",
    "fit_type_5": "workouts",
    "fit_type_6": "courses",
    "fit_type_8": "places",
}
# A memory card declares nothing, and some units not all that they have.
_USUAL: dict[str, Role] = {
    "Garmin/GPX": "saved",
    "GPX": "saved",
    "Garmin/Activities": "activities",
    "Garmin/Activity": "activities",
    "Garmin/History": "activities",
    "Garmin/Courses": "courses",
    "Garmin/Workouts": "workouts",
    "Garmin/Location": "places",
    "Garmin/Locations": "places",
    "Garmin/NewFiles": "waiting",
}
_ON_A_CARD = Location("GPSData", "Garmin/GPX", "*", "gpx", is_input=True, is_output=False)
_SCRATCH = {"coordinates.gpx", "sightngo.gpx", "chirp.gpx"}
_INBOX = "newfiles"


class DataFile(NamedTuple):
    path: PurePosixPath
    role: Role


class Input(NamedTuple):
    """Where a unit takes new files of one data type."""

    folder: PurePosixPath
    base_name: str
    format: str

    @property
    def is_inbox(self) -> bool:
        return self.folder.name.lower() == _INBOX


@dataclass(frozen=True)
class Layout:
    folders: dict[PurePosixPath, Role]
    inputs: dict[str, Input]  # By data type, in small letters.
    outputs: dict[str, PurePosixPath]

    @classmethod
    def of(cls, volume: Volume, locations: Sequence[Location]) -> "Layout":
        """A memory card has no `locations`."""
        folders: dict[PurePosixPath, Role] = {}
        inputs: dict[str, Input] = {}
        outputs: dict[str, PurePosixPath] = {}
        for location in locations or [_ON_A_CARD]:
            data_type, folder = location.data_type.lower(), _folder_of(location)
            if folder is None:
                continue
            is_inbox = folder.name.lower() == _INBOX
            if location.is_input:
                inputs.setdefault(data_type, Input(folder, location.base_name, location.extension.lower()))
            if location.is_output and not is_inbox:
                outputs.setdefault(data_type, folder)
            if data_type in _ROLES:
                folders.setdefault(folder, "waiting" if is_inbox else _ROLES[data_type])
        for path, role in _USUAL.items():
            if volume.find(path):
                folders.setdefault(PurePosixPath(path), role)
        if not locations:
            folders[ROOT] = "archived"  # The older handhelds with a card slot write their logs here.
        return cls(folders, inputs, outputs)

    def input_for(self, role: Role) -> Input | None:
        """FIT comes before TCX, where a unit takes both."""
        usable = [one for name, one in self.inputs.items() if _ROLES.get(name) == role]
        formats = ("gpx",) if role == "saved" else ("fit", "tcx")
        return next((one for format in formats for one in usable if one.format == format), None)

    def data_files(self, volume: Volume, folders: Iterable[PurePosixPath] | None = None) -> Iterator[DataFile]:
        """Every file in these folders for data, or in all, whatever its name. Raises OSError."""
        seen: set[PurePosixPath] = set()
        for folder in self.folders if folders is None else folders:
            for path in volume.files(folder, deep=_is_data_folder(folder)):
                if path not in seen and (role := self.role_of(path)):
                    seen.add(path)
                    yield DataFile(path, role)

    def role_of(self, path: PurePosixPath) -> Role | None:
        """None for a file that holds no data of the owner's."""
        name = path.name.lower()
        around = [folder for folder in self.folders if _holds(folder, path)]
        if not around or name in _SCRATCH:
            return None
        role = self.folders[max(around, key=lambda folder: len(folder.parts))]
        if role == "saved" and name == "current.gpx":
            return "current"
        return "archived" if role == "saved" and str(path).lower().endswith(f"/archive/{name}") else role


def _is_data_folder(folder: PurePosixPath) -> bool:
    """The root and the Garmin folder hold all else too, maps among it."""
    return str(folder).lower() not in (".", "garmin")


def _holds(folder: PurePosixPath, path: PurePosixPath) -> bool:
    if _is_data_folder(folder):
        return is_within(path, folder)
    return str(path.parent).lower() == str(folder).lower() and path.suffix.lower() in (".gpx", ".fit", ".tcx")


def _folder_of(location: Location) -> PurePosixPath | None:
    is_data = location.data_type.lower() in _ROLES
    if not location.path:  # The file may be anywhere.
        return PurePosixPath(_ON_A_CARD.path) if location.extension.lower() == "gpx" and is_data else None
    if (folder := inner_path(location.path)) is None and is_data:
        log.warning("%s names a folder outside the drive for %s, which is not used.", DEVICE_FILE, location.data_type)
    return folder
