"""For the commands that talk to a unit: @unit_options passes `unit: Unit`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from importlib import import_module
from threading import Thread
from typing import Any, Literal

import click

import garmin
from garmin.messages.words import counted

from ..interrupts import ending_like_ctrl_c
from ..terminal.console import tell
from ..terminal.progress import ProgressBars
from .common import rollover_option, verbosity_options
from .parts import bundled, word_or_number


@dataclass(frozen=True)
class Unit:
    """How to reach the unit, as the options say."""

    port: str | None = None
    baud: int | Literal["auto"] = "auto"
    encoding: str | None = None
    rollover: int | Literal["auto", "off"] = "auto"
    record: str | None = None

    @property
    def link(self) -> dict[str, Any]:
        """The keywords of `garmin.connect` besides the port. garmin.backup takes them too, and locks the port first."""
        return {name: value for name, value in asdict(self).items() if name != "port"}

    @contextmanager
    def connect(self) -> Iterator["garmin.Device"]:
        with ending_like_ctrl_c() as interrupts, garmin.connect(self.port, **self.link) as gps:
            if not self.port:
                tell(f"Found {gps.info.model} on {gps.port}.")
            try:
                yield gps
            finally:
                interrupts.cleaning_up = True
            if gps.retries:
                tell(f"The line is noisy: {counted(gps.retries, 'packet')} had to be repeated.")

    @contextmanager
    def connect_with_progress(self) -> Iterator[tuple["garmin.Device", ProgressBars]]:
        # Identification is a quarter of a second on the wire, which is time enough to load the data types.
        import_module("garmin.device.blocking")  # First, so that the thread does not slow down this import.
        loading = Thread(target=import_module, args=["garmin.protocols.download"])
        loading.start()
        with self.connect() as gps, ProgressBars() as bars:
            loading.join()
            yield gps, bars


PORT_HELP = (
    "Where the unit is: /dev/ttyUSB0, COM3, usb:, a mounted unit's folder, socket://, rfc2217://, sim://MODEL or "
    "replay://FILE. Default: look for the unit."
)
port_option = click.option("-p", "--port", envvar="GARMIN_PORT", show_envvar=True, metavar="PORT", help=PORT_HELP)
baud_option = click.option(
    "--baud",
    type=word_or_number(("auto",), range(300, 921_601), "RATE"),
    default="auto",
    help="The speed of a serial cable. Leave it at auto, or give 9600 if transfers fail.",
)
encoding_option = click.option(
    "--encoding", metavar="CODEPAGE", help="The code page of a localised unit, such as cp1251."
)
record_option = click.option(
    "--record", metavar="FILE", help="Save the conversation, for replay://FILE and `garmin trace`."
)
_OPTIONS = (baud_option, encoding_option, rollover_option, record_option, verbosity_options)
unit_options = bundled("unit", Unit, port_option, *_OPTIONS)
link_options = bundled("unit", Unit, *_OPTIONS)  # For a command that has a -p of its own.
