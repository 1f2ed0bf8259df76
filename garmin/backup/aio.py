"""The asyncio face of `garmin.backup`: the same calls, awaited, with the work on files in a thread."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import ExitStack, asynccontextmanager
from functools import partial
from typing import Any, TypeVar, Unpack

from ..aio import Device, connect, to_the_end
from ..device.connection import FilePath, port_name
from ..edit.differences import Change
from ..errors import GarminError
from ..formats import Place
from ..messages import Message
from ..model import Collection
from ..protocols.session import Progress
from . import choosing, comparing, steps
from .archive import Archive
from .calls import LinkOptions, PortProgress, distinct
from .choosing import Entry, candidates, for_unit, open_latest
from .comparing import Verification
from .destination import Destination
from .drives.restoring import restore_drive
from .lock import locked
from .outcome import Outcome
from .planning import RestoreOptions
from .restoring import Restoration, Restore, SafetyCopy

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
    """As `garmin.backup.make`. One that is cancelled leaves no file."""
    return await _make(unit, await _aside(Destination, output, keep, name), maps, progress, link)


async def make_all(
    ports: Iterable[FilePath],
    folder: FilePath,
    *,
    keep: int | None = None,
    maps: bool = False,
    progress: PortProgress | None = None,
    **link: Unpack[LinkOptions],
) -> list[Outcome]:
    """As `garmin.backup.make_all`."""
    names, destination = distinct(ports, link), await _aside(partial(Destination, folder, keep, None, several=True))

    async def make_one(port: str) -> Outcome:
        try:
            return await _make(port, destination, maps, progress and partial(progress, port), link)
        except GarminError as error:
            return Outcome(port, error=Message(error))

    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(make_one(port)) for port in names]
    return [task.result() for task in tasks]


async def open(source: Place | Archive) -> Archive:
    """As `garmin.backup.open`."""
    return await _aside(open_latest, source)


async def list_folder(folder: FilePath) -> list[Entry]:
    """As `garmin.backup.list_folder`."""
    return await _aside(choosing.list_folder, folder)


async def verify(
    archive: Place | Archive,
    unit: Device | FilePath | None = None,
    *,
    maps: bool = False,
    progress: Progress | None = None,
    **link: Unpack[LinkOptions],
) -> Verification:
    """As `garmin.backup.verify`."""
    if unit is None:
        return comparing.checked(await open(archive))
    choices = await _aside(candidates, archive)
    async with _connected(unit, link) as gps:
        return await gps.run(steps.verify(gps, choices, maps, progress))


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
    """As `garmin.backup.restore`."""
    options = RestoreOptions(only=only, almanac=almanac, maps=maps, overwrite=overwrite, dry_run=dry_run)
    choices = await _aside(partial(candidates, archive, before_loss=True))
    async with _connected(unit, link) as gps:
        opened = await gps.run(for_unit(gps, choices))
        safety = await _aside(SafetyCopy, opened, options, save_in)
        if gps.drive:
            return await gps.run(restore_drive(opened, gps.drive, gps.port, options, safety, progress))
        job = Restore(opened, options, safety, progress)
        await gps.run(job.read_unit(gps.session, gps.port))
        await _aside(job.prepare)
        return await gps.run(job.send(gps.session))


async def diff(
    old: Place | Archive | Collection, new: Place | Archive | Collection, *only: str, **reading: Any
) -> list[Change]:
    """As `garmin.backup.diff`."""
    return await _aside(partial(comparing.diff, old, new, *only, **reading))


async def _make(
    unit: Device | FilePath | None, destination: Destination, maps: bool, progress: Progress | None, link: LinkOptions
) -> Outcome:
    async with _connected(unit, link) as gps:
        archive = await gps.run(steps.read_unit(gps, maps, progress))
        return await _aside(destination.take, archive)


@asynccontextmanager
async def _connected(unit: Device | FilePath | None, link: LinkOptions) -> AsyncIterator[Device]:
    if isinstance(unit, Device):
        yield unit
        return
    with ExitStack() as held:
        port = await _aside(port_name, unit)
        await _aside(held.enter_context, locked(port))
        async with connect(port, **link) as gps:
            yield gps


async def _aside(work: Callable[..., T], *arguments: Any) -> T:
    """A thread cannot be cancelled, so it is waited for: no file changes after the call has ended."""
    return await to_the_end(asyncio.to_thread(work, *arguments))
