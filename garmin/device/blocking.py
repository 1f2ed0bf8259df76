"""The blocking face of the protocols."""

from collections.abc import Callable, Generator
from contextlib import suppress
from typing import Any, Literal, Self, TypeVar

from ..link.exchange import Exchange, run
from ..model import Fix
from ..ports.base import Port
from ..protocols.session import Settings
from .connection import Connection, FilePath
from .operations import Operations

__all__ = ["Device", "connect"]

T = TypeVar("T")


class Device(Operations):
    """A connected unit. `connect` makes one; use it in a `with` block, or close it."""

    def live(self) -> Generator[Fix, None, None]:
        """Fixes as they come, about one a second. The stream stops when the loop is left or the device is closed."""
        stream = self._new_stream()
        try:
            while True:
                yield self._run(stream.next_fix())
        finally:
            if self._open:
                self._run(stream.stop())

    def close(self) -> None:
        """Leave the unit idle and at its own baud rate, and release the port."""
        if self._open:
            try:
                self._run(self._session.close())
            finally:
                self._open = False
                _release(self._connection)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @staticmethod
    def _method_for(protocol: Callable[..., Exchange[Any]]) -> Callable[..., Any]:
        def method(device: Device, /, *args: Any, **kwargs: Any) -> Any:
            return device._run(protocol(device._session, *args, **kwargs))

        return method

    def _run(self, exchange: Exchange[T]) -> T:
        self._check_open()
        try:
            return run(exchange, self._connection.port)
        except BaseException:
            with suppress(KeyboardInterrupt):  # The first error may carry data that has arrived.
                run(self._session.recover(), self._connection.port)
            raise


def connect(
    port: FilePath | Port | None = None,
    *,
    baud: int | Literal["auto"] = "auto",
    encoding: str | None = None,
    rollover: int | Literal["auto", "off"] = "auto",
    record: FilePath | None = None,
) -> Device:
    """Open a port and identify the unit on it. With no port, GARMIN_PORT is used, or the unit is looked for.

    `baud`: "auto" speeds up long transfers where the unit can; 9600 sends nothing undocumented.
    `encoding`: the code page of a localised unit, such as "cp1251".
    `rollover`: "auto" corrects dates if the unit's clock is whole 1024-week eras slow; a number shifts them all.
    `record`: a file for the bytes of the conversation, which `replay://FILE` plays back.
    """
    connection = Connection(port, Settings(baud, encoding, rollover), record)
    try:
        return Device(connection, run(connection.start(), connection.port))
    except BaseException:
        _release(connection)
        raise


def _release(connection: Connection) -> None:
    connection.port.close()
    connection.finish_recording()
