"""For the commands that write files: @output_options passes `output: Output`. Call its `check` before long work."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

import click

import garmin
from garmin import storage
from garmin.formats import FORMATS, output_format
from garmin.formats.writing import output
from garmin.messages.words import counted, listed
from garmin.model.collection import NOUNS

from ..terminal.console import tell
from .common import competitor_option
from .parts import bundled, format_option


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

    @property
    def is_folder(self) -> bool:
        return self.output_path.endswith(("/", "\\")) or Path(self.output_path).is_dir()

    def is_among(self, inputs: Iterable[str]) -> bool:
        return self.output_path != "-" and storage.real(self.output_path) in map(storage.real, inputs)

    def check(self) -> None:
        """Fail now if the file cannot be written."""
        if self.output_path != "-":
            storage.check_writable(self.output_path)  # A folder is told as such, not as a name without a format.
        self.file.check()

    def check_file_or_folder(self, *, merge: bool) -> None:
        """The same for a command that can also fill a folder, or add to a file."""
        if self.is_folder:
            if not self.to_format:
                raise click.UsageError("A folder as output needs a format: add --to gpx, --to tcx or --to fit.")
            self.file.check_format()
            storage.check_folder(self.output_path)
        elif merge:
            from garmin.formats.writing import growing_file

            growing_file.check(self.file)
        else:
            self.check()

    def write(self, collection: garmin.Collection, **options: Unpack[storage.Options]) -> str | None:
        """Returns a summary of what the file got, or None if it stayed as it was because the result is empty."""
        notices = self.file.write(collection, **options)
        return _written(collection, notices) if storage.was_written(notices) else None

    def merge(self, additions: Iterable[garmin.Collection]) -> bool:
        """Add what the file lacks, and say what that was. False if the file stayed as it was."""
        from garmin.formats.writing import growing_file

        if not (growth := growing_file.merge_into(self.file, additions)):
            tell(f"Nothing is new, so {self} stays as it was.")
            return False
        before, after = growth
        now = f", which now holds {after.summary()}" if before else ""
        tell(f"Added {_gain(before, after)} to {self}{now}.")
        return True

    def write_each(self, collection: garmin.Collection, *, partial: bool = False) -> list[str]:
        """Give each activity and track a file in the folder. Returns the files."""
        from garmin.formats.writing.folder import write_each

        filed = write_each(collection, self.file, partial=partial)
        if kept := list(filed.values()).count(False):
            tell(f"Nothing is new for {counted(kept, 'file')} in {self}.")
        return list(map(str, filed))

    def write_partial(self, collection: garmin.Collection) -> str:
        """Keep what arrived of a broken transfer. Returns a sentence that says what is kept, and where."""
        if not self.is_folder:
            name, notices = self.file.keep_partial(collection)
            return f"What had arrived, {_written(collection, notices)}, is in {name}."
        if files := self.write_each(collection, partial=True):
            return f"What had arrived is in {counted(len(files), 'file')} in {self}."
        return f"Nothing that had arrived could be kept in {self}."


def _written(collection: garmin.Collection, notices: list[str]) -> str:
    """A summary of what a file got, given the notices of writing the collection to it."""
    losses = [notice for notice in notices if isinstance(notice, output.ItemsLeftOut)]
    return losses[0].written if losses else collection.summary()


def _gain(before: garmin.Collection, after: garmin.Collection) -> str:
    def sizes(data: garmin.Collection) -> Counter[str]:
        points = sum(len(segment) for track in data.tracks for segment in track.segments)
        return Counter({NOUNS[kind]: count for kind, count in data.counts().items()} | {"track point": points})

    gained = [counted(count, noun) for noun, count in (sizes(after) - sizes(before)).items()]
    return "further details" if before and not gained else listed(gained)


output_options = bundled(
    "output",
    Output,
    click.option(
        "-o", "--output", "output_path", required=True, metavar="FILE", help="The file to write; - is standard output."
    ),
    format_option("to", "The output's format, if its suffix does not tell", FORMATS),
    click.option("--into", metavar="FILE", help="An IOF result list to attach the track to, under --competitor."),
    click.option("--to-crs", metavar="SYSTEM", help="Project a table or a GIS file to EPSG:n, or to utm."),
    competitor=competitor_option,
)
merge_option = click.option("--merge", is_flag=True, help="Add to the output file only what it lacks.")
