"""garmin openlr: OpenLR location references, to and from routes, tracks and waypoints."""

import os
from collections.abc import Iterable

import click

from garmin import Collection, FormatError, openlr
from garmin.messages.words import counted
from garmin.openlr.decoding.to_model import extent, name_of
from garmin.openlr.encoding.from_model import positions_of

from ..console import Exit, json_option, leave, show, show_json, tell, verbosity_options, warn
from ..openlr_text import as_lines, as_values
from ..output import Output, output_options
from ..reading import Reading, input_options

_references = click.argument("refs", nargs=-1, required=True, metavar="REF...")
_map_option = click.option(
    "--map", "map_path", metavar="FILE", help="A road map: OpenStreetMap (.osm, .osm.gz, .pbf) or JSON."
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
    references = _read(refs)
    if as_json:
        for reference in references:
            show_json(as_values(reference), indent=None)
    else:
        show("\n\n".join("\n".join(as_lines(reference)) for reference in references))


@command.command()
@_references
@click.option("--to", "form", type=click.Choice(["xml", "binary"]), required=True, help="Binary is printed as base64.")
@verbosity_options
def convert(refs: tuple[str, ...], form: str) -> None:
    """Print references in the other physical format."""
    references = _read(refs)
    if form == "binary":
        show("\n".join(map(openlr.to_base64, references)))
    elif len(references) == 1:
        click.echo(openlr.to_xml(references[0]).encode(), nl=False)
    else:
        raise click.ClickException(f"An XML document holds one reference, not {len(references)}. Convert each alone.")


@command.command()
@_references
@_map_option
@output_options
@verbosity_options
def decode(refs: tuple[str, ...], map_path: str | None, output: Output) -> None:
    """Write references as routes, tracks and waypoints.

    A line becomes a route, with the road's shape as a track; a point a waypoint; a circle a proximity waypoint; any
    other area its outline. Without a map, places on roads are only approximate.
    """
    output.check()
    references = _read(refs)
    around = [position for reference in references for position in extent(reference)]
    road_map = openlr.read_map(map_path, around=around) if map_path else None
    collection, failures = Collection(), 0
    for number, reference in enumerate(references, 1):
        try:
            collection += openlr.to_collection(reference, road_map)
        except openlr.NoMatchError as error:
            failures += 1
            warn(f"Error: reference {number}, the {reference.kind} {name_of(reference)}, was not found. {error}")
    if not collection:
        leave(Exit.FAILED)
    output.write(collection)
    tell(f"Decoded {counted(len(references) - failures, 'reference')} to {output}: {collection.summary()}.")
    leave(Exit.PARTIAL if failures else Exit.DONE)


@command.command()
@click.argument("file")
@_map_option
@click.option("--area", is_flag=True, help="Take each route and track as the border of an area.")
@input_options
@verbosity_options
def encode(file: str, map_path: str | None, area: bool, reading: Reading) -> None:
    """Print a reference for each waypoint, route and track in FILE.

    Routes and tracks are first matched to the roads of the map. Waypoints and outlines need no map.
    """
    collection = reading.read(file)
    if not (around := positions_of(collection)):
        raise click.ClickException(f"{file} has no positions to encode; it holds {collection.summary()}.")
    road_map = openlr.read_map(map_path, around=around) if map_path else None
    encoded = openlr.from_collection(collection, road_map, areas=area)
    for reference in encoded.references:
        show(openlr.to_base64(reference))
    for problem in encoded.problems:
        warn(f"{'Notice' if encoded.references else 'Error'}: {problem}")
    if encoded.problems:
        leave(Exit.PARTIAL if encoded.references else Exit.FAILED)


def _read(refs: Iterable[str]) -> list[openlr.Reference]:
    references = []
    for ref in refs:
        # Base64 has no dot; and a long reference is too long a name for Path.exists.
        if ref == "-" or "." in ref or os.path.exists(ref):  # noqa: PTH110
            references += openlr.read_references(ref)
            continue
        try:
            references.append(openlr.from_base64(ref))
        except FormatError as error:
            raise FormatError(f"{ref!r} is neither a file nor a sound reference. {error}") from error
    return references
