"""The asyncio face of the protocols: all that `garmin.Device` offers, awaited.

async with garmin.aio.connect("/dev/ttyUSB0") as gps:
    waypoints = await gps.get_waypoints()
"""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable, Generator
from functools import partial
from typing import Any, Literal, Self, TypeVar

from .device.connection import Connection, FilePath
from .device.operations import Operations
from .link.exchange import Exchange, run_async
from .model import Fix
from .ports.aio import AsyncPort, for_asyncio
from .ports.base import Port
from .protocols.session import Session, Settings

__all__ = ["Device", "connect"]

T = TypeVar("T")


class Device(Operations):
    """A connected unit. Calls from several tasks take turns; a cancelled one aborts its transfer first."""

    def __init__(self, connection: Connection, port: AsyncPort, session: Session) -> None:
        super().__init__(connection, session)
        self._port = port
        self._turn = asyncio.Lock()

    async def live(self) -> AsyncGenerator[Fix, None]:
        """Fixes as they come, about one a second. The stream stops when the loop is left or the device is closed."""
        stream = self._new_stream()
        try:
            while True:
                yield await self._run(stream.next_fix())
        finally:
            await to_the_end(self._if_open(stream.stop()))

    async def close(self) -> None:
        """Leave the unit idle and at its own baud rate, and release the port."""
        await to_the_end(self._close())

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    @staticmethod
    def _method_for(protocol: Callable[..., Exchange[Any]]) -> Callable[..., Any]:
        async def method(device: Device, /, *args: Any, **kwargs: Any) -> Any:
            return await device._run(protocol(device._session, *args, **kwargs))

        return method

    async def _run(self, exchange: Exchange[T]) -> T:
        async with self._turn:
            self._check_open()
            try:
                return await run_async(exchange, self._port)
            except BaseException:
                await to_the_end(run_async(self._session.recover(), self._port))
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
            connection = await to_the_end(opening)
        except asyncio.CancelledError:
            if not opening.exception():
                await to_the_end(_release(opening.result(), AsyncPort(opening.result().port)))
            raise
        port = for_asyncio(connection.port)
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
    """As `garmin.connect`."""
    return _Connecting(partial(Connection, port, Settings(baud, encoding, rollover), record))


async def _release(connection: Connection, port: AsyncPort) -> None:
    await port.close()
    await asyncio.to_thread(connection.finish_recording)


async def to_the_end(clean_up: Awaitable[T]) -> T:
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
