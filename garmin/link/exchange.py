"""The form of every protocol: a generator that yields what it needs from a port and returns its result."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, ParamSpec, Protocol, TypeAlias, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")


class Line(Protocol):
    """What an exchange may ask of a port. The methods of an asyncio port return awaitables."""

    def write(self, data: bytes) -> Any: ...
    def read(self, timeout: float) -> Any: ...
    def set_baud(self, rate: int) -> Any: ...
    def compute(self, work: Callable[[], Any]) -> Any: ...


@dataclass(slots=True)
class Need:
    """One call on the line. Its result is sent back into the exchange."""

    method: Literal["write", "read", "set_baud", "compute"]
    argument: Any


Exchange: TypeAlias = Generator[Need, Any, T]
Clock: TypeAlias = Callable[[], float]


def computed(work: Callable[P, T], *arguments: P.args, **keywords: P.kwargs) -> Exchange[T]:
    """Do something that can take seconds, such as thinning a long track, without holding up an event loop."""
    return cast(T, (yield Need("compute", partial(work, *arguments, **keywords))))


def run(exchange: Exchange[T], line: Line) -> T:
    """Carry out an exchange on a blocking port. The port's errors, and Ctrl-C, are raised inside the exchange."""
    try:
        need = next(exchange)
        while True:
            try:
                while True:  # Wholly inside the try, so that Ctrl-C reaches the exchange wherever it strikes.
                    need = exchange.send(getattr(line, need.method)(need.argument))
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
                answer = await getattr(line, need.method)(need.argument)
            except BaseException as error:
                need = exchange.throw(error)
            else:
                need = exchange.send(answer)
    except StopIteration as finished:
        return cast(T, finished.value)
