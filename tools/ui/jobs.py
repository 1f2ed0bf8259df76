"""Long work with the unit: one job at a time. A job belongs to no request, so it outlasts a reload of the page."""

import asyncio
import secrets
import time
from collections import deque
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from garmin import DataError, LinkError, PortBusyError, PortError

from .wording import Sentence, collecting, problem

_JOBS_REMEMBERED = 20
_SECONDS_BEFORE_ESTIMATE = 1.0


class Progress:
    """A `progress=` callback. A unit tells the length of a list only as it starts, so the time left is that list's."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._label, self._done, self._total = "", 0, 0
        self._start_time, self._start_count = 0.0, 0

    def __call__(self, label: str, done: int, total: int | None) -> None:
        if label != self._label or done < self._done:
            self._start_time, self._start_count = self._clock(), done
        self._label, self._done, self._total = label, done, total or 0

    def as_dict(self) -> dict[str, Any]:
        elapsed, moved = self._clock() - self._start_time, self._done - self._start_count
        can_tell = moved and self._total and elapsed >= _SECONDS_BEFORE_ESTIMATE
        seconds_left = (self._total - self._done) * elapsed / moved if can_tell else None
        return {"label": self._label, "done": self._done, "total": self._total, "seconds_left": seconds_left}


@dataclass
class Job:
    kind: str
    title: str
    work: Callable[["Job"], Awaitable[None]]
    cancellable: bool = True
    gives_way: bool = False  # Any other job may end it.

    state: Literal["running", "done", "failed", "cancelled"] = "running"
    progress: Progress = field(default_factory=Progress)
    notices: list[Sentence] = field(default_factory=list)
    result: dict[str, Any] | None = None
    problem: Sentence | None = None
    lost_unit: bool = False  # The problem is with the port or the line.
    real_run: "Job | None" = None  # Of a dry run: the job that confirming it starts.
    id: str = field(default_factory=lambda: secrets.token_hex(6))

    async def run(self) -> None:
        try:
            with collecting(self.notices):
                await self.work(self)
            self.state = "done"
        except Exception as error:
            self.state, self.problem = "failed", problem(error)
            self.lost_unit = isinstance(error, PortError | LinkError)

    def as_dict(self) -> dict[str, Any]:
        shown = ("id", "kind", "title", "cancellable", "gives_way", "state", "result", "problem", "lost_unit")
        own = {name: getattr(self, name) for name in shown}
        return own | {"notices": self.notices, "progress": self.progress.as_dict(), "confirmable": bool(self.real_run)}


class Jobs:
    def __init__(self) -> None:
        self.recent: deque[Job] = deque(maxlen=_JOBS_REMEMBERED)
        self._task: asyncio.Task[None] | None = None
        self._starting = asyncio.Lock()

    @property
    def running(self) -> Job | None:
        return next((job for job in self.recent if job.state == "running"), None)

    def find(self, job_id: str) -> Job:
        for job in self.recent:
            if job.id == job_id:
                return job
        raise DataError("That was too long ago. Please start again.")

    async def start(self, job: Job) -> Job:
        async with self._starting:
            if (running := self.running) and not running.gives_way:
                raise PortBusyError(f"The unit is busy: {running.title.lower()}. Wait for that, or cancel it.")
            await self.stop()
            self.recent.append(job)
            self._task = asyncio.create_task(job.run())
            self._task.add_done_callback(lambda task: _mark_if_cancelled(job))
        return job

    def cancel(self, job: Job) -> None:
        if self._task and job is self.running and job.cancellable and not self._task.cancelling():
            self._task.cancel()

    async def stop(self) -> None:
        """Cancel what may be cancelled, and wait until the port is free."""
        if self._task and (job := self.running):
            self.cancel(job)
            await asyncio.wait([self._task])


def _mark_if_cancelled(job: Job) -> None:
    if job.state == "running":
        job.state = "cancelled"
