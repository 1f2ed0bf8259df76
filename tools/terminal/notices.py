"""The library's warnings, printed as the command's notices. They concern the user's data, so -q keeps them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import click

from garmin import Message, Remedy

from .console import one_line, warn


class Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.given = 0
        self.any_partial = False  # One has said that some of the work was left undone.
        self.followed: set[Remedy] = set()  # Notices that advise one of these are left out.

    def emit(self, record: logging.LogRecord) -> None:
        message = record.msg if isinstance(record.msg, Message) else Message(record.getMessage())
        if self.followed.intersection(message.remedies):
            return
        if record.levelno >= logging.WARNING:
            warn(one_line(Message("Notice: ", message)))
            self.given += 1
        else:
            warn(message)
        self.any_partial |= message.partial

    @contextmanager
    def listening(self) -> Iterator[None]:
        logger = logging.getLogger("garmin")
        logger.addHandler(self)
        try:
            yield
        finally:
            logger.removeHandler(self)
            logger.setLevel(logging.NOTSET)


def notices() -> Notices:
    """Those of the command that is running."""
    return click.get_current_context().ensure_object(Notices)
