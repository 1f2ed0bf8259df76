"""All that the server holds while it runs. Every tab shows the same workspace."""

import asyncio
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..terminal.console import warn
from .backups import Backups
from .jobs import Job, Jobs
from .sources import Sources
from .tiles import BaseMap
from .units import Units

_WATCHED_FOR = 15  # Seconds. An open page asks for the state far more often.


class Workspace:
    def __init__(self, port: str | None, backup_folder: Path | None, base_map: BaseMap) -> None:
        self.base_map = base_map
        self.units, self.sources, self.backups, self.jobs = Units(port), Sources(), Backups(backup_folder), Jobs()
        self._last_asked = time.monotonic()
        self._first_files: asyncio.Task[None] | None = None

    async def start(self, files: Sequence[Path]) -> None:
        self._first_files = asyncio.create_task(self._open(files))
        await self.jobs.start(self.search())

    async def stop(self) -> None:
        if self._first_files:
            self._first_files.cancel()
        if (job := self.jobs.running) and not job.cancellable:
            with suppress(OSError):  # The terminal may be gone.
                warn(f"{job.title} is not finished. The page stops as soon as it is.")
        await self.jobs.stop()

    @property
    def is_watched(self) -> bool:
        return time.monotonic() - self._last_asked < _WATCHED_FOR

    def state(self) -> dict[str, Any]:
        self._last_asked = time.monotonic()
        sources = self.sources
        return {
            "units": self.units.as_dict(),
            "download": sources.unit and sources.unit.as_dict(),
            "files": [source.as_dict() for source in sources.files],
            "opening": list(sources.opening),
            "jobs": [job.as_dict() for job in self.jobs.recent],
        }

    def search(self, settings: dict[str, Any] | None = None) -> Job:
        async def work(job: Job) -> None:
            if settings is not None:
                self.units.settings = settings
            try:
                await self.units.search()
            finally:
                self._set_foreign_download_aside()

        return Job("search", "Looking for units", work, gives_way=True)

    def choose(self, port: str) -> Job:
        async def work(job: Job) -> None:
            await self.units.choose(port)
            self._set_foreign_download_aside()

        self.units.check_offered(port)
        return Job("choose", "Connecting", work)

    def _set_foreign_download_aside(self) -> None:
        """The list of the unit must not show what was downloaded from another."""
        unit, download = self.units.chosen, self.sources.unit
        if unit and download and (unit.port, unit.info.model) != (download.port, download.name):
            self.sources.set_download_aside()

    async def _open(self, files: Sequence[Path]) -> None:
        for path in files:
            await self.sources.open(path.name, path, {})
