"""For the commands that write files: @output_options passes `output: Output`. Call its `check` before long work."""

from dataclasses import dataclass

import click

import garmin
from garmin.formats import Format, output, output_format

from .file_options import bundled, format_option


@dataclass(frozen=True)
class Output:
    output_path: str
    to_format: str | None = None
    competitor: str | None = None
    into: str | None = None
    to_crs: str | None = None

    def __str__(self) -> str:
        return "standard output" if self.output_path == "-" else self.output_path

    @property
    def file(self) -> output.Output:
        row = output_format(self.output_path, self.to_format)
        return output.Output(self.output_path, row, self.competitor, self.into, self.to_crs)

    def check(self) -> Format:
        """The format that will be written. Fails now if the file cannot be."""
        self.file.check()
        return self.file.row

    def write(self, collection: garmin.Collection) -> list[str]:
        return self.file.write(collection)


output_options = bundled(
    "output",
    Output,
    click.option(
        "-o", "--output", "output_path", required=True, metavar="FILE", help="The file to write; - is standard output."
    ),
    format_option("to", "The output's format, if its suffix does not tell"),
    click.option("--into", metavar="FILE", help="An IOF result list to attach the track to, under --competitor."),
    click.option("--to-crs", metavar="SYSTEM", help="Project a table or a GIS file to EPSG:n, or to utm."),
)
