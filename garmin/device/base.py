"""What a connected unit has, whether its calls block or are awaited, over the protocol or on a drive."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from typing import TypedDict

from ..errors import DataError, PortError, UnsupportedError
from ..link.exchange import Exchange
from ..messages.words import listed
from ..model import Collection, Course, Route, Track
from ..protocols.session import Progress, Session
from ..protocols.unit.info import UnitInfo
from ..upload.report import Report
from .connection import Connection
from .lazy import download


class PutOptions(TypedDict, total=False):
    """The keywords of `put`, which describes them."""

    overwrite: bool
    verify: bool
    dry_run: bool
    max_points: int | None
    split: bool
    as_course: bool
    read_back: bool
    progress: Progress | None


def collection_of(lines: Iterable[Course | Route | Track]) -> Collection:
    given = list(lines)
    for line in given:
        if not isinstance(line, Course | Route | Track):
            raise DataError(f"Only a Course, a Route or a Track can be sent as a course, not {type(line).__name__}.")
    return Collection(
        routes=[line for line in given if isinstance(line, Route)],
        tracks=[line for line in given if isinstance(line, Track)],
        courses=[line for line in given if isinstance(line, Course)],
    )


class BaseDevice:
    # The transfers are imported where they are used, since they are slow to load.

    def __init__(self, connection: Connection, session: Session | None) -> None:
        self._connection, self._session, self._open = connection, session, True
        self.drive = connection.drive  # For the library's own use, like `session`. One of the two is there.
        self.info: UnitInfo = self.drive.info if self.drive else self.session.info
        self.port = connection.port.name

    def __repr__(self) -> str:
        return f"<{self.info.model} on {self.port}{'' if self._open else ', closed'}>"

    @property
    def session(self) -> Session:
        """For the library's own protocols, with `run`. Raises UnsupportedError on a drive."""
        if not self._session:
            raise UnsupportedError(
                f"The {self.info.model} is connected as a drive, which only holds files: it has no live position, "
                f"clock, screen, icons or map transfer. It offers {listed(self.info.downloads)}."
            )
        return self._session

    @property
    def retries(self) -> int:
        """How many packets the line has lost or damaged since the unit was identified."""
        return self._session.retries if self._session else 0

    def _download(
        self,
        kinds: tuple[str, ...],
        since: datetime | None,
        progress: Progress | None,
        on_partial: Callable[[Collection], object] | None,
    ) -> Exchange[Collection]:
        if since:
            from ..edit.choosing import span

            since, _ = span(since, None, UTC)
        if not self.drive:
            return download.get(self.session, *kinds, since=since, progress=progress, on_partial=on_partial)
        from ..drive.download import get

        rollover = self._connection.settings.rollover
        return get(self.drive, *kinds, since=since, rollover=rollover, progress=progress, on_partial=on_partial)

    def _upload(self, data: Collection, only: tuple[str, ...], options: PutOptions) -> Exchange[Report]:
        if self.drive:
            from ..drive.upload import put as put_on_drive

            return put_on_drive(self.drive, data, *only, **options)
        from ..upload.calls import put

        return put(self.session, data, *only, **options)

    def _unit_id(self) -> Exchange[int | None]:
        if self.drive:
            return self.drive.unit_id
        from ..protocols.undocumented.unit_id import get_unit_id

        return (yield from get_unit_id(self.session))

    def _recover(self) -> Exchange[None]:
        if self._session:
            yield from self._session.recover()

    def _leave(self) -> Exchange[None]:
        if self._session:
            yield from self._session.close()

    def _check_usable(self) -> None:
        if not self._open:
            raise PortError("The connection to the unit is closed.")
        if self._session and self._session.must_stay_silent:
            raise PortError(
                "Nothing was sent: since the change of its map, the unit may be writing its memory or restarting, "
                "and any packet could harm it. Close this connection, switch the unit off and on, and connect again."
            )
