"""The serial cable to a unit in this process."""

import time

from ...link.serial import DEFAULT_BAUD
from ...ports.base import Port
from ..unit.protocols import Unit
from .serial_side import Burst, SerialSide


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
        while not (bursts := self._side.speak(self._time.now)):
            if self._time.now >= deadline:
                return b""
            self._time.wait_until(min(deadline, self._side.next_event))
        self._time.now += sum(burst.duration for burst in bursts) + self._side.latency
        return b"".join(self._side.carried(burst, self._baud) for burst in bursts)

    def write(self, data: bytes) -> None:
        self._time.now += Burst(data, self._baud).duration
        self._side.hear(data, self._baud, self._time.now)

    def set_baud(self, rate: int) -> None:
        self._baud = rate
