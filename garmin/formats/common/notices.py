"""Delivering the notices about one input. One that is repeated is given a few times, and after that only counted."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

from ...messages import Message
from ...messages.words import listed

OnNotice: TypeAlias = Callable[[Message], object]

MAX_REPEATS = 5
MAX_LINES_NAMED = 20

logger = logging.getLogger(__name__)


@dataclass
class _Topic:
    partial: bool
    given: list[Message] = field(default_factory=list)
    withheld: int = 0
    lines: list[int] = field(default_factory=list)  # Of the first that were withheld.


class Notices:
    """Each notice goes to `on_notice` and, unless `silent`, to the log."""

    def __init__(self, name: str, on_notice: OnNotice | None = None, *, silent: bool = False) -> None:
        self.name = name
        self.on_notice = on_notice
        self.silent = silent
        self.losses = 0  # How often a part of the input was skipped.
        self.first_loss: Message | None = None
        self._topics: dict[str, _Topic] = {}

    def give(self, notice: Message) -> None:
        if notice.partial:
            self.losses += 1
            self.first_loss = self.first_loss or notice
        if not self.silent:
            logger.warning(notice)
        if self.on_notice:
            self.on_notice(notice)

    def give_or_count(self, notice: Message, about: str, line: int | None) -> None:
        """`about` is the same for notices of one kind, and completes "12 more ...", as in "skipped"."""
        topic = self._topics.setdefault(about, _Topic(notice.partial))
        if len(topic.given) < MAX_REPEATS and notice not in topic.given:
            self.give(notice)  # First, so that an `on_notice` that raises does so for a repeat too.
            topic.given.append(notice)
            return
        if notice.partial:
            self.losses += 1
        topic.withheld += 1
        if line and len(topic.lines) <= MAX_LINES_NAMED and line not in topic.lines:
            topic.lines.append(line)

    def sum_up(self) -> None:
        """Give one notice for each kind of remark that was only counted."""
        for about, topic in self._topics.items():
            if topic.withheld:
                summary = f"{self.name}: {topic.withheld} more {about}{_in_lines(topic.lines)}."
                self.give(Message(summary, partial=topic.partial))
        self._topics.clear()


def _in_lines(lines: list[int]) -> str:
    if not lines:
        return ""
    numbers = [str(line) for line in lines[:MAX_LINES_NAMED]]
    if len(lines) > MAX_LINES_NAMED:
        numbers.append("later")
    return f", in {'lines' if len(lines) > 1 else 'line'} {listed(numbers)}"
