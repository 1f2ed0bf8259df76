"""The blocking face of the protocols."""

from collections.abc import Callable, Generator
from functools import wraps
from typing import Concatenate, Literal, ParamSpec, Self, TypeVar

from .connection import Connection, FilePath, closed
from .link.exchange import Exchange, run
from .model import Fix
from .ports.base import Port
from .protocols import basics, download, images, maps, screen
from .protocols.live import Stream
from .protocols.session import Session, Settings
from .upload import calls as uploads

__all__ = ["Device", "connect"]

P = ParamSpec("P")
T = TypeVar("T")


def _blocking(protocol: Callable[Concatenate[Session, P], Exchange[T]]) -> Callable[Concatenate["Device", P], T]:
    @wraps(protocol)
    def method(device: "Device", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return device._run(protocol(device._session, *args, **kwargs))

    return method


class Device:
    """A connected unit. `connect` makes one; use it in a `with` block, or close it."""

    def __init__(self, connection: Connection, session: Session) -> None:
        self._connection, self._session, self._open = connection, session, True
        self.info = session.info
        self.port = connection.port.name

    @property
    def retries(self) -> int:
        """How many packets the line has lost or damaged since the unit was identified."""
        return self._session.retries

    get = _blocking(download.get)
    get_waypoints = _blocking(download.get_waypoints)
    get_routes = _blocking(download.get_routes)
    get_tracks = _blocking(download.get_tracks)
    get_proximity = _blocking(download.get_proximity)
    get_categories = _blocking(download.get_categories)
    get_almanac = _blocking(download.get_almanac)
    get_flights = _blocking(download.get_flights)
    get_laps = _blocking(download.get_laps)
    get_activities = _blocking(download.get_activities)
    get_workouts = _blocking(download.get_workouts)
    get_courses = _blocking(download.get_courses)
    get_profile = _blocking(download.get_profile)
    get_workout_limits = _blocking(download.get_workout_limits)
    get_course_limits = _blocking(download.get_course_limits)

    put = _blocking(uploads.put)
    put_waypoints = _blocking(uploads.put_waypoints)
    put_routes = _blocking(uploads.put_routes)
    put_tracks = _blocking(uploads.put_tracks)
    put_proximity = _blocking(uploads.put_proximity)
    put_categories = _blocking(uploads.put_categories)
    put_almanac = _blocking(uploads.put_almanac)
    put_workouts = _blocking(uploads.put_workouts)
    put_courses = _blocking(uploads.put_courses)
    put_profile = _blocking(uploads.put_profile)

    get_clock = _blocking(basics.get_clock)
    set_clock = _blocking(basics.set_clock)
    get_position = _blocking(basics.get_position)
    set_position = _blocking(basics.set_position)
    get_unit_id = _blocking(basics.get_unit_id)
    power_off = _blocking(basics.power_off)

    get_screenshot = _blocking(screen.get_screenshot)
    list_icons = _blocking(images.list_icons)
    get_icons = _blocking(images.get_icons)
    put_icons = _blocking(images.put_icons)
    get_map_capacity = _blocking(maps.get_map_capacity)
    get_installed_maps = _blocking(maps.get_installed_maps)
    get_map = _blocking(maps.get_map)
    put_map = _blocking(maps.put_map)
    erase_map = _blocking(maps.erase_map)

    def live(self) -> Generator[Fix, None, None]:
        """Fixes as they come, about one a second. The stream stops when the loop is left or the device is closed."""
        stream = Stream(self._session)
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

    def _run(self, exchange: Exchange[T]) -> T:
        if not self._open:
            raise closed()
        try:
            return run(exchange, self._connection.port)
        except BaseException:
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
