"""garmin show: what a file holds, as tables or as a picture."""

import shutil
import sys
from pathlib import Path

import click

from garmin.edit import Edits
from garmin.formats import to_plain
from garmin.overview import check_picture, draw, summarize

from ..options.common import json_option, kinds_option, verbosity_options
from ..options.edits import edit_options
from ..options.input import Reader, input_options
from ..terminal.console import show, show_json, tell
from ..terminal.measures import UNITS, Measures
from ..terminal.summary import WIDTH, summary_text


@click.command()
@click.argument("file")
@click.option("-o", "--output", "picture", metavar="PICTURE", help="Draw a map and profiles to a .png, .svg or .pdf.")
@click.option("--title", help="The picture's title, in place of the file's name.")
@kinds_option()
@click.option("--local-time", is_flag=True, help="Give times in this computer's time zone, not in UTC.")
@click.option(
    "--units",
    type=click.Choice(list(UNITS), case_sensitive=False),
    default="metric",
    help="imperial is miles and feet.",
)
@edit_options
@json_option
@input_options
@verbosity_options
def command(
    file: str,
    picture: str | None,
    title: str | None,
    only: tuple[str, ...],
    local_time: bool,
    units: str,
    edits: Edits,
    as_json: bool,
    reader: Reader,
) -> None:
    """Show what a file or backup holds: names, counts, length, climb, duration and dates.

    A folder stands for its latest sound backup. With --json, figures are always in degrees, metres, seconds and UTC.
    """
    if picture:
        check_picture(picture)
    if Path(file).is_dir():
        from garmin import backup

        file = str(backup.open(file).path)
    collection = reader.read(file)
    if only:
        collection = collection.only(only)
    collection = edits.apply(collection)
    name = "standard input" if file == "-" else Path(file).name
    if picture:
        draw(collection, picture, title=name if title is None else title)
        tell(f"Drew {name} to {picture}.")
    if as_json:
        show_json(to_plain(summarize(collection)))
    elif not picture:
        width = max(shutil.get_terminal_size().columns, WIDTH // 2) if sys.stdout.isatty() else WIDTH
        show(summary_text(name, collection, Measures(units, local_time), width))
