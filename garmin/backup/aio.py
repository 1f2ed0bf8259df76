"""The asyncio face of `garmin.backup`: the same calls, awaited, with the work on files in a thread.

A backup that is cancelled leaves no file.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import ExitStack, asynccontextmanager
from functools import partial
from typing import Any, TypeVar, Unpack

from ..aio import Device, connect, to_the_end
from ..device.connection import FilePath, port_name
from ..edit.differences import Change
from ..errors import GarminError
from ..formats import DateOrder, Place
from ..messages import Message
from ..model import Collection
from ..protocols.session import Progress
from . import calls
from .archive.records import Archive
from .calls import LinkOptions, PortProgress, port_names, read_unit
from .comparing.diff import diff as changes_between
from .comparing.verifying import checked, verify_unit
from .folder import latest
from .folder.destination import Destination
from .folder.latest import Entry, candidates, open_latest
from .port_lock import locked
from .restoring import restore_unit
from .restoring.planning import RestoreOptions
from .results import Outcome, Restoration, Verification

__all__ = ["diff", "list_folder", "make", "make_all", "open", "restore", "verify"]

T = TypeVar("T")


async def make(
    unit: Device | FilePath | None,
    output: FilePath,
    *,
    keep: int | None = None,
    name: str | None = None,
    maps: bool = False,
    progress: Progress | None = None,
    **link: Unpack[LinkOptions],
) -> Outcome:
    return await _make(unit, await _in_thread(Destination, output, keep, name), maps, progress, link)


async def make_all(
    ports: Iterable[FilePath],
    folder: FilePath,
    *,
    keep: int | None = None,
    maps: bool = False,
    progress: PortProgress | None = None,
    **link: Unpack[LinkOptions],
) -> list[Outcome]:
    names, destination = port_names(ports, link), await _in_thread(Destination, folder, keep, None, several=True)

    async def make_one(port: str) -> Outcome:
        try:
            return await _make(port, destination, maps, partial(progress, port) if progress else None, link)
        except GarminError as error:
            return Outcome(port, error=Message(error))

    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(make_one(port)) for port in names]
    return [task.result() for task in tasks]


async def open(source: Place | Archive) -> Archive:
    return await _in_thread(open_latest, source)


async def list_folder(folder: FilePath) -> list[Entry]:
    return await _in_thread(latest.list_folder, folder)


async def verify(
    archive: Place | Archive,
    unit: Device | FilePath | None = None,
    *,
    maps: bool = False,
    progress: Progress | None = None,
    **link: Unpack[LinkOptions],
) -> Verification:
    if unit is None:
        return checked(await open(archive))
    choices = await _in_thread(candidates, archive)
    async with _connected(unit, link) as gps:
        return await gps.run(verify_unit(gps, choices, maps, progress))


async def restore(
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
    options = RestoreOptions(only=only, almanac=almanac, maps=maps, overwrite=overwrite, dry_run=dry_run)
    choices = await _in_thread(candidates, archive, before_loss=True)
    async with _connected(unit, link) as gps:
        return await gps.run(restore_unit(gps, choices, options, save_in, progress))


async def diff(
    old: Place | Archive | Collection,
    new: Place | Archive | Collection,
    *only: str,
    format: str | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    competitor: str | None = None,
    crs: str | None = None,
    recover: bool = False,
) -> list[Change]:
    reading = {"encoding": encoding, "date_order": date_order, "competitor": competitor, "crs": crs, "recover": recover}
    return await _in_thread(changes_between, old, new, *only, format=format, **reading)


# The calls are the same on both faces, so they are described once.
make.__doc__, make_all.__doc__ = calls.make.__doc__, calls.make_all.__doc__
verify.__doc__, restore.__doc__, diff.__doc__ = calls.verify.__doc__, calls.restore.__doc__, changes_between.__doc__
open.__doc__, list_folder.__doc__ = open_latest.__doc__, latest.list_folder.__doc__


async def _make(
    unit: Device | FilePath | None, destination: Destination, maps: bool, progress: Progress | None, link: LinkOptions
) -> Outcome:
    async with _connected(unit, link) as gps:
        archive = await gps.run(read_unit(gps, maps, progress))
        return await _in_thread(destination.store, archive)


@asynccontextmanager
async def _connected(unit: Device | FilePath | None, link: LinkOptions) -> AsyncIterator[Device]:
    if isinstance(unit, Device):
        yield unit
        return
    with ExitStack() as held:
        port = await _in_thread(port_name, unit)
        await _in_thread(held.enter_context, locked(port))
        async with connect(port, **link) as gps:
            yield gps


async def _in_thread(work: Callable[..., T], *arguments: Any, **keywords: Any) -> T:
    """A thread cannot be cancelled, so it is waited for: no file changes after the call has ended."""
    return await to_the_end(asyncio.to_thread(work, *arguments, **keywords))
