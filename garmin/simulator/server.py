"""Serving a simulated unit on a pseudo-terminal, where any program can talk to it as to a serial port."""

import os
import select
import threading
import time
from collections import deque
from contextlib import ExitStack, suppress
from typing import Self

from ..errors import PortError
from ..link.framing import reply
from ..link.ids import Pid
from ..messages import Message, Remedy
from ..ports.recording import Recorder
from ..protocols.unit.identify import USUAL_RATES
from .cables.serial_side import Burst
from .simulator import Simulator

_INPUT_SPEED, _OUTPUT_SPEED = 4, 5  # Their places in the list from tcgetattr.
_LONGEST_SLEEP = 0.05


class Server:
    """`with Server(simulator) as server:` serves at `server.path` from a thread.

    When `paced`, bytes take as long as they would on a wire at the unit's baud rate.
    """

    def __init__(
        self, simulator: Simulator, *, paced: bool = False, record: str | os.PathLike[str] | None = None
    ) -> None:
        try:
            import termios
            import tty
        except ImportError:
            instead = Remedy("connect", "port", "sim://MODEL")
            raise PortError(Message("This system has no pseudo-terminals. Use ", instead, " instead.")) from None
        self._line, self._paced = simulator.line, paced
        self._rates = {getattr(termios, f"B{rate}"): rate for rate in USUAL_RATES}
        self._attributes = termios.tcgetattr
        with ExitStack() as resources:
            # Our own hold on the far end keeps the terminal alive between clients.
            self._near, self._far = os.openpty()
            resources.callback(os.close, self._near)
            resources.callback(os.close, self._far)
            self._recorder = Recorder(record, time.monotonic, "serial") if record else None
            if self._recorder:
                resources.callback(self._recorder.close)
            self._resources = resources.pop_all()
        tty.setraw(self._far)
        attributes = termios.tcgetattr(self._far)
        attributes[_INPUT_SPEED] = attributes[_OUTPUT_SPEED] = termios.B9600
        termios.tcsetattr(self._far, termios.TCSANOW, attributes)
        os.set_blocking(self._near, False)
        self.path = os.ttyname(self._far)
        self.wire_time = 0.0  # What the bytes so far would take on a wire, both directions added up.
        self._in_flight: deque[tuple[float, Burst]] = deque()
        self._last_host_baud = 0
        self._stopping = False
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def __repr__(self) -> str:
        return f"<Server at {self.path}>"

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopping = True
        self._thread.join()
        self._resources.close()

    def _serve(self) -> None:
        heard_until = 0.0
        while True:
            due = min(self._line.next_event, self._in_flight[0][0] if self._in_flight else float("inf"))
            ready = select.select([self._near], [], [], min(_LONGEST_SLEEP, max(0.0, due - time.monotonic())))[0]
            now = time.monotonic()
            if ready:
                data = os.read(self._near, 4096)
                # The unit answers at once, as of the moment when the last byte would have reached it.
                now = heard_until = max(now, heard_until) + self._duration(Burst(data, self._line.baud))
                self._make_up_for_flush(now)
                self._note(">", data)
                self._line.hear(data, self._host_baud(), now)
            elif self._stopping:
                return
            for burst in self._line.speak(now):
                start = max(now + self._line.latency, self._in_flight[-1][0] if self._in_flight else 0)
                self._in_flight.append((start + self._duration(burst), burst))
            while self._in_flight and self._in_flight[0][0] <= time.monotonic():
                self._deliver(self._in_flight.popleft()[1])

    def _make_up_for_flush(self, now: float) -> None:
        """GPSBabel flushes the port right after accepting a rate. A wire has taken its ACK by then; a pty drops it."""
        if self._line.open_offer == self._present_baud() != self._line.baud:
            self._line.hear(reply(Pid.ACK, Pid.BAUD_OFFER), self._line.baud, now)

    def _present_baud(self) -> int:
        return self._rates.get(self._attributes(self._far)[_OUTPUT_SPEED], 0)

    def _deliver(self, burst: Burst) -> None:
        data = self._line.carried(burst, self._host_baud())
        self._note("<", data)
        with suppress(BlockingIOError):  # Nobody is reading.
            os.write(self._near, data)

    def _host_baud(self) -> int:
        """Bytes carry no rate here, and the host may have just changed its own. So its previous rate counts too."""
        before, now = self._last_host_baud, self._present_baud()
        self._last_host_baud = now
        return before if before == self._line.baud else now

    def _duration(self, burst: Burst) -> float:
        self.wire_time += burst.duration
        return burst.duration if self._paced else 0.0

    def _note(self, direction: str, data: bytes) -> None:
        if self._recorder:
            self._recorder(direction, data)
