"""What the protocols need from a link, serial or USB: send a packet, and wait for one until a deadline."""

import logging
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Container
from typing import Any, ClassVar

from ..errors import LinkError, NoAnswerError
from .exchange import Clock, Exchange, Need
from .ids import Packet

log = logging.getLogger(__name__)

PATIENCE = 10.0  # Seconds for an awaited packet, however much else arrives meanwhile.
LONGEST_PAUSE = 31.0  # A busy unit may be silent for half a minute, and then go on as if nothing had happened.
RECORD_PATIENCE = LONGEST_PAUSE + 5.0
TRIES = 8
ACK_TIMEOUT = 1.5
LONGEST_READ = 1.0  # Neither Ctrl-C nor cancellation can break off a read on USB or on Windows.
_NOTICE_AFTER = 5.0

Tap = Callable[[str, bytes | int], None]
"""Sees the conversation: (">", bytes sent), ("<", bytes heard) and ("=", a new baud rate)."""


class Link(ABC):
    transport: ClassVar[str]

    def __init__(self, clock: Clock, tap: Tap | None = None) -> None:
        self.clock = clock
        self.tap = tap
        self.inbox: deque[Packet] = deque(maxlen=4096)
        # Only what helped is counted: a request that a unit ignores says nothing about the line.
        self.resends = self.naks = 0
        self.blind_resends = 0  # After silence: the unit may have got the packet twice.
        self.copies = 0  # Packets that came again before they had their ACK, and so are resends.
        self.damaged = False  # Whether the line has lost or damaged anything. Until then, silence is only a pause.
        self._has_explained_wait = False

    @abstractmethod
    def send(
        self, packet: Packet, answered_by: Container[int] = (), *, tries: int = TRIES, timeout: float = ACK_TIMEOUT
    ) -> Exchange[None]:
        """Deliver a packet. A packet with an id in `answered_by` proves delivery too, and stays to be received."""

    def send_patiently(
        self, packet: Packet, answered_by: Container[int] = (), *, harmless: bool = False
    ) -> Exchange[None]:
        """The same, waiting out a pause of the unit. Only a `harmless` packet may be repeated during one."""
        return self.send(packet, answered_by)

    def try_send(self, packet: Packet, answered_by: Container[int] = (), **limits: Any) -> Exchange[bool]:
        """As `send`, for a packet that the unit may not take. False if it did not."""
        try:
            yield from self.send(packet, answered_by, **limits)
        except LinkError:
            return False
        return True

    @abstractmethod
    def listen(self, timeout: float) -> Exchange[bool]:
        """Take what arrives next into the inbox. False if nothing did."""

    def receive(self, wanted: Container[int], patience: float = PATIENCE) -> Exchange[Packet]:
        """The next packet with one of these ids. Others are dropped and do not extend the wait."""
        if packet := (yield from self.poll(wanted, patience)):
            return packet
        raise silence(patience)

    def poll(self, wanted: Container[int], patience: float) -> Exchange[Packet | None]:
        """The same for a packet that may never come. Nothing is asked for again."""
        deadline = self.clock() + patience
        while not (packet := self._take(wanted)) and (left := deadline - self.clock()) > 0:
            yield from self.listen(left)
        return packet

    def pause(self, seconds: float) -> Exchange[None]:
        """Let time pass. What arrives meanwhile stays to be received."""
        deadline = self.clock() + seconds
        while (left := deadline - self.clock()) > 0:
            yield from self.listen(left)

    def drain(self, quiet: float = 0.3, limit: float = 3.0) -> Exchange[None]:
        """Discard what arrives until there is a gap."""
        deadline = self.clock() + limit
        while self.clock() < deadline and (yield from self.listen(quiet)):
            pass
        self.inbox.clear()

    def explain_wait(self, why: str) -> None:
        """Tell the user why nothing is happening. Later silences then need no notice."""
        log.warning(why)
        self._has_explained_wait = True

    def _take(self, wanted: Container[int]) -> Packet | None:
        while self.inbox:
            if (packet := self.inbox.popleft()).id in wanted:
                return packet
        return None

    def _read(self, timeout: float) -> Exchange[bytes]:
        """The first bytes that arrive, or none after `timeout` seconds."""
        waited = 0.0
        while not (data := (yield Need("read", min(timeout - waited, LONGEST_READ)))):
            waited += LONGEST_READ
            if waited >= timeout:
                return b""
            if waited >= _NOTICE_AFTER and not self._has_explained_wait:
                self.explain_wait("The unit has fallen silent. Waiting up to half a minute, in case it is only busy.")
        self._note("<", data)
        return bytes(data)

    def _write(self, data: bytes) -> Need:
        self._note(">", data)
        return Need("write", data)

    def _note(self, direction: str, data: bytes) -> None:
        if self.tap:
            self.tap(direction, data)
        if log.isEnabledFor(logging.DEBUG):
            log.debug("%s %s", direction, data.hex(" "))


def silence(seconds: float) -> NoAnswerError:
    return NoAnswerError(f"The unit did not answer for {seconds:.3g} seconds. Check its batteries and the cable.")
