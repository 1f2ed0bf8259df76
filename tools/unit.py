"""Options and helpers for the commands that talk to a unit."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import wraps
from importlib import import_module
from threading import Thread
from typing import Any, Literal, cast

import click

import garmin
from garmin.messages.words import counted

from .console import Command, tell, verbosity_options
from .interrupts import ending_like_ctrl_c
from .progress import Bars


class _WordOrNumber(click.ParamType[str | int]):
    def __init__(self, words: tuple[str, ...], numbers: range, metavar: str) -> None:
        self._words, self._numbers, self.name = words, numbers, "|".join([*words, metavar])

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return self.name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str | int:
        text = str(value).lower()
        if text in self._words:
            return text
        if text.removeprefix("-").isdecimal() and int(text) in self._numbers:
            return int(text)
        span = f"from {self._numbers[0]} to {self._numbers[-1]}"
        raise click.BadParameter(f"{value!r} is not {', '.join(self._words)} or a number {span}.", ctx, param)


@dataclass(frozen=True)
class Unit:
    """How to reach the unit, as the options say."""

    port: str | None = None
    baud: int | Literal["auto"] = "auto"
    encoding: str | None = None
    rollover: int | Literal["auto", "off"] = "auto"
    record: str | None = None

    @contextmanager
    def connect(self) -> Iterator["garmin.Device"]:
        settings: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(self)}
        with ending_like_ctrl_c() as interrupts, garmin.connect(**settings) as gps:
            if not self.port:
                tell(f"Found {gps.info.model} on {gps.port}.")
            try:
                yield gps
            finally:
                interrupts.hold()
            if gps.retries:
                tell(f"The line is noisy: {counted(gps.retries, 'packet')} had to be repeated.")

    @contextmanager
    def connect_with_progress(self) -> Iterator[tuple["garmin.Device", Bars]]:
        # Identification is a quarter of a second on the wire, which is time enough to load the data types.
        import_module("garmin.device.blocking")  # First, or the two would only take turns before the port is open.
        loading = Thread(target=import_module, args=["garmin.protocols.download"])
        loading.start()
        with self.connect() as gps, Bars() as bars:
            loading.join()
            yield gps, bars


PORT_HELP = (
    "Where the unit is: /dev/ttyUSB0, COM3, usb:, a mounted unit's folder, socket://, rfc2217://, sim://MODEL or "
    "replay://FILE. Default: look for the unit."
)
port_option = click.option("-p", "--port", envvar="GARMIN_PORT", show_envvar=True, metavar="PORT", help=PORT_HELP)
baud_option = click.option(
    "--baud",
    type=_WordOrNumber(("auto",), range(300, 921_601), "RATE"),
    default="auto",
    help="The speed of a serial cable. Leave it at auto, or give 9600 if transfers fail.",
)
encoding_option = click.option(
    "--encoding", metavar="CODEPAGE", help="The code page of a localised unit, such as cp1251."
)
rollover_option = click.option(
    "--rollover",
    type=_WordOrNumber(("auto", "off"), range(-5, 6), "N"),
    default="auto",
    help="Old units give dates 19.6 years early. auto corrects them where that is certain; 1 always does; "
    "off never does.",
)
record_option = click.option(
    "--record", metavar="FILE", help="Save the conversation, for replay://FILE and `garmin trace`."
)
_OPTIONS = (baud_option, encoding_option, rollover_option, record_option)


def link_options(command: Command) -> Command:
    """Add the options of every unit command but -p, and pass them, with any `port`, as `unit: Unit`."""

    @wraps(command)
    def call(**values: Any) -> Any:
        unit = Unit(**{field.name: values.pop(field.name) for field in fields(Unit) if field.name in values})
        return command(unit=unit, **values)

    for option in (verbosity_options, *reversed(_OPTIONS)):
        option(call)
    return cast(Command, call)


def unit_options(command: Command) -> Command:
    """The same with -p."""
    return port_option(link_options(command))


def kinds_option(*more: str) -> Callable[[Command], Command]:
    """--only KIND, repeated or with commas, as `only: tuple[str, ...]`."""
    kinds = click.Choice((*garmin.KINDS, *more), case_sensitive=False)

    def split(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(kinds.convert(kind.strip(), option, context) for value in values for kind in value.split(","))

    help_text = f"Only this kind; may be repeated. One of {', '.join(kinds.choices)}."
    return click.option("--only", multiple=True, metavar="KIND", callback=split, help=help_text)
