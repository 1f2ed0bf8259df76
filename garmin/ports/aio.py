"""Ports for asyncio: pyserial-asyncio where there is a descriptor to watch, and a thread for the rest."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

import serial_asyncio

from .base import Port
from .serial import DescriptorPort

T = TypeVar("T")
_MOST_BUFFERED = 1 << 16


class AsyncPort:
    """A blocking port behind one thread, so that its calls stay in order even when one is cancelled."""

    def __init__(self, port: Port) -> None:
        self.port = port
        self._thread = ThreadPoolExecutor(1, "garmin-port")

    async def read(self, timeout: float) -> bytes:
        return await self._call(self.port.read, timeout)

    async def write(self, data: bytes) -> None:
        await self._call(self.port.write, data)

    async def set_baud(self, rate: int) -> None:
        await self._call(self.port.set_baud, rate)

    async def compute(self, work: Callable[[], T]) -> T:
        return await asyncio.to_thread(work)

    async def close(self) -> None:
        closing = self._call(self.port.close)
        self._thread.shutdown(wait=False)
        await asyncio.shield(closing)

    def _call(self, function: Callable[..., T], *args: Any) -> "asyncio.Future[T]":
        return asyncio.get_running_loop().run_in_executor(self._thread, function, *args)


class WatchedPort(AsyncPort, asyncio.Protocol):
    """A serial port that the event loop watches."""

    port: DescriptorPort

    def __init__(self, port: DescriptorPort) -> None:
        super().__init__(port)
        self._buffer = b""
        self._changed = asyncio.Event()
        self._lost: object = None
        self._transport = serial_asyncio.SerialTransport(asyncio.get_running_loop(), self, port.connection)

    def data_received(self, data: bytes) -> None:
        self._buffer = (self._buffer + data)[-_MOST_BUFFERED:]
        self._changed.set()

    def connection_lost(self, exc: Exception | None) -> None:
        self._lost = exc or "it was closed"
        self._changed.set()

    async def read(self, timeout: float) -> bytes:
        if not self._buffer and not self._lost:
            self._changed.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(timeout):
                    await self._changed.wait()
        if self._lost and not self._buffer:
            raise self.port.lost(self._lost)
        data, self._buffer = self._buffer, b""
        return data

    async def write(self, data: bytes) -> None:
        if self._lost:
            raise self.port.lost(self._lost)
        self._transport.write(data)

    async def set_baud(self, rate: int) -> None:
        await self._drain()
        await super().set_baud(rate)

    async def close(self) -> None:
        # The transport's own close would drain and close the port on the loop, and both can block.
        try:
            await self._drain()
        finally:
            if not self._lost:
                self._transport.flush()
                self._transport.pause_reading()
            await super().close()

    async def _drain(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(2):
                while not self._lost and self._transport.get_write_buffer_size():
                    await asyncio.sleep(0.001)


def for_asyncio(port: Port) -> AsyncPort:
    return WatchedPort(port) if isinstance(port, DescriptorPort) else AsyncPort(port)
