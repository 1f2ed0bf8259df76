"""Which units there are, and which one the page works with. Its port is open only while a job uses it."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager
from dataclasses import asdict, dataclass
from typing import Any, TypeVar

import garmin
import garmin.aio
from garmin import GarminError, PortNotFoundError, UnitInfo

from .wording import sentence

T = TypeVar("T")


@dataclass(frozen=True)
class Choice:
    port: str
    model: str
    transport: str


SIMULATED = (Choice("sim://gpsmap60", "GPSMAP 60CSx", "serial"), Choice("sim://etrex32x", "eTrex 32x", "drive"))


@dataclass(frozen=True)
class Unit:
    port: str
    info: UnitInfo

    def as_dict(self) -> dict[str, Any]:
        info = self.info
        return {
            "port": self.port,
            "model": info.model,
            "transport": info.transport,
            "simulated": _is_simulated(self.port),
            "has_live": info.has_live,
            "limits": {name: getattr(info.limits, name) for name in ("route_points", "waypoints", "name_length")},
        }


class Units:
    def __init__(self, named_port: str | None) -> None:
        """With a named port, no other is searched."""
        self.chosen: Unit | None = None
        self.settings: dict[str, Any] = {}  # The keywords for `connect`.
        self._named_port = named_port
        self._found: list[Choice] = []
        self._findings: list[dict[str, Any]] = []
        self._simulators: dict[str, garmin.simulator.Simulator | garmin.simulator.DriveSimulator] = {}
        self._probing: asyncio.Future[Any] | None = None

    def as_dict(self) -> dict[str, Any]:
        return {
            "chosen": self.chosen and self.chosen.as_dict(),
            "found": list(map(asdict, self._found)),
            "simulated": list(map(asdict, SIMULATED)),
            "findings": self._findings,
            "settings": self.settings,
        }

    def require(self) -> Unit:
        if not self.chosen:
            raise PortNotFoundError("No unit is connected. Connect one first.")
        return self.chosen

    async def search(self) -> None:
        """Choose the unit if there is only one. With none, find out why."""
        self._found, self._findings = [], []
        if self.chosen and not _is_simulated(self.chosen.port):
            self.chosen = None
        if not self._named_port:
            self._found = [Choice(one.port, one.model, one.transport) for one in await self._probe(garmin.find_units)]
        ports = [self._named_port] if self._named_port else [one.port for one in self._found]
        if not ports:
            self._findings = await self._probe(lambda: _as_dicts(garmin.doctor.examine_all()))
        elif len(ports) == 1:
            await self._choose_or_examine(ports[0])

    def check_offered(self, port: str) -> None:
        """The page can choose only among what it was offered, and so cannot reach any other path or host."""
        if port not in [one.port for one in (*self._found, *SIMULATED)]:
            raise PortNotFoundError("That unit is not among those that were found. Look again.")

    async def choose(self, port: str) -> None:
        async with self._open(port) as gps:
            self.chosen = Unit(port, gps.info)
        if port == self._named_port or port in [one.port for one in self._found]:
            others = [one for one in self._found if one.port != port]
            self._found = sorted([Choice(port, gps.info.model, gps.info.transport), *others], key=lambda one: one.port)

    @asynccontextmanager
    async def connected(self, unit: Unit) -> AsyncIterator[garmin.aio.Device]:
        async with self._open(unit.port) as gps:
            if gps.info.model != unit.info.model:
                problem = f"The {unit.info.model} is gone, and a {gps.info.model} is in its place. Nothing was done."
                raise PortNotFoundError(problem)
            yield gps

    async def _choose_or_examine(self, port: str) -> None:
        try:
            await self.choose(port)
        except GarminError:
            self._findings = await self._probe(lambda: _as_dicts([(port, garmin.doctor.examine(port))]))
            raise

    @asynccontextmanager
    async def _open(self, port: str) -> AsyncIterator[garmin.aio.Device]:
        if not _is_simulated(port):
            await self._wait_for_probe()
        elif port not in self._simulators:
            self._simulators[port] = await asyncio.to_thread(garmin.simulator.from_url, port)
        simulated = self._simulators.get(port)
        place = await asyncio.to_thread(simulated.port, port) if simulated else port
        async with garmin.aio.connect(place, **self.settings) as gps:
            yield gps

    async def _probe(self, work: Callable[[], T]) -> T:
        """A thread cannot be cancelled. It is left to end by itself, and only the next use of a real port waits."""
        await self._wait_for_probe()
        self._probing = probing = asyncio.ensure_future(asyncio.to_thread(work))
        return await asyncio.shield(probing)

    async def _wait_for_probe(self) -> None:
        if self._probing:
            await asyncio.wait([self._probing])


def _is_simulated(port: str) -> bool:
    return port.lower().startswith("sim:")


def _as_dicts(examinations: Iterable[tuple[str, Iterable["garmin.doctor.Finding"]]]) -> list[dict[str, Any]]:
    return [
        {"port": port, "steps": [{"step": one.step, "passed": one.passed, **sentence(one.detail)} for one in findings]}
        for port, findings in examinations
    ]
