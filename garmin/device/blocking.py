"""A connected unit whose calls block. `garmin.aio` has the same calls for asyncio."""

from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from datetime import datetime
from typing import Literal, Self, TypeVar, Unpack

from ..link.exchange import Exchange, run
from ..model import (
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
from ..ports.base import Port
from ..protocols.session import Progress, Settings
from ..upload.report import Report
from .base import BaseDevice, PutOptions, collection_of
from .connection import Connection, FilePath
from .lazy import custom_icons, download, live, maps, receiver, screen

__all__ = ["Device", "connect"]

T = TypeVar("T")


class Device(BaseDevice):
    """A connected unit. `connect` makes one; use it in a `with` block, or close it.

    `info` is the UnitInfo, and `port` the name of the port. Besides the errors that each call names, any call raises
    PortError if the device is closed, its port has failed, or a change of its map did not run to its end.
    """

    def get(
        self,
        *kinds: str,
        since: datetime | None = None,
        progress: Progress | None = None,
        on_partial: Callable[[Collection], object] | None = None,
    ) -> Collection:
        """Download these kinds of data, from `garmin.KINDS`, or all that the unit offers, and return them together.

        `since` leaves out the activities, laps and flights that began before then, and the tracks that ended before.
        Without a time zone, it is in UTC.
        `progress` is called with what is moving, how many records have moved, and how many there are.
        `on_partial` is called with what had arrived if the download breaks off or is cancelled.

        Raises UnsupportedError if the unit lacks one of the kinds, and DataError if there is no such kind.
        A download that stops raises TransferError, or TransferInterrupted after Ctrl-C; the `partial` of either holds
        what had arrived. On a drive, a damaged file is left out with a `partial` warning.
        """
        return self.run(self._download(kinds, since, progress, on_partial))

    def get_waypoints(self, *, progress: Progress | None = None) -> list[Waypoint]:
        """Return the waypoints. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("waypoints", progress=progress).waypoints

    def get_routes(self, *, progress: Progress | None = None) -> list[Route]:
        """Return the routes. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("routes", progress=progress).routes

    def get_tracks(self, *, progress: Progress | None = None) -> list[Track]:
        """Return the track log and the saved tracks. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("tracks", progress=progress).tracks

    def get_proximity(self, *, progress: Progress | None = None) -> list[Waypoint]:
        """Return the waypoints with an alarm radius. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("proximity", progress=progress).proximity

    def get_categories(self, *, progress: Progress | None = None) -> list[str]:
        """Return the name of each waypoint category. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("categories", progress=progress).categories

    def get_almanac(self, *, progress: Progress | None = None) -> list[AlmanacEntry]:
        """Return the orbits of the satellites. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("almanac", progress=progress).almanac

    def get_flights(self, *, progress: Progress | None = None) -> list[Flight]:
        """Return the logbook of an aviation unit. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("flights", progress=progress).flights

    def get_laps(self, *, progress: Progress | None = None) -> list[Lap]:
        """Return all laps of a fitness unit. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("laps", progress=progress).laps

    def get_activities(self, *, since: datetime | None = None, progress: Progress | None = None) -> list[Activity]:
        """Return the activities, with laps and tracks. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("activities", since=since, progress=progress).activities

    def get_workouts(self, *, progress: Progress | None = None) -> list[Workout]:
        """Return the workouts. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("workouts", progress=progress).workouts

    def get_courses(self, *, progress: Progress | None = None) -> list[Course]:
        """Return the courses. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("courses", progress=progress).courses

    def get_profile(self, *, progress: Progress | None = None) -> Profile | None:
        """Return the athlete's profile, or None. Raises UnsupportedError or TransferError, as `get` does."""
        return self.get("profile", progress=progress).profile

    def get_workout_limits(self) -> WorkoutLimits:
        """Return how many workouts the unit can hold. Raises UnsupportedError or LinkError."""
        return self.run(download.get_workout_limits(self.session))

    def get_course_limits(self) -> CourseLimits:
        """Return how many courses and course points the unit can hold. Raises UnsupportedError or LinkError."""
        return self.run(download.get_course_limits(self.session))

    def put(self, data: Collection, *only: str, **options: Unpack[PutOptions]) -> Report:
        """Upload these kinds of the data, or all that the unit can take. Return a report of each change and omission.

        `overwrite=True` replaces what has the same name or number, instead of renaming the newcomer.
        `verify=False` does not check the unit afterwards, and `dry_run=True` only makes the report.
        `read_back=True` checks by reading everything back, even where the unit's counts would do.
        `max_points` limits each route, track or course, in place of the model's limit.
        `split=True` cuts long routes and tracks into parts instead of thinning them.
        `as_course=True` sends routes and tracks as courses. `progress` is as in `get`.
        A drive only gains new files, so there `overwrite` replaces nothing, and the report says what stayed.

        Raises UnsupportedError or DataError before anything is sent, and UploadError if the upload stops midway. A full
        unit raises nothing, so look at the report's `complete`. A drive that takes no file raises FileError.
        """
        return self.run(self._upload(data, only, options))

    def put_waypoints(self, waypoints: Iterable[Waypoint], **options: Unpack[PutOptions]) -> Report:
        """Upload waypoints and return the Report. Takes the options of `put`, and raises what it does."""
        return self.put(Collection(waypoints=list(waypoints)), "waypoints", **options)

    def put_routes(self, routes: Iterable[Route], **options: Unpack[PutOptions]) -> Report:
        """Upload routes and return the Report. Takes the options of `put`, and raises what it does."""
        return self.put(Collection(routes=list(routes)), "routes", **options)

    def put_tracks(self, tracks: Iterable[Track], **options: Unpack[PutOptions]) -> Report:
        """Upload tracks and return the Report. Takes the options of `put`, and raises what it does."""
        return self.put(Collection(tracks=list(tracks)), "tracks", **options)

    def put_proximity(self, proximity: Iterable[Waypoint], **options: Unpack[PutOptions]) -> Report:
        """Upload proximity waypoints and return the Report. Takes the options of `put`, and raises what it does."""
        return self.put(Collection(proximity=list(proximity)), "proximity", **options)

    def put_categories(self, categories: Iterable[str], **options: Unpack[PutOptions]) -> Report:
        """Upload category names and return the Report. Takes the options of `put`, and raises what it does."""
        return self.put(Collection(categories=list(categories)), "categories", **options)

    def put_almanac(self, almanac: Iterable[AlmanacEntry], **options: Unpack[PutOptions]) -> Report:
        """Upload an almanac and return the Report. Takes the options of `put`, and raises what it does."""
        return self.put(Collection(almanac=list(almanac)), "almanac", **options)

    def put_workouts(self, workouts: Iterable[Workout], **options: Unpack[PutOptions]) -> Report:
        """Upload workouts and return the Report. Takes the options of `put`, and raises what it does."""
        return self.put(Collection(workouts=list(workouts)), "workouts", **options)

    def put_courses(self, courses: Iterable[Course | Route | Track], **options: Unpack[PutOptions]) -> Report:
        """Upload lines as courses and return the Report. Takes the options of `put`, and raises what it does."""
        options["as_course"] = True
        return self.put(collection_of(courses), "courses", **options)

    def put_profile(self, profile: Profile, **options: Unpack[PutOptions]) -> Report:
        """Replace the profile and return the Report. Takes the options of `put`, and raises what it does."""
        return self.put(Collection(profile=profile), "profile", **options)

    def get_clock(self) -> datetime:
        """Return the unit's own time, with no rollover correction. Raises UnsupportedError or LinkError."""
        return self.run(receiver.get_clock(self.session))

    def set_clock(self, time: datetime | None = None) -> None:
        """Set the clock, by default to the computer's. Raises UnsupportedError, or DataError if `time` has no zone."""
        self.run(receiver.set_clock(self.session, time))

    def get_position(self) -> Position:
        """Return where the unit last was, fix or not. Raises UnsupportedError, or DataError if it has no position."""
        return self.run(receiver.get_position(self.session))

    def set_position(self, position: Position) -> None:
        """Say roughly where the unit is, so that it finds satellites sooner. Raises UnsupportedError or DataError."""
        self.run(receiver.set_position(self.session, position))

    def get_unit_id(self) -> int | None:
        """Return the serial number, or None if the unit does not tell or cannot safely be asked. Raises PortError."""
        return self.run(self._unit_id())

    def power_off(self) -> None:
        """Switch the unit off. Some cannot, which is no error. Raises PortError if the port has failed."""
        self.run(receiver.power_off(self.session))

    def get_screenshot(self, *, progress: Progress | None = None, mirror: bool = False) -> Image:
        """Return what the screen shows now; `mirror` swaps left and right. Raises UnsupportedError or LinkError."""
        return self.run(screen.get_screenshot(self.session, progress=progress, mirror=mirror))

    def list_icons(self) -> list[IconSlot]:
        """Return the unit's places for custom icons. Raises UnsupportedError or LinkError."""
        return self.run(custom_icons.list_icons(self.session))

    def get_icons(
        self, numbers: Iterable[int] | None = None, *, progress: Progress | None = None, mirror: bool = False
    ) -> list[Icon]:
        """Return the custom icons of these numbers, or all. Raises UnsupportedError, DataError or LinkError."""
        return self.run(custom_icons.get_icons(self.session, numbers, progress=progress, mirror=mirror))

    def put_icons(
        self, icons: Iterable[Icon], *, dry_run: bool = False, progress: Progress | None = None, mirror: bool = False
    ) -> list[ColorChange]:
        """Overwrite the icons of these numbers. Return the colours that the unit lacks, each with its substitute.

        Raises UnsupportedError or DataError before anything is sent, and UploadError if the upload stops midway.
        """
        return self.run(custom_icons.put_icons(self.session, icons, dry_run=dry_run, progress=progress, mirror=mirror))

    def get_map_capacity(self) -> MapCapacity:
        """Return how large a user map the unit takes. Raises UnsupportedError or LinkError."""
        return self.run(maps.get_map_capacity(self.session))

    def get_installed_maps(self) -> MapSet | None:
        """Return what the user map is made of, or None if that is not known. Raises UnsupportedError or LinkError."""
        return self.run(maps.get_installed_maps(self.session))

    def get_map(self, *, progress: Progress | None = None) -> bytes | None:
        """Return the user map as the content of a gmapsupp.img, or None. Raises UnsupportedError or LinkError."""
        return self.run(maps.get_map(self.session, progress=progress))

    def put_map(
        self,
        data: bytes,
        *,
        unlock_key: str | None = None,
        verify: bool = True,
        dry_run: bool = False,
        progress: Progress | None = None,
    ) -> bool:
        """Erase the user map and write this gmapsupp.img. Return whether it was read back and found equal.

        Raises UnsupportedError or DataError before anything is erased; `dry_run` makes only those checks. Raises
        UploadError if the upload stops, or if the map reads back changed. If the upload stops, or the unit does not
        come back from its restart, nothing more is sent on this connection: further calls raise PortError.
        """
        upload = maps.put_map(
            self.session, data, unlock_key=unlock_key, verify=verify, dry_run=dry_run, progress=progress
        )
        return self.run(upload)

    def erase_map(self) -> None:
        """Erase the user map; the base map and preloaded maps stay. Raises UnsupportedError or UploadError."""
        self.run(maps.erase_map(self.session))

    def live(self) -> Generator[Fix, None, None]:
        """Yield about one fix a second until the loop is left. Raises UnsupportedError or LinkError."""
        stream = live.Stream(self.session)
        try:
            while True:
                yield self.run(stream.next_fix())
        finally:
            if self._open:
                self._run(self.session.end_stream())

    def close(self) -> None:
        """Leave the unit idle and at its own baud rate, and release the port. Raises nothing if the unit is gone."""
        if self._open:
            try:
                self._run(self._leave())
            finally:
                self._open = False
                _release(self._connection)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def run(self, exchange: Exchange[T]) -> T:
        """For the library's own use: run a protocol on `session`. Returns and raises what the protocol does."""
        self._check_usable()
        return self._run(exchange)

    def _run(self, exchange: Exchange[T]) -> T:
        try:
            return run(exchange, self._connection.port)
        except BaseException:
            with suppress(KeyboardInterrupt):  # The first error may carry data that has arrived.
                run(self._recover(), self._connection.port)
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

    The port of a unit that appears as a drive is the folder on which it is mounted. Only `rollover` applies to that.

    `baud`: "auto" speeds up long transfers where the unit can; 9600 sends nothing undocumented.
    `encoding`: the code page of a localised unit, such as "cp1251".
    `rollover`: "auto" corrects dates if the unit's clock is whole 1024-week eras slow; a number shifts them all.
    `record`: a file for the bytes of the conversation, which `replay://FILE` plays back.

    Returns the Device. Raises PortError if the port cannot be used, NoAnswerError if no unit answers on it, DataError
    for an invalid setting, and FileError if the recording cannot be written.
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
