"""The files of a mounted unit. Paths count from its root, match in any letter case, and never lead out of it."""

import logging
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ..storage import real

log = logging.getLogger(__name__)

DEVICE_FILE = "GarminDevice.xml"
_STRAYS = {"thumbs.db", "desktop.ini", "system volume information", "$recycle.bin", "lost.dir", "__macosx"}


def inner_path(text: str) -> PurePosixPath | None:
    """A path as a unit or an archive spells it, or None if it would leave the volume."""
    path = PurePosixPath(text.strip().replace("\\", "/"))
    return None if path.is_absolute() or ".." in path.parts or ":" in text or "\0" in text else path


def is_within(path: PurePosixPath, folder: PurePosixPath) -> bool:
    return f"{path}/".lower().startswith(f"{folder}/".lower())


def is_stray(name: str) -> bool:
    """What an operating system leaves on a drive. The hidden files of a unit are only its scratch."""
    return name.startswith(".") or name.lower() in _STRAYS


class Volume:
    def __init__(self, root: Path) -> None:
        self.root = root
        self._real_root = real(root)
        self._told: set[Path] = set()

    def find(self, path: PurePosixPath | str) -> list[PurePosixPath]:
        """The path as the disk spells it. A copy of a drive can have it in several spellings."""
        found = [PurePosixPath()]
        for part in PurePosixPath(path).parts:
            spellings = (folder / name for folder in found for name in self._names(folder))
            found = [one for one in spellings if one.name.lower() == part.lower() and self._stays_inside(one)]
        return found

    def place_for(self, path: PurePosixPath) -> Path | None:
        """Where a new file or folder belongs, below the folders that exist. None if a link leads out of the volume."""
        place = PurePosixPath()
        for part in path.parts:
            spellings = [name for name in self._names(place) if name.lower() == part.lower()]
            place /= part if part in spellings or not spellings else spellings[0]
            if not self._stays_inside(place):
                return None
        return self.root / place

    def files(self, folder: PurePosixPath, *, deep: bool = True) -> Iterator[PurePosixPath]:
        """The ordinary files in a folder, in the order of their names and without strays. Raises OSError."""
        seen: set[Path] = set()
        for spelling in self.find(folder):
            if (self.root / spelling).is_dir():
                yield from self._files(spelling, deep, seen)

    def _files(self, folder: PurePosixPath, deep: bool, seen: set[Path]) -> Iterator[PurePosixPath]:
        if (place := real(self.root / folder)) in seen:  # Links can form a loop.
            return
        seen.add(place)
        with os.scandir(place) as listing:
            entries = sorted((entry for entry in listing if not is_stray(entry.name)), key=lambda entry: entry.name)
        for entry in entries:
            path = folder / entry.name
            if entry.is_file(follow_symlinks=False):
                yield path
            elif self._stays_inside(path):
                if (self.root / path).is_file():
                    yield path
                elif deep and (self.root / path).is_dir():
                    yield from self._files(path, deep, seen)

    def _names(self, folder: PurePosixPath) -> list[str]:
        with suppress(OSError):
            return sorted(entry.name for entry in (self.root / folder).iterdir())
        return []

    def _stays_inside(self, path: PurePosixPath) -> bool:
        if real(place := self.root / path).is_relative_to(self._real_root):
            return True
        if place not in self._told:
            self._told.add(place)
            log.warning("%s is a link that leads out of the drive, so it is not followed.", place)
        return False


def find_device_file(volume: Volume) -> PurePosixPath | None:
    """Later car units keep it in a hidden folder."""
    with suppress(OSError):
        found = (path for folder in ("Garmin", ".System") for path in volume.find(f"{folder}/{DEVICE_FILE}"))
        return next((path for path in found if (volume.root / path).is_file()), None)
    return None
