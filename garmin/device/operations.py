"""The one table of what a connected unit can be asked. The blocking and the asyncio device both inherit it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine
from functools import wraps
from importlib import import_module
from typing import TYPE_CHECKING, Any, Concatenate, Generic, ParamSpec, TypeVar, overload

from ..errors import PortError
from ..link.exchange import Exchange
from ..protocols.session import Session
from .connection import Connection

P = ParamSpec("P")
T = TypeVar("T")


class _OnFirstUse:
    """Stands for a module. Loading all the protocols would take longer than `garmin info` does."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(self._name, __package__), attribute)


if TYPE_CHECKING:
    from .. import aio, device
    from ..protocols import basics, download, images, live, maps, screen, unit_id
    from ..upload import calls as uploads
else:
    basics, download, images, live, maps, screen, unit_id = (
        _OnFirstUse(f"..protocols.{name}")
        for name in ("basics", "download", "images", "live", "maps", "screen", "unit_id")
    )
    uploads = _OnFirstUse("..upload.calls")


class Operation(Generic[P, T]):
    """A protocol as a method: one that blocks on `garmin.Device`, and a coroutine on `garmin.aio.Device`."""

    def __init__(self, find_protocol: Callable[[], Callable[Concatenate[Session, P], Exchange[T]]]) -> None:
        self._find_protocol = find_protocol

    @overload
    def __get__(self, unit: "device.Device", owner: type) -> Callable[P, T]: ...
    @overload
    def __get__(self, unit: "aio.Device", owner: type) -> Callable[P, Coroutine[Any, Any, T]]: ...
    @overload
    def __get__(self, unit: None, owner: type) -> Callable[..., Any]: ...
    def __get__(self, unit: "Operations | None", owner: Any) -> Any:
        protocol = self._find_protocol()
        return wraps(protocol)(owner._method_for(protocol)).__get__(unit, owner)


class Operations(ABC):
    def __init__(self, connection: Connection, session: Session) -> None:
        self._connection, self._session, self._open = connection, session, True
        self.info = session.info
        self.port = connection.port.name

    @property
    def retries(self) -> int:
        """How many packets the line has lost or damaged since the unit was identified."""
        return self._session.retries

    get = Operation(lambda: download.get)
    get_waypoints = Operation(lambda: download.get_waypoints)
    get_routes = Operation(lambda: download.get_routes)
    get_tracks = Operation(lambda: download.get_tracks)
    get_proximity = Operation(lambda: download.get_proximity)
    get_categories = Operation(lambda: download.get_categories)
    get_almanac = Operation(lambda: download.get_almanac)
    get_flights = Operation(lambda: download.get_flights)
    get_laps = Operation(lambda: download.get_laps)
    get_activities = Operation(lambda: download.get_activities)
    get_workouts = Operation(lambda: download.get_workouts)
    get_courses = Operation(lambda: download.get_courses)
    get_profile = Operation(lambda: download.get_profile)
    get_workout_limits = Operation(lambda: download.get_workout_limits)
    get_course_limits = Operation(lambda: download.get_course_limits)

    put = Operation(lambda: uploads.put)
    put_waypoints = Operation(lambda: uploads.put_waypoints)
    put_routes = Operation(lambda: uploads.put_routes)
    put_tracks = Operation(lambda: uploads.put_tracks)
    put_proximity = Operation(lambda: uploads.put_proximity)
    put_categories = Operation(lambda: uploads.put_categories)
    put_almanac = Operation(lambda: uploads.put_almanac)
    put_workouts = Operation(lambda: uploads.put_workouts)
    put_courses = Operation(lambda: uploads.put_courses)
    put_profile = Operation(lambda: uploads.put_profile)

    get_clock = Operation(lambda: basics.get_clock)
    set_clock = Operation(lambda: basics.set_clock)
    get_position = Operation(lambda: basics.get_position)
    set_position = Operation(lambda: basics.set_position)
    get_unit_id = Operation(lambda: unit_id.get_unit_id)
    power_off = Operation(lambda: basics.power_off)

    get_screenshot = Operation(lambda: screen.get_screenshot)
    list_icons = Operation(lambda: images.list_icons)
    get_icons = Operation(lambda: images.get_icons)
    put_icons = Operation(lambda: images.put_icons)
    get_map_capacity = Operation(lambda: maps.get_map_capacity)
    get_installed_maps = Operation(lambda: maps.get_installed_maps)
    get_map = Operation(lambda: maps.get_map)
    put_map = Operation(lambda: maps.put_map)
    erase_map = Operation(lambda: maps.erase_map)

    @staticmethod
    @abstractmethod
    def _method_for(protocol: Callable[..., Exchange[Any]]) -> Callable[..., Any]: ...

    def _new_stream(self) -> "live.Stream":
        return live.Stream(self._session)

    def _check_open(self) -> None:
        if not self._open:
            raise PortError("The connection to the unit is closed.")
