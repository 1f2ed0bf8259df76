"""The library's errors, notices and reports, as the page shows them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypedDict

from garmin import GarminError, Message, Report

from .options import OPTIONS, name_of

log = logging.getLogger(__name__)


class Sentence(TypedDict):
    text: str
    remedies: list[tuple[str, str]]  # The call and the keyword of each control that the text names.


def sentence(text: str | BaseException) -> Sentence:
    message = Message(text)
    offered = [(one.call, one.keyword) for one in message.remedies if one.keyword in OPTIONS.get(one.call, {})]
    return {"text": message.worded(name_of), "remedies": offered}


def problem(error: Exception) -> Sentence:
    if isinstance(error, GarminError):
        return sentence(error)
    if isinstance(error, MemoryError):
        return sentence("There is not enough memory for this. Close some files, and try again.")
    log.error("A fault in garmin-link:", exc_info=error)
    return sentence(f"This is a fault in garmin-link ({error!r}). The terminal shows where. You can go on working.")


def report(result: Report, summary: str) -> dict[str, Any]:
    return {
        "summary": summary,
        "complete": result.complete,
        "sends": bool(result.sent),
        "lines": list(map(sentence, result.lines())),
    }


_listener: ContextVar[logging.Handler] = ContextVar("listener")


class _Listener(logging.Handler):
    def __init__(self, notices: list[Sentence]) -> None:
        super().__init__(logging.WARNING)
        self._notices = notices

    def emit(self, record: logging.LogRecord) -> None:
        notice = sentence(record.msg if isinstance(record.msg, Message) else record.getMessage())
        if _listener.get(None) is self and notice not in self._notices:
            self._notices.append(notice)


@contextmanager
def collecting(notices: list[Sentence]) -> Iterator[None]:
    """Add the library's warnings to this list: those of this task and its threads, and none of the others'."""
    logger, listener = logging.getLogger("garmin"), _Listener(notices)
    token = _listener.set(listener)
    logger.addHandler(listener)
    try:
        yield
    finally:
        logger.removeHandler(listener)
        _listener.reset(token)
