"""garmin openlr: OpenLR location references, to and from routes, tracks and waypoints."""

from collections.abc import Sequence

import click

from garmin import Collection, DataError, FormatError, Message, openlr
from garmin.messages.words import counted, listed
from garmin.openlr.decoding.names import name_of
from garmin.openlr.encoding.from_model import has_positions
from garmin.openlr.physical.reference_files import PhysicalFormat, check_file, read_texts_and_files, to_text

from ..options.common import json_option, verbosity_options
from ..options.input import Reader, input_options
from ..options.output import Output, output_options
from ..terminal.console import Exit, exit_with, show, show_json, tell, warn
from ..terminal.openlr import as_lines, as_values
from ..terminal.progress import ProgressBars

_FORMS = click.Choice(["xml", "binary"])
_references = click.argument("refs", nargs=-1, required=True, metavar="REF...")
_map_option = click.option(
    "--map", "map_path", metavar="FILE", help="A road map: OpenStreetMap (.osm, .osm.gz, .pbf) or JSON."
)
_cache_option = click.option("--no-cache", is_flag=True, help="Neither use nor keep a prepared copy of the map.")
_file_option = click.option(
    "-o", "--output", default="-", metavar="FILE", help="Write to a file; several XML documents to numbered files."
)


@click.group()
def command() -> None:
    """Turn OpenLR location references into routes, and tracks into references.

    REF is a reference in base64, or a file that holds XML or one reference a line; - is standard input.
    """


@command.command("show")
@_references
@json_option
@verbosity_options
def show_command(refs: tuple[str, ...], as_json: bool) -> None:
    """Print what references say. --json gives one object a line."""
    references = read_texts_and_files(refs)
    if as_json:
        for reference in references:
            show_json(as_values(reference), indent=None)
    else:
        show("\n\n".join("\n".join(as_lines(reference)) for reference in references))


@command.command()
@_references
@click.option("--to", "form", type=_FORMS, required=True, help="Binary is printed as base64.")
@_file_option
@verbosity_options
def convert(refs: tuple[str, ...], form: PhysicalFormat, output: str) -> None:
    """Print references in the other physical format."""
    references, failures = [], []
    for number, reference in enumerate(read_texts_and_files(refs), 1):
        try:
            to_text(reference, form)
            references.append(reference)
        except FormatError as error:
            failures.append(Message(f"Reference {number}: ", error))
    _write(references, failures, output, form)


@command.command()
@_references
@_map_option
@_cache_option
@output_options
@verbosity_options
def decode(refs: tuple[str, ...], map_path: str | None, no_cache: bool, output: Output) -> None:
    """Write references as routes, tracks and waypoints.

    A line becomes a route, with the road's shape as a track; a point a waypoint; a circle a proximity waypoint; any
    other area its outline. Without a map, places on roads are only approximate.
    """
    output.check()
    references = read_texts_and_files(refs)
    road_map = _open_map(map_path, no_cache)
    collection, failures = Collection(), 0
    with ProgressBars() as bars:
        for number, reference in enumerate(references, 1):
            try:
                collection += openlr.to_collection(reference, road_map)
            except (openlr.NoMatchError, DataError) as error:
                failures += 1
                warn(f"Error: reference {number}, the {reference.kind} {name_of(reference)}, was not found. {error}")
            bars("Decoding", number, len(references))
    if not collection:
        exit_with(Exit.FAILED)
    if written := output.write(collection):
        tell(f"Decoded {counted(len(references) - failures, 'reference')} to {output}: {written}.")
    if failures:
        exit_with(Exit.PARTIAL)


@command.command()
@click.argument("file")
@_map_option
@_cache_option
@click.option("--area", is_flag=True, help="Take each route and track as the border of an area.")
@click.option("--to", "form", type=_FORMS, help="Binary, as base64, unless the output's name ends in .xml.")
@_file_option
@input_options
@verbosity_options
def encode(
    file: str,
    map_path: str | None,
    no_cache: bool,
    area: bool,
    form: PhysicalFormat | None,
    output: str,
    reader: Reader,
) -> None:
    """Print a reference for each waypoint, route and track in FILE.

    Routes and tracks are first matched to the roads of the map. Waypoints and outlines need no map.
    """
    form = form or ("xml" if output.lower().endswith((".xml", ".xml.gz")) else "binary")
    check_file(output, form)
    collection = reader.read(file)
    if not has_positions(collection):
        raise click.ClickException(f"{file} has no positions to encode; it holds {collection.summary()}.")
    road_map = _open_map(map_path, no_cache)
    with ProgressBars() as bars:
        encoded = openlr.from_collection(collection, road_map, areas=area, to=form, progress=bars)
    _write(encoded.references, encoded.problems, output, form)


def _open_map(path: str | None, no_cache: bool) -> openlr.RoadMap | None:
    if not path:
        return None
    with ProgressBars() as bars:

        def progress(label: str, done: int, total: int | None) -> None:
            if not done and not no_cache:
                tell(f"Preparing {path}; later commands on this map will be quicker.")
            bars(label, done, total)

        return openlr.open_map(path, cache=not no_cache, progress=progress)


def _write(references: Sequence[openlr.Reference], problems: Sequence[str], output: str, form: PhysicalFormat) -> None:
    for problem in problems:
        warn(Message("Notice: " if references else "Error: ", problem))
    if not references:
        exit_with(Exit.FAILED)
    files = openlr.write_references(references, output, form)
    if output != "-":
        tell(f"Wrote {counted(len(references), 'reference')} to {listed(map(str, files))}.")
    if problems:
        exit_with(Exit.PARTIAL)
