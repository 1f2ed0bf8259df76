"""Simulated units that appear as a drive: folders that take in new files when the unit starts, as real ones do."""

import weakref
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, cast

from ... import storage
from ...errors import PortError, PortNotFoundError
from ...messages.words import listed
from ...model import Collection
from ...ports.base import Port
from ...ports.folder import FolderPort
from ..options import Options

_MODULES = {"etrex32x": "handheld", "forerunner935": "watch"}  # Named, not imported: they need the writers of files.
DRIVE_MODELS = tuple(_MODULES)
_OPTIONS = ("empty", "load", "points", "waypoints", "unit_id")
_UNIT_ID = 3_900_000_000


class _Model(Protocol):
    MODEL: str
    PRODUCT_ID: int

    def sample(self, options: Options) -> Collection: ...
    def stock(self, root: Path, data: Collection) -> None: ...
    def start(self, root: Path, unit_id: int) -> None: ...


class DriveSimulator:
    """A unit in a temporary folder, or in `folder`, where it stays for later runs. Its `folder` can be used as a port.

    The options are `empty`, `load`, `points`, `waypoints` and `unit_id`, as in a sim:// URL.
    Raises PortError for a wrong model or option, and for a folder that holds anything else.
    """

    def __init__(self, model: str, folder: storage.FilePath | None = None, **options: Any) -> None:
        if model.lower() not in _MODULES:
            raise PortNotFoundError(f"There is no simulated drive {model!r}. Choose {listed(_MODULES, 'or')}.")
        if unknown := sorted(options.keys() - set(_OPTIONS)):
            raise PortError(f"A simulated drive has no option {unknown[0]!r}. It has {listed(['folder', *_OPTIONS])}.")
        self._model = cast(_Model, import_module(f".{_MODULES[model.lower()]}", __name__))
        chosen = Options.checked(options)
        self._unit_id = chosen.unit_id or _UNIT_ID + self._model.PRODUCT_ID
        self.folder = Path(folder) if folder else self._temporary_folder()
        storage.make_folder(self.folder)
        if not any(self.folder.iterdir()):
            self._model.stock(self.folder, self._first_data(chosen))
        else:
            self._unit_id = chosen.unit_id or self._earlier_id()
        self.restart()

    def __repr__(self) -> str:
        return f"<DriveSimulator {self._model.MODEL} in {self.folder}>"

    def restart(self) -> None:
        """Unplug the unit and switch it on: it takes in the new files, and writes its device file anew.

        Raises FileError if its folder cannot be written.
        """
        self._model.start(self.folder, self._unit_id)

    def port(self, name: str = "sim://") -> Port:
        """Return a port for `garmin.connect`, after a `restart`. Raises what that does."""
        self.restart()
        return _Port(name, self)

    def contents(self) -> Collection:
        """Return what the unit holds after a `restart`. Raises what that does."""
        from ...device import connect

        with connect(self.port()) as gps:
            return gps.get()

    def _temporary_folder(self) -> Path:
        held = ExitStack()
        weakref.finalize(self, held.close)
        return held.enter_context(storage.scratch_folder())

    def _first_data(self, options: Options) -> Collection:
        if options.load is None:
            return Collection() if options.empty else self._model.sample(options)
        from ...files import read

        return options.load if isinstance(options.load, Collection) else read(options.load)

    def _earlier_id(self) -> int:
        """A start renames and rewrites files, which must never happen to those of a real unit."""
        from .files import simulated_id

        if (unit_id := simulated_id(self.folder, self._model.PRODUCT_ID)) is None:
            raise PortError(f"{self.folder} is not empty, and is no simulated unit of this model. Name a new folder.")
        return unit_id


class _Port(FolderPort):
    def __init__(self, name: str, unit: DriveSimulator) -> None:
        super().__init__(name, unit.folder)
        self._unit = unit  # Its temporary folder lasts as long as it does.
