"""The serial cable to a unit in this process."""

import time

from ...link.serial import DEFAULT_BAUD
from ...ports.base import Port
from ..unit.protocols import Unit
from .serial_side import SerialSide


class VirtualClock:
    """Waiting takes no real time, unless the unit is streaming fixes, which users watch."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self.now = 0.0

    def wait_until(self, moment: float) -> None:
        if self._unit.streaming and self._unit.powered:
            time.sleep(max(0.0, moment - self.now))
        self.now = max(self.now, moment) + 1e-9  # Rounding must not leave a deadline for ever just ahead.


class SimulatedPort(Port):
    def __init__(self, name: str, side: SerialSide, clock: VirtualClock) -> None:
        super().__init__(name)
        self._side, self._time, self._baud = side, clock, DEFAULT_BAUD

    def clock(self) -> float:
        return self._time.now

    def read(self, timeout: float) -> bytes:
        deadline = self._time.now + timeout
        while not (bursts := self._side.speak(self._time.now)) and self._time.now < deadline:
            self._time.wait_until(min(deadline, self._side.next_event))
        heard, seconds = b"", 0.0
        for burst in bursts:
            heard += self._side.carried(burst, self._baud)
            seconds += len(burst.data) * 10 / burst.baud
        if bursts:
            self._time.now += seconds + self._side.latency
        return heard

    def write(self, data: bytes) -> None:
        self._time.now += len(data) * 10 / self._baud
        self._side.hear(data, self._baud, self._time.now)

    def set_baud(self, rate: int) -> None:
        self._baud = rate
