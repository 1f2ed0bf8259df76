"""The requests for jobs that talk to the unit. What changes it is a dry run first, and is done only once confirmed."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import aclosing
from typing import Any

import garmin
from garmin import Collection, UploadError
from garmin.formats import to_plain

from ..rescue import save_rescued
from .endpoints import Call
from .jobs import Job
from .sources import Source
from .units import Unit
from .wording import report, sentence
from .workspace import Workspace


async def download(call: Call) -> Job:
    workspace, unit = call.workspace, call.workspace.units.require()

    async def work(job: Job) -> None:
        def keep(data: Collection, *, whole: bool = False) -> None:
            if data or whole:
                source = Source(unit.info.model, data, job.notices, port=unit.port, partial=not whole)
                workspace.sources.add_download(source)
                job.result = {"summary": data.summary()}

        async with workspace.units.connected(unit) as gps:
            kinds = [kind for kind in gps.info.downloads if kind != "almanac"]  # That is slow, and not the owner's.
            keep(await gps.get(*kinds, progress=job.progress, on_partial=keep), whole=True)

    return Job("download", "Downloading", work)


async def live(call: Call) -> Job:
    workspace, unit = call.workspace, call.workspace.units.require()

    async def work(job: Job) -> None:
        async with workspace.units.connected(unit) as gps, aclosing(gps.live()) as fixes:
            async for fix in fixes:
                job.result = {name: to_plain(getattr(fix, name)) for name in ("position", "altitude", "speed")}
                if not workspace.is_watched:
                    break

    return Job("live", "Following the position", work, gives_way=True)


async def back_up(call: Call) -> Job:
    workspace, unit = call.workspace, call.workspace.units.require()

    async def work(job: Job) -> None:
        async with workspace.units.connected(unit) as gps:
            outcome = await garmin.backup.aio.make(gps, workspace.backups.as_output, progress=job.progress)
            job.notices += map(sentence, outcome.notices)
            job.result = {"status": outcome.status, "summary": outcome.archive and outcome.archive.summary()}

    return Job("backup", "Backing up", work)


async def send(call: Call) -> Job:
    data = await call.selection()
    only, keywords = _split_kinds(await call.options("put"))
    workspace, unit = call.workspace, call.workspace.units.require()

    async def work(job: Job, *, dry_run: bool) -> None:
        async with workspace.units.connected(unit) as gps:
            try:
                result = await gps.put(data, *only, dry_run=dry_run, progress=job.progress, **keywords)
            except UploadError as error:
                if error.partial:
                    await _rescue(workspace, job, error.partial)
                raise
        job.result = report(result, result.summary())

    return _with_dry_run(workspace, unit, "send", "Sending", work)


async def restore(call: Call) -> Job:
    archive = await asyncio.to_thread(call.workspace.backups.path_of, call.path["name"])
    only, keywords = _split_kinds(await call.options("restore"))
    workspace, unit = call.workspace, call.workspace.units.require()

    async def work(job: Job, *, dry_run: bool) -> None:
        async with workspace.units.connected(unit) as gps:
            result = await garmin.backup.aio.restore(
                archive, gps, *only, dry_run=dry_run, progress=job.progress, **keywords
            )
        if result.converted:
            job.notices.append(sentence("The backup is of another model, so its data is converted."))
        if result.saved:
            job.notices.append(sentence("What the unit held before has been added to the backups."))
        job.result = report(result.report, result.summary())
        job.result["sends"] |= bool(result.icons or result.files)

    return _with_dry_run(workspace, unit, "restore", "Restoring", work)


def _with_dry_run(workspace: Workspace, unit: Unit, kind: str, title: str, work: Callable[..., Awaitable[None]]) -> Job:
    async def dry_run(job: Job) -> None:
        await work(job, dry_run=True)
        if job.result and job.result["sends"]:
            # Not cancellable: a unit that replaces a whole set would be left with a part of it.
            job.real_run = Job(kind, title, real_run, cancellable=False)

    async def real_run(job: Job) -> None:
        if (listed := workspace.sources.unit) and listed.port == unit.port:
            listed.outdated = True
        await work(job, dry_run=False)

    return Job(f"{kind}-check", "Comparing with the unit", dry_run)


async def _rescue(workspace: Workspace, job: Job, lost: Collection) -> None:
    workspace.sources.files.append(Source("Rescued from the unit", lost))
    risk = f"The unit may have lost its own {lost.summary()}. They are now among your files: send them back."
    job.notices.append(sentence(risk))
    path = await asyncio.to_thread(save_rescued, lost)
    job.notices.append(sentence(f"They are also in {path.resolve()}."))


def _split_kinds(options: dict[str, Any]) -> tuple[list[str], dict[str, Any]]:
    """The library takes the kinds as positional arguments."""
    keywords = {name: value for name, value in options.items() if name != "only"}
    kinds = [options["only"]] if "only" in options else []
    return kinds, keywords
