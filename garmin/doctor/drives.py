"""The steps for a unit that appears as a drive, and what to say of one that should and does not."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from ..drive.adding import check_room
from ..drive.content import read_file
from ..drive.mounted import Drive, open_drive
from ..errors import FileError, GarminError
from ..messages import Message
from ..messages.words import counted, listed
from ..storage import reporting
from .finding import Finding

MTP = (
    "Many units since about 2020 offer their files only by MTP, which gives no drive letter on Windows and no volume "
    "on macOS. Look for Setup > System > USB Mode on the unit, and choose Mass Storage or Garmin. If it has none: on "
    "Linux, open the unit in the file manager and name the folder that this mounts under /run/user; elsewhere, copy "
    "its Garmin folder to the computer with Explorer or an MTP program, and name the copy as the port."
)
KEEPS_FILES = (
    "It answers, but keeps its data in files. Let it switch to mass storage, wait until its drive is mounted, and then "
    f"leave out the port or name that folder. {MTP}"
)


def examine_drive(folder: Path) -> Iterator[Finding]:
    try:
        drive = open_drive(folder)
    except GarminError as error:
        yield Finding("drive", False, Message(error, " ", MTP))
        return
    info = drive.info
    yield Finding("drive", True, f"its root is {drive.volume.root}")
    if drive.is_damaged:
        remedy = "Restart the unit, which writes it anew."
        yield Finding("identification", False, f"{drive.device_file} is damaged. {remedy}")
    source = f"product {info.product_id}" if drive.device_file else "it has no GarminDevice.xml, as on a memory card"
    yield Finding("identification", True, f"{info.model} ({source})")
    yield _files(drive)
    yield _room(drive)


def _files(drive: Drive) -> Finding:
    try:
        files = drive.data_files()
    except GarminError as error:
        return Finding("files", False, Message(error))
    faults = []
    for file in (file for file in files if file.role != "activities"):  # Years of those take minutes.
        try:
            with reporting(f"read {file.path}"):
                read_file(str(file.path), (drive.volume.root / file.path).read_bytes())
        except FileError as error:
            faults.append(error)
    if faults:
        remedy = " A damaged file can hang a unit as it starts. Make a backup, and then move that file off the drive."
        return Finding("files", False, Message(f"{len(faults)} of {len(files)} cannot be read. ", faults[0], remedy))
    return Finding("files", True, f"{counted(len(files), 'file')} with data")


def _room(drive: Drive) -> Finding:
    places = [place for role in ("saved", "courses", "workouts") if (place := drive.layout.input_for(role))]
    if not places:
        return Finding("uploads", True, "the unit takes none")
    try:
        check_room(drive, [place.folder / "new" for place in places], 1)
    except GarminError as error:
        return Finding("uploads", False, str(error).removeprefix("Nothing was sent: "))
    free = shutil.disk_usage(drive.volume.root).free // 2**20
    return Finding("uploads", True, f"{listed(drive.info.uploads)}; {free} MiB are free")
