"""The asyncio face of the protocols: all that `garmin.Device` offers, awaited.

async with garmin.aio.connect("/dev/ttyUSB0") as gps:
    waypoints = await gps.get_waypoints()
"""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable, Coroutine, Generator
from functools import partial, wraps
from typing import Any, Concatenate, Literal, ParamSpec, Self, TypeVar

from .connection import Connection, FilePath, closed
from .link.exchange import Exchange, run_async
from .model import Fix
from .ports.aio import AsyncPort, for_asyncio
from .ports.base import Port
from .protocols import basics, download, images, maps, screen
from .protocols.live import Stream
from .protocols.session import Session, Settings
from .upload import calls as uploads

__all__ = ["Device", "connect"]

P = ParamSpec("P")
T = TypeVar("T")


def _awaited(
    protocol: Callable[Concatenate[Session, P], Exchange[T]],
) -> Callable[Concatenate["Device", P], Coroutine[Any, Any, T]]:
    @wraps(protocol)
    async def method(device: "Device", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return await device._run(protocol(device._session, *args, **kwargs))

    return method


class Device:
    """A connected unit. Calls from several tasks take turns; a cancelled one aborts its transfer first."""

    def __init__(self, connection: Connection, port: AsyncPort, session: Session) -> None:
        self._connection, self._port, self._session, self._open = connection, port, session, True
        self._turn = asyncio.Lock()
        self.info = session.info
        self.port = connection.port.name

    @property
    def retries(self) -> int:
        """How many packets the line has lost or damaged since the unit was identified."""
        return self._session.retries

    get = _awaited(download.get)
    get_waypoints = _awaited(download.get_waypoints)
    get_routes = _awaited(download.get_routes)
    get_tracks = _awaited(download.get_tracks)
    get_proximity = _awaited(download.get_proximity)
    get_categories = _awaited(download.get_categories)
    get_almanac = _awaited(download.get_almanac)
    get_flights = _awaited(download.get_flights)
    get_laps = _awaited(download.get_laps)
    get_activities = _awaited(download.get_activities)
    get_workouts = _awaited(download.get_workouts)
    get_courses = _awaited(download.get_courses)
    get_profile = _awaited(download.get_profile)
    get_workout_limits = _awaited(download.get_workout_limits)
    get_course_limits = _awaited(download.get_course_limits)

    put = _awaited(uploads.put)
    put_waypoints = _awaited(uploads.put_waypoints)
    put_routes = _awaited(uploads.put_routes)
    put_tracks = _awaited(uploads.put_tracks)
    put_proximity = _awaited(uploads.put_proximity)
    put_categories = _awaited(uploads.put_categories)
    put_almanac = _awaited(uploads.put_almanac)
    put_workouts = _awaited(uploads.put_workouts)
    put_courses = _awaited(uploads.put_courses)
    put_profile = _awaited(uploads.put_profile)

    get_clock = _awaited(basics.get_clock)
    set_clock = _awaited(basics.set_clock)
    get_position = _awaited(basics.get_position)
    set_position = _awaited(basics.set_position)
    get_unit_id = _awaited(basics.get_unit_id)
    power_off = _awaited(basics.power_off)

    get_screenshot = _awaited(screen.get_screenshot)
    list_icons = _awaited(images.list_icons)
    get_icons = _awaited(images.get_icons)
    put_icons = _awaited(images.put_icons)
    get_map_capacity = _awaited(maps.get_map_capacity)
    get_installed_maps = _awaited(maps.get_installed_maps)
    get_map = _awaited(maps.get_map)
    put_map = _awaited(maps.put_map)
    erase_map = _awaited(maps.erase_map)

    async def live(self) -> AsyncGenerator[Fix, None]:
        """Fixes as they come, about one a second. The stream stops when the loop is left or the device is closed."""
        stream = Stream(self._session)
        try:
            while True:
                yield await self._run(stream.next_fix())
        finally:
            await _to_the_end(self._if_open(stream.stop()))

    async def close(self) -> None:
        """Leave the unit idle and at its own baud rate, and release the port."""
        await _to_the_end(self._close())

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def _run(self, exchange: Exchange[T]) -> T:
        async with self._turn:
            if not self._open:
                raise closed()
            try:
                return await run_async(exchange, self._port)
            except BaseException:
                await _to_the_end(run_async(self._session.recover(), self._port))
                raise

    async def _if_open(self, exchange: Exchange[None]) -> None:
        async with self._turn:
            if self._open:
                await run_async(exchange, self._port)

    async def _close(self) -> None:
        async with self._turn:
            if self._open:
                self._open = False
                try:
                    await run_async(self._session.close(), self._port)
                finally:
                    await _release(self._connection, self._port)


class _Connecting:
    """What `connect` returns: await it, or use it with `async with`."""

    def __init__(self, open_connection: Callable[[], Connection]) -> None:
        self._open_connection = open_connection

    def __await__(self) -> Generator[Any, None, Device]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> Device:
        opening = asyncio.ensure_future(asyncio.to_thread(self._open_connection))
        try:
            connection = await _to_the_end(opening)
        except asyncio.CancelledError:
            if not opening.exception():
                await _to_the_end(_release(opening.result(), AsyncPort(opening.result().port)))
            raise
        port = for_asyncio(connection.port)
        try:
            self._device = Device(connection, port, await run_async(connection.start(), port))
        except BaseException:
            await _to_the_end(_release(connection, port))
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
    """As `garmin.connect`."""
    return _Connecting(partial(Connection, port, Settings(baud, encoding, rollover), record))


async def _release(connection: Connection, port: AsyncPort) -> None:
    await port.close()
    await asyncio.to_thread(connection.finish_recording)


async def _to_the_end(clean_up: Awaitable[T]) -> T:
    """Finish this, bounded as it is, even if the task is cancelled meanwhile; then let the cancellation go on."""
    task, cancellation = asyncio.ensure_future(clean_up), None
    while not task.done():
        try:
            await asyncio.wait([task])
        except asyncio.CancelledError as error:
            cancellation = error
    if cancellation:
        raise cancellation
    return task.result()
