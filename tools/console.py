"""How commands speak: data to standard output, all else to standard error, and no control characters in either."""

import logging
import re
import sys
from collections.abc import Callable
from enum import IntEnum
from typing import Any, NoReturn, TypeVar

import click

from garmin import Message, Remedy

from .flags import with_flags

Command = TypeVar("Command", bound=Callable[..., Any])

# Control characters could drive the terminal, and direction overrides could disguise a line.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LOG_LEVELS = (logging.WARNING, logging.INFO, logging.DEBUG)


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    PARTIAL = 3
    INTERRUPTED = 130


def printable(text: str) -> str:
    """A letter that the console's code page lacks is spelt as its number, such as \\u041c."""
    code_page = getattr(sys.stdout, "encoding", None) or "utf-8"
    text = _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", with_flags(text))
    return text.encode(code_page, "backslashreplace").decode(code_page)


def one_line(text: object) -> str:
    """For a line that holds a name, which may have line breaks in it."""
    return " ".join(with_flags(text if isinstance(text, str) else str(text)).splitlines())


def show(text: str = "") -> None:
    """Print data."""
    click.echo(printable(text))


def show_json(value: object, *, indent: int | None = 2) -> None:
    import json

    click.echo(json.dumps(value, indent=indent))


def tell(text: str) -> None:
    """Say how things went, unless -q was given."""
    if not is_quiet():
        warn(text)


def warn(text: str) -> None:
    """Say what the user must know, even under -q."""
    click.echo(printable(text), err=True)


def leave(status: Exit) -> NoReturn:
    raise click.exceptions.Exit(int(status))


def report_stop(stop: BaseException, when_interrupted: str = "Interrupted.") -> Exit:
    """Say why a transfer broke off midway. Returns the status to leave with."""
    interrupted = isinstance(stop, KeyboardInterrupt)
    warn(when_interrupted if interrupted else Message("Error: ", stop))
    return Exit.INTERRUPTED if interrupted else Exit.PARTIAL


def is_quiet() -> bool:
    return bool(click.get_current_context().meta.get("quiet"))


class _Notices(logging.Handler):
    """The library's warnings are the command's notices. They concern the user's data, so -q keeps them."""

    def __init__(self, context: click.Context) -> None:
        super().__init__()
        self._context = context

    def emit(self, record: logging.LogRecord) -> None:
        message = record.msg if isinstance(record.msg, Message) else Message(record.getMessage())
        if set(message.remedies) & self._context.meta.get("followed", set()):
            return
        warn(one_line(Message("Notice: ", message)) if record.levelno >= logging.WARNING else message)
        if record.levelno >= logging.WARNING:
            self._context.meta["noticed"] = True
        if message.partial:
            self._context.meta["partial"] = True


def has_followed(remedy: Remedy) -> None:
    """Leave out the notices that advise this."""
    click.get_current_context().meta.setdefault("followed", set()).add(remedy)


def done_in_part(context: click.Context) -> bool:
    """Whether a notice has said that some of the work was left undone."""
    return bool(context.meta.get("partial"))


def has_given_notices() -> bool:
    return bool(click.get_current_context().meta.get("noticed"))


def start_logging(context: click.Context) -> None:
    logger, handler = logging.getLogger("garmin"), _Notices(context)
    logger.addHandler(handler)
    context.call_on_close(lambda: logger.removeHandler(handler))
    context.call_on_close(lambda: logger.setLevel(logging.NOTSET))


def _remember(context: click.Context, option: click.Parameter, value: int) -> None:
    context.meta[str(option.name)] = value
    if option.name == "verbose":
        logging.getLogger("garmin").setLevel(_LOG_LEVELS[min(value, 2)])


def verbosity_options(command: Command) -> Command:
    """Add -v and -q, which every command takes."""
    shared: dict[str, Any] = {"expose_value": False, "callback": _remember}
    verbose = click.option("-v", "--verbose", count=True, help="Say more; -vv shows packets and tracebacks.", **shared)
    quiet = click.option("-q", "--quiet", is_flag=True, help="Print only data, notices and errors.", **shared)
    return verbose(quiet(command))


json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
