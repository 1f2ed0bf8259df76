"""A connected unit under asyncio: all that `garmin.Device` offers, awaited.

async with garmin.aio.connect("/dev/ttyUSB0") as gps:
    waypoints = await gps.get_waypoints()
"""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable, Generator, Iterable
from datetime import datetime
from functools import partial
from typing import Any, Literal, Self, TypeVar, Unpack

from .device import blocking
from .device.base import BaseDevice, PutOptions, collection_of
from .device.connection import Connection, FilePath
from .device.lazy import custom_icons, download, live, maps, receiver, screen
from .link.exchange import Exchange, run_async
from .model import (
    Activity,
    AlmanacEntry,
    Collection,
    ColorChange,
    Course,
    CourseLimits,
    Fix,
    Flight,
    Icon,
    IconSlot,
    Image,
    Lap,
    MapCapacity,
    MapSet,
    Position,
    Profile,
    Route,
    Track,
    Waypoint,
    Workout,
    WorkoutLimits,
)
from .ports.aio import AsyncPort, for_asyncio
from .ports.base import Port
from .protocols.session import Progress, Session, Settings
from .upload.report import Report

__all__ = ["Device", "connect"]

T = TypeVar("T")


class Device(BaseDevice):
    """As `garmin.Device`. Calls from several tasks take turns; a cancelled one aborts its transfer first."""

    def __init__(self, connection: Connection, port: AsyncPort, session: Session | None) -> None:
        super().__init__(connection, session)
        self._port = port
        self._lock = asyncio.Lock()

    async def get(
        self,
        *kinds: str,
        since: datetime | None = None,
        progress: Progress | None = None,
        on_partial: Callable[[Collection], object] | None = None,
    ) -> Collection:
        return await self.run(self._download(kinds, since, progress, on_partial))

    async def get_waypoints(self, *, progress: Progress | None = None) -> list[Waypoint]:
        return (await self.get("waypoints", progress=progress)).waypoints

    async def get_routes(self, *, progress: Progress | None = None) -> list[Route]:
        return (await self.get("routes", progress=progress)).routes

    async def get_tracks(self, *, progress: Progress | None = None) -> list[Track]:
        return (await self.get("tracks", progress=progress)).tracks

    async def get_proximity(self, *, progress: Progress | None = None) -> list[Waypoint]:
        return (await self.get("proximity", progress=progress)).proximity

    async def get_categories(self, *, progress: Progress | None = None) -> list[str]:
        return (await self.get("categories", progress=progress)).categories

    async def get_almanac(self, *, progress: Progress | None = None) -> list[AlmanacEntry]:
        return (await self.get("almanac", progress=progress)).almanac

    async def get_flights(self, *, progress: Progress | None = None) -> list[Flight]:
        return (await self.get("flights", progress=progress)).flights

    async def get_laps(self, *, progress: Progress | None = None) -> list[Lap]:
        return (await self.get("laps", progress=progress)).laps

    async def get_activities(
        self, *, since: datetime | None = None, progress: Progress | None = None
    ) -> list[Activity]:
        return (await self.get("activities", since=since, progress=progress)).activities

    async def get_workouts(self, *, progress: Progress | None = None) -> list[Workout]:
        return (await self.get("workouts", progress=progress)).workouts

    async def get_courses(self, *, progress: Progress | None = None) -> list[Course]:
        return (await self.get("courses", progress=progress)).courses

    async def get_profile(self, *, progress: Progress | None = None) -> Profile | None:
        return (await self.get("profile", progress=progress)).profile

    async def get_workout_limits(self) -> WorkoutLimits:
        return await self.run(download.get_workout_limits(self.session))

    async def get_course_limits(self) -> CourseLimits:
        return await self.run(download.get_course_limits(self.session))

    async def put(self, data: Collection, *only: str, **options: Unpack[PutOptions]) -> Report:
        return await self.run(self._upload(data, only, options))

    async def put_waypoints(self, waypoints: Iterable[Waypoint], **options: Unpack[PutOptions]) -> Report:
        return await self.put(Collection(waypoints=list(waypoints)), "waypoints", **options)

    async def put_routes(self, routes: Iterable[Route], **options: Unpack[PutOptions]) -> Report:
        return await self.put(Collection(routes=list(routes)), "routes", **options)

    async def put_tracks(self, tracks: Iterable[Track], **options: Unpack[PutOptions]) -> Report:
        return await self.put(Collection(tracks=list(tracks)), "tracks", **options)

    async def put_proximity(self, proximity: Iterable[Waypoint], **options: Unpack[PutOptions]) -> Report:
        return await self.put(Collection(proximity=list(proximity)), "proximity", **options)

    async def put_categories(self, categories: Iterable[str], **options: Unpack[PutOptions]) -> Report:
        return await self.put(Collection(categories=list(categories)), "categories", **options)

    async def put_almanac(self, almanac: Iterable[AlmanacEntry], **options: Unpack[PutOptions]) -> Report:
        return await self.put(Collection(almanac=list(almanac)), "almanac", **options)

    async def put_workouts(self, workouts: Iterable[Workout], **options: Unpack[PutOptions]) -> Report:
        return await self.put(Collection(workouts=list(workouts)), "workouts", **options)

    async def put_courses(self, courses: Iterable[Course | Route | Track], **options: Unpack[PutOptions]) -> Report:
        options["as_course"] = True
        return await self.put(collection_of(courses), "courses", **options)

    async def put_profile(self, profile: Profile, **options: Unpack[PutOptions]) -> Report:
        return await self.put(Collection(profile=profile), "profile", **options)

    async def get_clock(self) -> datetime:
        return await self.run(receiver.get_clock(self.session))

    async def set_clock(self, time: datetime | None = None) -> None:
        await self.run(receiver.set_clock(self.session, time))

    async def get_position(self) -> Position:
        return await self.run(receiver.get_position(self.session))

    async def set_position(self, position: Position) -> None:
        await self.run(receiver.set_position(self.session, position))

    async def get_unit_id(self) -> int | None:
        return await self.run(self._unit_id())

    async def power_off(self) -> None:
        await self.run(receiver.power_off(self.session))

    async def get_screenshot(self, *, progress: Progress | None = None, mirror: bool = False) -> Image:
        return await self.run(screen.get_screenshot(self.session, progress=progress, mirror=mirror))

    async def list_icons(self) -> list[IconSlot]:
        return await self.run(custom_icons.list_icons(self.session))

    async def get_icons(
        self, numbers: Iterable[int] | None = None, *, progress: Progress | None = None, mirror: bool = False
    ) -> list[Icon]:
        return await self.run(custom_icons.get_icons(self.session, numbers, progress=progress, mirror=mirror))

    async def put_icons(
        self, icons: Iterable[Icon], *, dry_run: bool = False, progress: Progress | None = None, mirror: bool = False
    ) -> list[ColorChange]:
        return await self.run(
            custom_icons.put_icons(self.session, icons, dry_run=dry_run, progress=progress, mirror=mirror)
        )

    async def get_map_capacity(self) -> MapCapacity:
        return await self.run(maps.get_map_capacity(self.session))

    async def get_installed_maps(self) -> MapSet | None:
        return await self.run(maps.get_installed_maps(self.session))

    async def get_map(self, *, progress: Progress | None = None) -> bytes | None:
        return await self.run(maps.get_map(self.session, progress=progress))

    async def put_map(
        self,
        data: bytes,
        *,
        unlock_key: str | None = None,
        verify: bool = True,
        dry_run: bool = False,
        progress: Progress | None = None,
    ) -> bool:
        upload = maps.put_map(
            self.session, data, unlock_key=unlock_key, verify=verify, dry_run=dry_run, progress=progress
        )
        return await self.run(upload)

    async def erase_map(self) -> None:
        await self.run(maps.erase_map(self.session))

    async def live(self) -> AsyncGenerator[Fix, None]:
        stream = live.Stream(self.session)
        try:
            while True:
                yield await self.run(stream.next_fix())
        finally:
            await to_the_end(self._if_open(self.session.end_stream()))

    async def close(self) -> None:
        await to_the_end(self._close())

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def run(self, exchange: Exchange[T]) -> T:
        async with self._lock:
            self._check_usable()
            try:
                return await run_async(exchange, self._port)
            except BaseException:
                await to_the_end(run_async(self._recover(), self._port))
                raise

    async def _if_open(self, exchange: Exchange[None]) -> None:
        async with self._lock:
            if self._open:
                await run_async(exchange, self._port)

    async def _close(self) -> None:
        async with self._lock:
            if self._open:
                self._open = False
                try:
                    await run_async(self._leave(), self._port)
                finally:
                    await _release(self._connection, self._port)


# The calls are the same as those that block, so they are described once.
for _name, _method in vars(Device).items():
    if not _name.startswith("_"):
        _method.__doc__ = getattr(blocking.Device, _name).__doc__


class _DrivePort(AsyncPort):
    """A thread cannot be cancelled, so each step on a drive is waited for: no file appears after a call has ended."""

    async def compute(self, work: Callable[[], T]) -> T:
        return await to_the_end(super().compute(work))


class _Connecting:
    """What `connect` returns: await it, or use it with `async with`."""

    def __init__(self, open_connection: Callable[[], Connection]) -> None:
        self._open_connection = open_connection

    def __repr__(self) -> str:
        return "<garmin.aio.connect(...): await it, or use it in `async with`>"

    def __await__(self) -> Generator[Any, None, Device]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> Device:
        opening = asyncio.ensure_future(asyncio.to_thread(self._open_connection))
        try:
            connection = await to_the_end(opening)
        except asyncio.CancelledError:
            if not opening.exception():
                await to_the_end(_release(opening.result(), AsyncPort(opening.result().port)))
            raise
        port = _DrivePort(connection.port) if connection.drive else for_asyncio(connection.port)
        try:
            self._device = Device(connection, port, await run_async(connection.start(), port))
        except BaseException:
            await to_the_end(_release(connection, port))
            raise
        return self._device

    async def __aexit__(self, *exception: object) -> None:
        await self._device.close()


def connect(
    port: FilePath | Port | None = None,
    *,
    baud: int | Literal["auto"] = "auto",
    encoding: str | None = None,
    rollover: int | Literal["auto", "off"] = "auto",
    record: FilePath | None = None,
) -> _Connecting:
    """Return a Device once awaited, or in `async with`. Takes and raises what `garmin.connect` does."""
    return _Connecting(partial(Connection, port, Settings(baud, encoding, rollover), record))


async def _release(connection: Connection, port: AsyncPort) -> None:
    await port.close()
    await asyncio.to_thread(connection.finish_recording)


async def to_the_end(clean_up: Awaitable[T]) -> T:
    """Wait for this brief work even if the task is cancelled meanwhile, and only then raise the cancellation."""
    task, cancellation = asyncio.ensure_future(clean_up), None
    while not task.done():
        try:
            await asyncio.wait([task])
        except asyncio.CancelledError as error:
            cancellation = error
    if cancellation:
        raise cancellation
    return task.result()
