"""For the commands that write files: @output_options passes `output: Output`. Call its `check` before long work."""

from dataclasses import dataclass

import click

import garmin
from garmin.formats import Format, output_format
from garmin.formats.common.signature import holds_archive
from garmin.storage.atomic import check_writable

from .file_options import bundled, format_option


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


output_options = bundled(
    "output",
    Output,
    click.option(
        "-o", "--output", "output_path", required=True, metavar="FILE", help="The file to write; - is standard output."
    ),
    format_option("to", "The output's format, if its suffix does not tell"),
    click.option("--into", metavar="FILE", help="An IOF result list to attach the track to, under --competitor."),
)
