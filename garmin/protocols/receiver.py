"""The receiver's clock (A600, A1051), its position (A700) and its power."""

import logging
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from ..datatypes.receiver import D1051, TimeSync
from ..errors import DataError, NoAnswerError
from ..link.exchange import Exchange
from ..link.ids import Command, Pid
from ..model import Position
from .rollover import Rollover
from .session import Session
from .unit.info import require, unsupported

log = logging.getLogger(__name__)

_REQUEST_WAIT = 0.5
_MOST_REQUESTS = 4


def get_clock(session: Session) -> Exchange[datetime]:
    """The time by the unit's own clock, with no rollover correction."""
    require(session.info, "clock")
    time: datetime = yield from _ask(session, Command.TIME, Pid.DATE_TIME)
    return time


def set_clock(session: Session, time: datetime | None = None) -> Exchange[None]:
    """Set the unit's clock, by default to the computer's. A time without a zone is refused."""
    if time and not time.tzinfo:
        raise DataError("The time needs a time zone.")
    if "A1051" in session.info.protocols and session.info.transport == "usb":
        local = time or datetime.now(UTC).astimezone()
        sync = TimeSync(time=local, zone_offset=local.utcoffset() or timedelta())
        yield from session.send(Pid.TIME_SYNC, D1051.encode(sync))
        if "clock" not in session.bindings:
            return
    require(session.info, "clock", upload=True)
    position = yield from position_if_any(session)
    time = time or datetime.now(UTC)
    yield from _send(session, Pid.DATE_TIME, time)
    yield from _answer_requests(session, time, position)


def get_position(session: Session) -> Exchange[Position]:
    """Where the unit last was. The protocol does not say whether that is from a fix."""
    require(session.info, "position")
    if Command.POSITION not in session.dialect.commands:
        raise unsupported(session.info, f"The {session.info.model} can be given a position but not asked for one")
    position: Position = yield from _ask(session, Command.POSITION, Pid.POSITION)
    try:
        return position.checked()
    except DataError as error:
        raise DataError(f"The unit has no position yet: its {error}.") from error


def set_position(session: Session, position: Position) -> Exchange[None]:
    """Tell the receiver roughly where it is, so that it finds satellites sooner."""
    require(session.info, "position", upload=True)
    yield from _send(session, Pid.POSITION, Position(*position).checked())


def power_off(session: Session) -> Exchange[None]:
    """Switch the unit off. Some obey without an ACK, and some cannot; neither is an error."""
    yield from session.close()
    yield from session.link.try_send(session.dialect.command(Command.POWER_OFF), tries=1)


def find_rollover(session: Session) -> Exchange[Rollover]:
    """How stored times are to be corrected. The unit's clock is asked once."""
    choice = session.settings.rollover
    if not session.rollover and choice == "auto" and "clock" in session.bindings:
        try:
            session.rollover = Rollover.shown_by((yield from get_clock(session)), datetime.now(UTC))
        except (NoAnswerError, DataError):
            log.warning("The unit did not tell its time, so its dates could not be checked for week rollover.")
    session.rollover = session.rollover or Rollover.chosen(choice, datetime.now(UTC))
    return session.rollover


def position_if_any(session: Session) -> Exchange[Position | None]:
    if "position" in session.bindings and Command.POSITION in session.dialect.commands:
        with suppress(NoAnswerError, DataError):
            return (yield from get_position(session))
    return None


def initialise(session: Session, position: Position | None) -> Exchange[None]:
    """Give the receiver the computer's time and its own last position, as it expects after a new almanac."""
    now = datetime.now(UTC)
    yield from _offer(session, Pid.DATE_TIME, now)
    yield from _offer(session, Pid.POSITION, position)
    yield from _answer_requests(session, now, position)


def _answer_requests(session: Session, time: datetime, position: Position | None) -> Exchange[None]:
    """After a new time or almanac, a unit may ask for time and position. It gets its own position, or none."""
    answers = {Command.TIME: (Pid.DATE_TIME, time), Command.POSITION: (Pid.POSITION, position)}
    for _ in range(_MOST_REQUESTS):
        request = yield from session.link.poll(session.wire_ids([Pid.COMMAND]), _REQUEST_WAIT)
        if not request:
            return
        command = session.dialect.command_in(request)
        if command in answers:
            yield from _offer(session, *answers[command])


def _ask(session: Session, command: Command, pid: Pid) -> Exchange[Any]:
    payload = yield from session.ask_briefly(command, pid)
    return session.codec.type_of(pid).decode(payload).value


def _offer(session: Session, pid: Pid, value: object) -> Exchange[None]:
    """Send the value if there is one, and the unit takes it."""
    if value and session.codec.carries(pid):
        yield from _send(session, pid, value)


def _send(session: Session, pid: Pid, value: object) -> Exchange[None]:
    return session.send(pid, session.codec.write(pid, value).payload)
