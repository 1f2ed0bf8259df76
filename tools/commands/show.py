"""garmin show: what a file holds, as tables or as a picture."""

from pathlib import Path

import click

from garmin import KINDS
from garmin.formats import to_plain
from garmin.overview import check_picture, draw, summarize

from ..console import json_option, show, show_json, tell, verbosity_options
from ..reading import Reading, input_options
from ..summary_text import report


@click.command()
@click.argument("file")
@click.option("-o", "--output", "picture", metavar="PICTURE", help="Draw a map and profiles to a .png, .svg or .pdf.")
@click.option("--title", help="The picture's title, in place of the file's name.")
@click.option(
    "--only", type=click.Choice(KINDS), multiple=True, metavar="KIND", help="Show only this kind; may repeat."
)
@json_option
@input_options
@verbosity_options
def command(
    file: str, picture: str | None, title: str | None, only: tuple[str, ...], as_json: bool, reading: Reading
) -> None:
    """Show what a file or backup holds: names, counts, length, climb, duration and dates.

    A folder stands for its latest sound backup. Times are UTC. With --json, figures are in degrees, metres and seconds.
    """
    if picture:
        check_picture(picture)
    if Path(file).is_dir():
        from garmin import backup

        file = str(backup.open(file).path)
    collection = reading.read(file)
    if only:
        collection = collection.only(only)
    name = "standard input" if file == "-" else Path(file).name
    if picture:
        draw(collection, picture, title=name if title is None else title)
        tell(f"Drew {name} to {picture}.")
    if as_json:
        show_json(to_plain(summarize(collection)))
    elif not picture:
        show(report(name, collection))
