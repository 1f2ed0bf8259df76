"""The checks of a unit that has been identified: its lists, its line and its clock."""

from datetime import UTC, datetime, timedelta

from ..errors import GarminError, PortError
from ..link.exchange import Exchange
from ..link.ids import Command
from ..link.serial import SerialLink
from ..messages import Message, Remedy
from ..messages.words import counted
from ..protocols.lists.fetch import fetch
from ..protocols.receiver import get_clock
from ..protocols.records.assemble import faults_in
from ..protocols.rollover import ERA, eras_behind
from ..protocols.session import Session
from .finding import Finding

_ROUND_TRIPS = 30
_TOLERABLE_RETRIES = 1
_TOLERABLE_CLOCK_ERROR = 300  # Seconds.


def check_list(session: Session, name: str) -> Exchange[Finding]:
    title = session.bindings[name].transfer.title
    try:
        store = (yield from fetch(session, [name], None)).records
    except GarminError as error:
        yield from session.recover()
        return Finding(title, False, Message(error))
    total = counted(len(store[name]), "record")
    if faults := faults_in(store):
        return Finding(title, False, f"{len(faults)} of {total} could not be decoded. {faults[0]}")
    return Finding(title, True, f"{total} decoded")


def check_line(session: Session) -> Exchange[Finding]:
    link = session.link
    if not isinstance(link, SerialLink):
        return Finding("line quality", True, "USB corrects its own errors")
    try:
        for _ in range(_ROUND_TRIPS):
            yield from link.send(session.dialect.command(Command.ABORT))  # With nothing to abort, it earns an ACK.
    except GarminError as error:
        return Finding("line quality", False, Message(error))
    tally = f"{counted(session.retries, 'retry')} in {_ROUND_TRIPS} packets"
    if session.retries <= _TOLERABLE_RETRIES:
        return Finding("line quality", True, tally)
    remedy = "Transfers stay exact but will be slow. Clean the unit's contacts, or try another cable or adapter."
    return Finding("line quality", False, f"{tally}. {remedy}")


def check_clock(session: Session) -> Exchange[Finding]:
    if "clock" not in session.bindings:
        return Finding("clock", True, "the unit does not offer it")
    try:
        time = yield from get_clock(session)
    except PortError as error:
        return Finding("clock", False, Message(error))
    except GarminError:
        remedy = "Take it off the charger, and let it get a fix."
        return Finding("clock", False, f"The unit does not tell its time. {remedy}")
    now, shown = datetime.now(UTC), f"{time:%Y-%m-%d %H:%M:%S} UTC"
    if eras := eras_behind(time, now):
        return Finding("clock", True, f"{shown}, {eras * 1024} weeks slow (GPS week rollover); downloads are corrected")
    if time < now - ERA + timedelta(days=365):
        told = f"It says {shown}, which looks like a GPS week rollover. Let the unit get a fix outdoors, or use "
        return Finding("clock", False, Message(told, Remedy("connect", "rollover", 1), "."))
    if abs((now - time).total_seconds()) > _TOLERABLE_CLOCK_ERROR:
        remedy = Message("Set its clock (", Remedy("set_clock", ""), "), then let the unit get a fix outdoors.")
        return Finding("clock", False, Message(f"It says {shown}. ", remedy))
    return Finding("clock", True, shown)
