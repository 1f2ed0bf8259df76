"""Changing the baud rate, as Garmin's sensor manuals describe it, and finding the way back if that fails."""

import logging
from contextlib import suppress

from ..errors import LinkError, NoAnswerError
from ..messages import Message, Remedy
from .exchange import Exchange
from .ids import STANDARD, Command, Packet, Pid, number_in, uint16, uint32
from .serial import DEFAULT_BAUD, SerialLink

log = logging.getLogger(__name__)

FAST_RATES = (115200, 57600, 38400, 19200)
CONFIRMATION_WINDOW = 2.0  # A unit that hears no two pings in this time goes back to 9600.
_SETTLING_TIME = 0.1


class BaudSwitch:
    """Knows which rates are still worth trying, and the rate at which the unit was found. The unit must be idle."""

    def __init__(self, link: SerialLink, rates: tuple[int, ...]) -> None:
        self._link = link
        self._rates = list(rates)
        self._own_rate = link.baud

    @property
    def is_raised(self) -> bool:
        return self._link.baud != self._own_rate

    def raise_rate(self) -> Exchange[None]:
        """Go to the highest rate that works, which may be the present one."""
        while self._rates and self._rates[0] > self._link.baud:
            try:
                if (yield from self._change_to(self._rates[0])):
                    return
            except _NoOfferError:
                self.stop_raising()
            except NoAnswerError as error:
                log.warning(Message(error))
                self.stop_raising()
                yield from self._link.set_baud(self._own_rate)
            else:
                del self._rates[0]

    def stop_raising(self) -> None:
        self._rates = []

    def restore_rate(self) -> Exchange[None]:
        """Go back to the unit's own rate. A unit that does not take part may have gone back by itself."""
        for _ in range(2):
            if self.is_raised:
                with suppress(LinkError):
                    yield from self._change_to(self._own_rate)
        if self.is_raised and not (yield from self._find_unit(self._own_rate, self._link.baud)):
            yield from self._link.set_baud(self._own_rate)
            log.warning("The unit may still be at a raised baud rate. Switching it off and on resets that.")
        if self.is_raised:
            log.warning("The unit is still at %d baud. Switching it off and on resets that.", self._link.baud)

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
        else:
            log.info("%d baud does not work.", rate)
            # Our ACK may have been lost, or the pings, or only their ACKs: the unit can be at any of three rates.
            yield from link.pause(CONFIRMATION_WINDOW + _SETTLING_TIME)
            if not (yield from self._find_unit(DEFAULT_BAUD, before, rate)):
                told = "The unit fell silent during a change of speed. If it stays so, switch it off and on, and use "
                raise NoAnswerError(Message(told, Remedy("connect", "baud", DEFAULT_BAUD), "."))
        link.damaged = False  # What happened at another rate says nothing about this one.
        return link.baud == rate

    def _find_unit(self, *rates: int) -> Exchange[bool]:
        for rate in 2 * list(dict.fromkeys(rates)):
            yield from self._link.set_baud(rate)
            if (yield from self._ping()):
                return True
        return False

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
        return self._link.try_send(STANDARD.command(Command.PING), tries=3, timeout=0.25)


class _NoOfferError(LinkError):
    """The unit does not take part in a change of rate."""
