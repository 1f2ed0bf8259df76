"""For the commands that read files: @input_options passes `reader: Reader`."""

from dataclasses import dataclass
from typing import Any

import click

import garmin
from garmin.files import read_collection
from garmin.formats import DateOrder
from garmin.formats.table import READABLE
from garmin.protocols.rollover import Choice

from .common import competitor_option, rollover_option
from .parts import bundled, format_option


@dataclass(frozen=True)
class Reader:
    """How to read the inputs, as the options say."""

    from_format: str | None = None
    file_encoding: str | None = None
    date_order: DateOrder | None = None
    competitor: str | None = None
    crs: str | None = None
    recover: bool = False
    rollover: Choice = "auto"

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments that `garmin.read` and `garmin.backup.diff` share."""
        return {
            "format": self.from_format,
            "encoding": self.file_encoding,
            "date_order": self.date_order,
            "competitor": self.competitor,
            "crs": self.crs,
            "recover": self.recover,
        }

    def read(self, path: str) -> garmin.Collection:
        return read_collection(path, **self.options, rollover=self.rollover, compact=True)


_OPTIONS = (
    format_option("from", "The input's format, if its content does not tell", READABLE),
    click.option("--file-encoding", metavar="CODEPAGE", help="The code page of an input that is not Unicode."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="How to read dates like 01/02/03."),
    click.option(
        "--crs", metavar="SYSTEM", help="What an input's positions are in, if it does not say: EPSG:n or utm."
    ),
    click.option("--recover", is_flag=True, help="Read all that is whole in an input that is damaged or cut off."),
)
input_options = bundled("reader", Reader, *_OPTIONS, rollover=rollover_option, competitor=competitor_option)
# Dates are compared as they stand.
comparing_options = bundled("reader", Reader, *_OPTIONS, competitor=competitor_option)
