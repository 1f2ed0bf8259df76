"""The blocking calls. Each takes a connected Device, or a port that it locks and opens for itself."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Literal, TypeAlias, TypedDict, Unpack

from ..device import Device, connect
from ..device.base import BaseDevice
from ..device.connection import FilePath, port_name
from ..errors import DataError, GarminError
from ..formats import Place
from ..link.exchange import Exchange
from ..messages import Message
from ..protocols.session import Progress
from ..protocols.unit.info import unsupported
from .archive.files import DriveArchive
from .archive.records import Archive
from .capture import capture
from .comparing.verifying import checked, verify_unit
from .folder.destination import Destination
from .folder.latest import candidates, open_latest
from .port_lock import locked
from .restoring import restore_unit
from .restoring.planning import RestoreOptions
from .results import Outcome, Restoration, Verification

PortProgress: TypeAlias = Callable[[str, str, int, int], object]
"""Like a `progress` callback, with the port in front."""


class LinkOptions(TypedDict, total=False):
    """Those of `garmin.connect`. They apply where a port is given."""

    baud: int | Literal["auto"]
    encoding: str | None
    rollover: int | Literal["auto", "off"]
    record: FilePath | None


def make(
    unit: Device | FilePath | None,
    output: FilePath,
    *,
    keep: int | None = None,
    name: str | None = None,
    maps: bool = False,
    progress: Progress | None = None,
    **link: Unpack[LinkOptions],
) -> Outcome:
    """Back a unit up into a file or a folder, and return the Outcome. A unit that fails midway gives a partial archive.

    In a folder, an unchanged unit adds no archive, `keep` prunes all but that many of the unit's own, and `name` tells
    apart units that have no id. `maps` includes the maps.

    Raises what `garmin.connect` does, FileError if the output cannot be written, UnsupportedError if the unit has no
    data to give on this connection, and TransferError if none arrived.
    """
    return _make(unit, Destination(output, keep, name), maps, progress, link)


def make_all(
    ports: Iterable[FilePath],
    folder: FilePath,
    *,
    keep: int | None = None,
    maps: bool = False,
    progress: PortProgress | None = None,
    **link: Unpack[LinkOptions],
) -> list[Outcome]:
    """Back several units up at once, as `make` does, and return an Outcome for each.

    A unit that fails has the reason in its `error`, and the others go on. Raises FileError for an unusable folder.
    """
    names, destination = port_names(ports, link), Destination(folder, keep, None, several=True)
    stopping, one_at_a_time = threading.Event(), threading.Lock()

    def make_one(port: str) -> Outcome:
        def report(label: str, done: int, total: int) -> None:
            if stopping.is_set():
                raise KeyboardInterrupt  # Ctrl-C reaches only the main thread.
            if progress:
                with one_at_a_time:
                    progress(port, label, done, total)

        try:
            return _make(port, destination, maps, report, link)
        except GarminError as error:
            return Outcome(port, error=Message(error))

    with ThreadPoolExecutor(max(1, len(names))) as pool:
        try:
            return list(pool.map(make_one, names))
        except KeyboardInterrupt:
            stopping.set()
            raise


def verify(
    archive: Place | Archive,
    unit: Device | FilePath | None = None,
    *,
    maps: bool = False,
    progress: Progress | None = None,
    **link: Unpack[LinkOptions],
) -> Verification:
    """Check an archive, or the latest sound one in a folder. Given a unit, also compare the two.

    Returns the Verification. Raises ArchiveError if the archive is not sound, and TransferError, or what
    `garmin.connect` does, if the unit cannot be read.
    """
    if unit is None:
        return checked(open_latest(archive))
    choices = candidates(archive)
    with connected(unit, link) as gps:
        return gps.run(verify_unit(gps, choices, maps, progress))


def restore(
    archive: Place | Archive,
    unit: Device | FilePath | None,
    *only: str,
    almanac: bool = False,
    maps: bool = False,
    overwrite: bool = False,
    dry_run: bool = False,
    save_in: FilePath | None = None,
    progress: Progress | None = None,
    **link: Unpack[LinkOptions],
) -> Restoration:
    """Give a unit what it lacks of an archive, or of these kinds in it, and read it back. Returns the Restoration.

    What the unit holds is first saved beside the archive, or in the folder `save_in`. `maps` erases the unit's map,
    except on a drive, which only ever gains files.
    Of a folder, the unit's latest sound archive from before a loss is taken.

    Raises UploadError if the restore stops midway. Before anything is changed, it raises ArchiveError if the archive is
    not sound, and FileError or TransferError if what the unit holds cannot be saved, or what `Device.put` does.
    """
    options = RestoreOptions(only=only, almanac=almanac, maps=maps, overwrite=overwrite, dry_run=dry_run)
    choices = candidates(archive, before_loss=True)
    with connected(unit, link) as gps:
        return gps.run(restore_unit(gps, choices, options, save_in, progress))


def port_names(ports: Iterable[FilePath], link: LinkOptions) -> list[str]:
    """Each port once."""
    names = list(dict.fromkeys(os.fspath(port) for port in ports))
    if link.get("record") and len(names) > 1:
        raise DataError("A recording holds one conversation, so it takes one port.")
    return names


def read_unit(
    gps: BaseDevice, maps: bool, progress: Progress | None, on_interrupt: Callable[[Archive], object] | None = None
) -> Exchange[Archive]:
    if gps.info.keeps_files:  # A backup of the almanac alone would pass for a backup of the unit.
        raise unsupported(gps.info, f"The {gps.info.model} has no stored data to back up over this connection")
    return capture(gps, maps, progress, on_interrupt)


def _make(
    unit: Device | FilePath | None, destination: Destination, maps: bool, progress: Progress | None, link: LinkOptions
) -> Outcome:
    with connected(unit, link) as gps:
        arrived: list[Archive] = []  # After Ctrl-C, it gets a partial archive.
        try:
            archive = gps.run(read_unit(gps, maps, progress, arrived.append))
        finally:
            if arrived:
                destination.store_interrupted(arrived[0])
        if isinstance(archive, DriveArchive):
            archive.files.progress = progress
        return destination.store(archive)


@contextmanager
def connected(unit: Device | FilePath | None, link: LinkOptions) -> Iterator[Device]:
    """The unit, if it is connected already. Otherwise its port is locked and opened."""
    if isinstance(unit, Device):
        yield unit
        return
    port = port_name(unit)
    with locked(port), connect(port, **link) as gps:
        yield gps
