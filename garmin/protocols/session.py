"""The state of one conversation with an identified unit, and how it begins and ends."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ..datatypes.code_page import check_encoding
from ..errors import DataError, GarminError, LinkError, NoAnswerError
from ..link.base import RECORD_PATIENCE, Link
from ..link.baud import FAST_RATES, BaudSwitch
from ..link.exchange import Exchange
from ..link.ids import Command, Packet, Pid
from ..link.serial import DEFAULT_BAUD, SerialLink
from .records.codec import Codec
from .rollover import Choice, Rollover, check_choice
from .unit.identify import USUAL_RATES, identify, is_answering
from .unit.info import UnitInfo, reachable

Progress: TypeAlias = Callable[[str, int, int], object]
"""Called with what is moving (such as "waypoints"), how many records have moved, and how many there are."""

_LONGEST_LIST = 600.0  # Seconds for which a unit that ignores Abort is heard out.


@dataclass(frozen=True)
class Settings:
    baud: int | Literal["auto"] = "auto"
    encoding: str | None = None
    rollover: Choice = "auto"

    def __post_init__(self) -> None:
        if self.baud != "auto" and not (isinstance(self.baud, int) and self.baud > 0):
            raise DataError(f'The baud rate must be "auto" or a number such as 9600, not {self.baud!r}.')
        check_choice(self.rollover)
        check_encoding(self.encoding)


class Session:
    """The link to a unit, what the unit speaks, and what must be undone before the link is closed."""

    def __init__(self, link: Link, info: UnitInfo, settings: Settings, *, can_change_baud: bool) -> None:
        self.link = link
        self.info = info
        self.settings = settings
        self.dialect = info.capabilities.dialect
        self.bindings = reachable(info)
        self.codec = Codec(info.capabilities, settings.encoding)
        self.baud_switch = _baud_switch(link, info, settings) if can_change_baud else None
        self.rollover: Rollover | None = None  # Decided when a date is first needed.
        self.in_transfer = False
        self.streaming = False
        self.aborted = False  # No list has run to its end since one was aborted.
        self.must_stay_silent = False  # The unit is writing its memory or restarting, and any packet may harm it.
        link.damaged = False  # The search for the unit's rate garbles bytes on the best of lines.
        self._retries_before = link.resends + link.naks

    @property
    def retries(self) -> int:
        return self.link.resends + self.link.naks - self._retries_before

    def send(self, pid: Pid, payload: bytes = b"") -> Exchange[None]:
        return self.link.send_patiently(self.dialect.packet(pid, payload), harmless=True)

    def command(self, command: Command, answered_by: Collection[Pid] = ()) -> Exchange[None]:
        self.link.inbox.clear()
        return self.link.send_patiently(self.dialect.command(command), self.wire_ids(answered_by))

    def ask(self, command: Command, reply: Pid, patience: float = RECORD_PATIENCE) -> Exchange[Packet]:
        """A command that is answered by one packet."""
        yield from self.command(command, {reply})
        return (yield from self.link.receive({self.dialect.ids[reply]}, patience))

    def ask_briefly(self, command: Command, reply: Pid, patience: float = 1.5) -> Exchange[bytes]:
        """For a reply that some units never send: two short waits instead of a long one."""
        with suppress(NoAnswerError):
            return (yield from self.ask(command, reply, patience)).payload
        return (yield from self.ask(command, reply, patience)).payload

    def wire_ids(self, pids: Collection[Pid]) -> dict[int, Pid]:
        return {self.dialect.ids[pid]: pid for pid in pids}

    def raise_rate(self, *, for_map: bool = False) -> Exchange[None]:
        """Between transfers only. A unit that lists maps but not T001 is asked only for a map, or for a named rate."""
        allowed = for_map or "T001" in self.info.protocols or self.settings.baud != "auto"
        if self.baud_switch and allowed and not self.aborted and not self.streaming:
            yield from self.baud_switch.raise_rate()

    @property
    def rate_is_raised(self) -> bool:
        return bool(self.baud_switch and self.baud_switch.is_raised)

    def restore_rate(self) -> Exchange[None]:
        if not self.baud_switch or not self.baud_switch.is_raised:
            return
        if self.aborted:  # No unit is known to survive a change straight after Abort, so it must first prove idle.
            yield from self.link.drain(limit=_LONGEST_LIST)
            yield from is_answering(self.link, tries=3, timeout=0.4)
        yield from self.baud_switch.restore_rate()

    def fall_back(self) -> Exchange[bool]:
        """After a failure at a raised rate, go back to the unit's own for good. False if the rate was not raised."""
        if not self.baud_switch or not self.baud_switch.is_raised:
            return False
        self.baud_switch.stop_raising()
        with suppress(LinkError):
            yield from self.abort()
        yield from self.restore_rate()
        return True

    def abort(self, *, hear_out: bool = False) -> Exchange[None]:
        """Stop the transfer in hand. With `hear_out`, wait for a unit that goes on all the same. Raises LinkError."""
        self.in_transfer, self.aborted = False, True
        yield from self.link.send(self.dialect.command(Command.ABORT), tries=4, timeout=0.4)
        if hear_out and not self.streaming:
            yield from self.link.drain(limit=_LONGEST_LIST)
        else:
            yield from self.link.drain()

    def stop_stream(self) -> Exchange[None]:
        self.streaming = False
        yield from self.link.try_send(self.dialect.command(Command.STOP_PVT), tries=6, timeout=0.5)

    def end_stream(self) -> Exchange[None]:
        """Stop the fixes if they are coming. An error is passed over, as in `recover`."""
        if self.streaming:
            with suppress(GarminError):
                yield from self.stop_stream()

    def recover(self) -> Exchange[None]:
        """Tidy up after a call that ended early. The error that ended it matters more than any here."""
        if self.in_transfer:
            with suppress(GarminError):
                yield from self.abort()

    def close(self) -> Exchange[None]:
        """Leave the unit as it was found: idle, silent and at its own rate."""
        if self.must_stay_silent:
            return
        yield from self.recover()
        yield from self.end_stream()
        with suppress(GarminError):
            yield from self.restore_rate()


def start(link: Link, settings: Settings, *, can_change_baud: bool) -> Exchange[Session]:
    first = DEFAULT_BAUD if settings.baud == "auto" else settings.baud
    rates = tuple(dict.fromkeys([first, *USUAL_RATES])) if can_change_baud else (DEFAULT_BAUD,)
    info = yield from identify(link, rates)
    session = Session(link, info, settings, can_change_baud=can_change_baud)
    if "live" in session.bindings:
        yield from session.stop_stream()
    return session


def _baud_switch(link: Link, info: UnitInfo, settings: Settings) -> BaudSwitch | None:
    can_switch = "T001" in info.protocols or "A900" in info.protocols
    if not isinstance(link, SerialLink) or not can_switch or settings.baud in (DEFAULT_BAUD, link.baud):
        return None
    if settings.baud == "auto":  # A unit that is found at another rate may have been set so by its owner.
        return BaudSwitch(link, FAST_RATES) if link.baud == DEFAULT_BAUD else None
    return BaudSwitch(link, tuple(rate for rate in FAST_RATES if rate <= settings.baud))
