"""The form of every protocol: a generator that yields what it needs from a port and returns its result."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias, TypeVar, cast

T = TypeVar("T")


class Line(Protocol):
    """What a need asks of a port. The methods of an asyncio port return awaitables."""

    def write(self, data: bytes) -> Any: ...
    def read(self, timeout: float) -> Any: ...
    def set_baud(self, rate: int) -> Any: ...
    def compute(self, work: Callable[[], Any]) -> Any: ...


@dataclass(slots=True)
class Write:
    data: bytes

    def ask(self, line: Line) -> Any:
        return line.write(self.data)


@dataclass(slots=True)
class Read:
    """Answered with the first bytes that arrive, or with none after `timeout` seconds."""

    timeout: float

    def ask(self, line: Line) -> Any:
        return line.read(self.timeout)


@dataclass(slots=True)
class SetBaud:
    rate: int

    def ask(self, line: Line) -> Any:
        return line.set_baud(self.rate)


@dataclass(slots=True)
class Compute:
    work: Callable[[], Any]

    def ask(self, line: Line) -> Any:
        return line.compute(self.work)


Need: TypeAlias = Write | Read | SetBaud | Compute
Exchange: TypeAlias = Generator[Need, Any, T]
Clock: TypeAlias = Callable[[], float]


def computed(work: Callable[[], T]) -> Exchange[T]:
    """Do something that can take seconds, such as thinning a long track, without holding up an event loop."""
    return cast(T, (yield Compute(work)))


def run(exchange: Exchange[T], line: Line) -> T:
    """Carry out an exchange on a blocking port. The port's errors, and Ctrl-C, are raised inside the exchange."""
    try:
        need = next(exchange)
        while True:
            try:
                while True:  # Wholly inside the try, so that Ctrl-C reaches the exchange wherever it strikes.
                    need = exchange.send(need.ask(line))
            except StopIteration:
                raise
            except BaseException as error:
                need = exchange.throw(error)
    except StopIteration as finished:
        return cast(T, finished.value)


async def run_async(exchange: Exchange[T], line: Line) -> T:
    """The same on an asyncio port, where cancellation takes the place of Ctrl-C."""
    try:
        need = next(exchange)
        while True:
            try:
                answer = await need.ask(line)
            except BaseException as error:
                need = exchange.throw(error)
            else:
                need = exchange.send(answer)
    except StopIteration as finished:
        return cast(T, finished.value)
