"""A sentence that keeps its remedies as data, so that the library, the command and the page can each word them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class Remedy:
    """An argument that would give a better outcome, such as `split=True` for `put`."""

    call: str  # The function that takes it: "connect", "read", "write", "put"...
    keyword: str  # Empty if the remedy is to make the call.
    value: str | int | bool | tuple[str, ...] | None = None  # None if the user must choose one.

    def __str__(self) -> str:
        if self.call == "edit":  # Its remedies are functions, not arguments.
            return f"garmin.edit.{self.keyword}_{self.value}()"
        if not self.keyword:
            return f"{self.call}()"
        return f"{self.keyword}=..." if self.value is None else f"{self.keyword}={self.value!r}"


class Message(str):
    """Text, joined from parts, in which each remedy reads as a keyword argument.

    `Message("Thinned; ", Remedy("put", "split", True), " keeps all.")`. An f-string would lose the remedies, so give
    another message, or an error, as a part. `partial` marks a notice that some of the work was left undone.
    """

    parts: tuple[str | Remedy, ...]
    partial: bool

    def __new__(cls, *parts: str | Remedy | BaseException, partial: bool = False) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = tuple(piece for part in parts for piece in _pieces(part))
        message.partial = partial or any(isinstance(part, Message) and part.partial for part in parts)
        return message

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """The arguments that the text suggests."""
        return tuple(part for part in self.parts if isinstance(part, Remedy))

    def worded(self, name: Callable[[Remedy], str]) -> str:
        """Return the text with each remedy named by this function: as a flag, say."""
        return "".join(name(part) if isinstance(part, Remedy) else part for part in self.parts)


def _pieces(part: str | Remedy | BaseException) -> tuple[str | Remedy, ...]:
    if isinstance(part, BaseException):
        first = next(iter(part.args), None)
        return first.parts if isinstance(first, Message) else (str(part),)
    return part.parts if isinstance(part, Message) else (part,)
