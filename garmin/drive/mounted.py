"""Recognising a unit or a memory card in a folder."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ..errors import FileError, FormatError, PortError, PortNotFoundError, PortPermissionError
from ..formats.common.source import Source
from ..formats.common.xml import safe_xml
from ..messages import Message
from ..messages.words import listed
from ..storage import cause_of
from . import device_file
from .device_file import DeviceFile
from .info import DriveInfo, offered_by, taken_by
from .layout import GARMIN, ROOT, DataFile, Layout
from .volume import DEVICE_FILE, Volume, find_device_file, is_stray

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Drive:
    volume: Volume
    layout: Layout
    info: DriveInfo
    unit_id: int | None
    device_file: PurePosixPath | None
    marker: Path  # A file or folder that vanishes when the drive is unplugged. The mount point may stay.
    is_damaged: bool  # Its device file is.

    def data_files(self) -> list[DataFile]:
        self.check_present()
        with self.reporting():
            return list(self.layout.data_files(self.volume))

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turn the system's errors in reading into ours."""
        try:
            yield
        except OSError as error:
            raise self.failure(error) from error

    def check_present(self) -> None:
        with suppress(OSError):
            if self.marker.exists():
                return
        raise PortError(f"The drive {self.volume.root} is gone. Plug the unit in again, and wait until it is mounted.")

    def failure(self, error: OSError) -> PortError:
        self.check_present()
        return PortError(f"Cannot read {error.filename or self.volume.root}: {cause_of(error)}.")


def open_drive(folder: Path) -> Drive:
    """The folder is the drive's root, the Garmin folder in it, or an MTP mount with the root one level down."""
    volume = _volume_in(folder)
    path, unit, is_damaged = find_device_file(volume), DeviceFile(""), False
    try:
        if path:
            unit = device_file.read(volume.root / path)
    except FormatError as error:
        log.warning(Message(error, " Until then its usual folders are read, and nothing is added.", partial=True))
        is_damaged = True
    layout = Layout.of(volume, unit.locations)
    info = DriveInfo(
        unit.product_id,
        unit.software_version,
        unit.model or _creator(volume, layout) or ("unit" if path else "memory card"),
        protocols=(),
        details=(f"part number {unit.part_number}",) if unit.part_number else (),
        transport="drive",
        offers=offered_by(layout),
        takes=() if is_damaged else taken_by(layout),
        stated_limits=unit.course_limits,
    )
    return Drive(volume, layout, info, unit.unit_id, path, volume.root / (path or _markers(volume)[0]), is_damaged)


def _volume_in(folder: Path) -> Volume:
    try:
        inner = [Volume(path) for path in sorted(folder.iterdir()) if not is_stray(path.name) and not path.is_symlink()]
    except OSError as error:
        failure = PortPermissionError if isinstance(error, PermissionError) else PortNotFoundError
        raise failure(f"Cannot open the folder {folder}: {cause_of(error)}.") from error
    own, above = Volume(folder), Volume(folder.resolve().parent)
    if find_device_file(own):
        return own
    units = [volume for volume in inner if find_device_file(volume)]
    if len(units) > 1:
        names = listed((str(unit.root) for unit in units), "or")
        raise PortNotFoundError(f"{folder} holds several units. Name the one you mean: {names}.")
    if units:
        return units[0]
    is_garmin_folder = folder.resolve().name.lower() == "garmin" and not own.find(GARMIN) and not folder.is_mount()
    if is_garmin_folder and (own.find(DEVICE_FILE) or own.find("GPX")):
        return above
    if _markers(own):
        return own
    raise PortNotFoundError(
        f"{folder} is no Garmin unit or memory card: it has no folder called Garmin. A unit's drive appears only after "
        "the unit has saved its data, which can take a minute. On a blank card, make that folder first."
    )


def _markers(volume: Volume) -> list[PurePosixPath]:
    folders = [path for usual in (GARMIN, "GPX") for path in volume.find(usual) if (volume.root / path).is_dir()]
    with suppress(OSError):
        return folders or [path for path in volume.files(ROOT, deep=False) if path.suffix.lower() == ".gpx"]
    return []


def _creator(volume: Volume, layout: Layout) -> str:
    """A unit signs the file of its current track, which tells the model of a copy that lacks the device file."""
    with suppress(OSError, FileError):
        for file in layout.data_files(volume):
            if file.role == "current":
                path = volume.root / file.path
                with path.open("rb") as stream, Source(path.name, stream, silent=True).opened() as source:
                    return "".join(filter(str.isprintable, safe_xml.root_of(source, "gpx").get("creator", "")))
    return ""
