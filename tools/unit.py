"""Options and helpers for the commands that talk to a unit."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from importlib import import_module
from threading import Thread
from typing import Literal

import click

import garmin
from garmin.messages.words import counted

from .console import Command, tell, verbosity_options
from .interrupts import ending_like_ctrl_c
from .options import Parsed, bundled
from .progress import Bars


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
        with ending_like_ctrl_c() as interrupts, garmin.connect(**asdict(self)) as gps:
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


def _word_or_number(words: tuple[str, ...], numbers: range, metavar: str) -> Parsed:
    def parse(text: str) -> str | int:
        if text.lower() in words:
            return text.lower()
        if int(text) not in numbers:
            raise ValueError(text)
        return int(text)

    expected = f"{', '.join(words)} or a number from {numbers[0]} to {numbers[-1]}"
    return Parsed(parse, "|".join([*words, metavar]), expected)


PORT_HELP = (
    "Where the unit is: /dev/ttyUSB0, COM3, usb:, a mounted unit's folder, socket://, rfc2217://, sim://MODEL or "
    "replay://FILE. Default: look for the unit."
)
port_option = click.option("-p", "--port", envvar="GARMIN_PORT", show_envvar=True, metavar="PORT", help=PORT_HELP)
baud_option = click.option(
    "--baud",
    type=_word_or_number(("auto",), range(300, 921_601), "RATE"),
    default="auto",
    help="The speed of a serial cable. Leave it at auto, or give 9600 if transfers fail.",
)
encoding_option = click.option(
    "--encoding", metavar="CODEPAGE", help="The code page of a localised unit, such as cp1251."
)
rollover_option = click.option(
    "--rollover",
    type=_word_or_number(("auto", "off"), range(-5, 6), "N"),
    default="auto",
    help="Old units give dates 19.6 years early. auto corrects them where that is certain; 1 always does; "
    "off never does.",
)
record_option = click.option(
    "--record", metavar="FILE", help="Save the conversation, for replay://FILE and `garmin trace`."
)
# These pass `unit: Unit`. The second is for a command that has a -p of its own.
_OPTIONS = (baud_option, encoding_option, rollover_option, record_option, verbosity_options)
unit_options = bundled("unit", Unit, port_option, *_OPTIONS)
link_options = bundled("unit", Unit, *_OPTIONS)


def kinds_option(*more: str) -> Callable[[Command], Command]:
    """--only KIND, repeated or with commas, as `only: tuple[str, ...]`."""
    kinds = click.Choice((*garmin.KINDS, *more), case_sensitive=False)

    def split(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(kinds.convert(kind.strip(), option, context) for value in values for kind in value.split(","))

    help_text = f"Only this kind; may be repeated. One of {', '.join(kinds.choices)}."
    return click.option("--only", multiple=True, metavar="KIND", callback=split, help=help_text)
