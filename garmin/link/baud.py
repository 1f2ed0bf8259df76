"""Changing the baud rate, as Garmin's sensor manuals describe it, and finding the way back if that fails."""

import logging
from contextlib import suppress

from ..errors import LinkError, NoAnswerError
from .exchange import Exchange
from .ids import STANDARD, Command, Packet, Pid, number_in, uint16, uint32
from .serial import DEFAULT_BAUD, SerialLink

log = logging.getLogger(__name__)

FAST_RATES = (115200, 57600, 38400, 19200)
CONFIRMATION_WINDOW = 2.0  # A unit that hears no two pings in this time goes back to 9600.
_SETTLING_TIME = 0.1
_WORTHWHILE_SECONDS = 3.0  # Going up and down again takes about half a second, and more if a rate fails.


class BaudSwitch:
    """Knows which rates are still worth trying, and the rate at which to leave the unit."""

    def __init__(self, link: SerialLink, rates: tuple[int, ...], home: int) -> None:
        self._link = link
        self._rates = list(rates)
        self._home = home

    def would_gain(self, size: int) -> bool:
        """Whether moving this many bytes is worth a change of rate."""
        slow = self._link.baud
        return bool(self._rates) and self._rates[0] > slow and size * 10 / slow > _WORTHWHILE_SECONDS

    def raise_rate(self) -> Exchange[None]:
        """Go to the highest rate that works, which may be the present one."""
        while self._rates and self._rates[0] > self._link.baud:
            try:
                if (yield from self._change_to(self._rates[0])):
                    return
            except _NoOfferError:
                self.stay()
            else:
                del self._rates[0]

    def lower_rate(self) -> Exchange[None]:
        """Give up a raised rate at which a transfer failed."""
        if self._link.baud > self._home:
            self._rates = [rate for rate in self._rates if rate < self._link.baud]
            yield from self.go_home()
            yield from self.raise_rate()

    def stay(self) -> None:
        self._rates = []

    def forget(self) -> None:
        """The unit is switching off or restarting, which resets its rate."""
        self._home = self._link.baud
        self.stay()

    def go_home(self) -> Exchange[None]:
        for _ in range(2):
            if self._link.baud != self._home:
                with suppress(LinkError):
                    yield from self._change_to(self._home)
        if self._link.baud != self._home:
            log.warning("The unit may still be at %d baud. Switching it off and on resets that.", self._link.baud)

    def _change_to(self, rate: int) -> Exchange[bool]:
        link, before = self._link, self._link.baud
        offer = yield from self._ask_for(rate)
        if abs(number_in(offer.payload, 4) - rate) > rate * 0.05:
            return False
        yield from link.acknowledge(offer)
        yield from link.pause(_SETTLING_TIME)
        yield from link.set_baud(rate)
        if (yield from self._ping()) and (yield from self._ping()):
            log.info("Now at %d baud.", rate)
            return True
        log.info("%d baud does not work.", rate)
        # Our ACK may have been lost, or the pings, or only their ACKs: the unit can be at any of three rates.
        yield from link.pause(CONFIRMATION_WINDOW + _SETTLING_TIME)
        for candidate in 2 * list(dict.fromkeys([DEFAULT_BAUD, before, rate])):
            yield from link.set_baud(candidate)
            if (yield from self._ping()):
                return candidate == rate
        raise NoAnswerError("The unit fell silent during a change of speed. Switch it off and on, and use --baud 9600.")

    def _ask_for(self, rate: int) -> Exchange[Packet]:
        link = self._link
        link.inbox.clear()
        try:
            yield from link.send(Packet(Pid.PERIODIC_OUTPUT, uint16(0)), tries=4, timeout=0.4)
            yield from link.send(Packet(Pid.BAUD_REQUEST, uint32(rate)), {Pid.BAUD_OFFER}, tries=4, timeout=0.4)
            return (yield from link.receive({Pid.BAUD_OFFER}, patience=1.0))
        except LinkError as error:
            raise _NoOfferError from error

    def _ping(self) -> Exchange[bool]:
        try:
            yield from self._link.send(STANDARD.command(Command.PING), tries=3, timeout=0.25)
        except LinkError:
            return False
        return True


class _NoOfferError(LinkError):
    """The unit does not take part in a change of rate."""
