"""Options and helpers for the commands that read or write files.

@input_options      passes `reading: Reading`; then `reading.read(path)` or `reading.read_all(paths)`
@output_options     passes `output: Output`; then `output.check()` before long work and `output.write(collection)`
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from functools import reduce, wraps
from operator import add
from typing import Any, cast

import click

import garmin
from garmin.atomic import check_writable
from garmin.formats import FORMATS, DateOrder, Format, output_format
from garmin.signature import holds_archive

from .console import Command

_COMPETITOR = click.option("--competitor", metavar="NAME", help="Whose route to take from, or put into, IOF XML.")


@dataclass(frozen=True)
class Reading:
    from_format: str | None = None
    file_encoding: str | None = None
    date_order: DateOrder | None = None
    competitor: str | None = None

    def read(self, path: str) -> garmin.Collection:
        return garmin.read(
            path, self.from_format, encoding=self.file_encoding, date_order=self.date_order, competitor=self.competitor
        )

    def read_all(self, paths: Iterable[str]) -> garmin.Collection:
        """Several inputs as one collection, in their order."""
        return reduce(add, map(self.read, paths), garmin.Collection())


@dataclass(frozen=True)
class Output:
    output_path: str
    to_format: str | None = None
    competitor: str | None = None
    into: str | None = None

    def __str__(self) -> str:
        return "standard output" if self.output_path == "-" else self.output_path

    def check(self) -> Format:
        """The format that will be written. Fails now if the file cannot be."""
        if self.output_path != "-":
            check_writable(self.output_path)
            if holds_archive(self.output_path):
                raise garmin.FileError(f"{self} is a backup, which no other format holds whole. Choose another name.")
        return output_format(self.output_path, self.to_format)

    def write(self, collection: garmin.Collection) -> list[str]:
        return garmin.write(collection, self.output_path, self.to_format, competitor=self.competitor, into=self.into)


def _bundled(name: str, bundle: type, *options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """A decorator that adds options, and hands their values to the command as one argument."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def call(*args: Any, **values: Any) -> Any:
            given = click.get_current_context().params
            own = {field.name: given[field.name] for field in fields(bundle)}
            others = {key: value for key, value in values.items() if key not in own}
            return command(*args, **others, **{name: bundle(**own)})

        # Both bundles have --competitor, and a command may take both.
        has_competitor = any(option.name == "competitor" for option in getattr(command, "__click_params__", []))
        for option in reversed(options if has_competitor else (*options, _COMPETITOR)):
            option(call)
        return cast(Command, call)

    return decorate


def _format_option(name: str, purpose: str) -> Callable[[Any], Any]:
    names = click.Choice(sorted(FORMATS), case_sensitive=False)
    text = f"{purpose}: {', '.join(names.choices)}."
    return click.option(f"--{name}", f"{name}_format", type=names, metavar="FORMAT", help=text)


input_options = _bundled(
    "reading",
    Reading,
    _format_option("from", "The input's format, if its content does not tell"),
    click.option("--file-encoding", metavar="CODEPAGE", help="The code page of an input that is not Unicode."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="How to read dates like 01/02/03."),
)

output_options = _bundled(
    "output",
    Output,
    click.option(
        "-o", "--output", "output_path", required=True, metavar="FILE", help="The file to write; - is standard output."
    ),
    _format_option("to", "The output's format, if its suffix does not tell"),
    click.option("--into", metavar="FILE", help="An IOF result list to attach the track to, under --competitor."),
)
