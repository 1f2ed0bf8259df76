from dataclasses import asdict

import click

import garmin
from garmin.formats.common.source import open_source
from garmin.formats.common.target import check_output, open_output
from garmin.messages.words import counted
from garmin.protocols.undocumented.maps import checked_map
from garmin.storage import MAP

from ..options.common import json_option, yes_option
from ..options.unit import Unit, unit_options
from ..terminal.console import confirm, exit_with, report_stop, show, show_json, tell


@click.group("map")
def command() -> None:
    """Show, download, upload and erase the unit's user map."""


@command.command()
@json_option
@unit_options
def info(unit: Unit, as_json: bool) -> None:
    """Show the room for maps, and the maps that are installed."""
    with unit.connect() as gps:
        capacity, maps = gps.get_map_capacity(), gps.get_installed_maps()
    if as_json:
        show_json({"capacity": asdict(capacity), "installed": maps and asdict(maps)})
        return
    show(f"Capacity   {capacity.size / 2**20:.1f} MiB ({capacity.size:,} bytes), {counted(capacity.tiles, 'tile')}")
    if not maps:
        show("Installed  no map, or one without a list of its contents")
        return
    show(f"Installed  {_title(maps)}")
    for tile in maps.tiles:
        show(f"  {tile.tile_id:08}  {tile.product}: {tile.name}")
    for key in maps.unlock_keys:
        show(f"Unlock key {key}")


@command.command()
@click.option("-o", "--output", required=True, metavar="FILE", help="Usually gmapsupp.img; - is standard output.")
@unit_options
def get(unit: Unit, output: str) -> None:
    """Download the user map."""
    check_output(output, MAP)
    with unit.connect_with_progress() as (gps, bars):
        data = gps.get_map(progress=bars)
    if not data:
        raise garmin.DataError(f"The {gps.info.model} has no user map, or does not give it out. Nothing was written.")
    with open_output(output, MAP) as stream:
        stream.write(data)
    tell(f"Downloaded a map of {len(data):,} bytes to {'standard output' if output == '-' else output}.")


@command.command()
@click.argument("file")
@click.option("--unlock-key", metavar="KEY", help="The 25 characters that unlock a locked map for this unit.")
@click.option("--dry-run", is_flag=True, help="Check the file against the unit and change nothing.")
@click.option("--verify/--no-verify", default=True, help="Read the map back afterwards (the default), or not.")
@yes_option
@unit_options
def put(unit: Unit, file: str, unlock_key: str | None, dry_run: bool, verify: bool, yes: bool) -> None:
    """Erase the user map and upload a gmapsupp.img in its place."""
    with open_source(file) as source:
        data = source.data()
    checked_map(data, source.name)
    with unit.connect_with_progress() as (gps, bars):
        gps.put_map(data, unlock_key=unlock_key, dry_run=True)
        if dry_run:
            tell(f"{source.name} is a whole map of {len(data):,} bytes, and fits. Nothing was changed.")
            return
        _confirm_erasing(gps, yes)
        try:
            verified = gps.put_map(data, unlock_key=unlock_key, verify=verify, progress=bars)
        except garmin.UploadError as error:
            bars.clear()
            exit_with(report_stop(error))
    tell(f"Uploaded {'and read back ' if verified else ''}a map of {len(data):,} bytes.")


@command.command()
@yes_option
@unit_options
def erase(unit: Unit, yes: bool) -> None:
    """Erase the user map. The base map stays."""
    with unit.connect() as gps:
        gps.get_map_capacity()  # A unit without maps is refused before the question.
        _confirm_erasing(gps, yes)
        gps.erase_map()
    tell("Erased the user map.")


def _confirm_erasing(gps: "garmin.Device", yes: bool) -> None:
    maps = None if yes else gps.get_installed_maps()
    what = f"the map {_title(maps)}" if maps else "any user map"
    confirm(f"This erases {what} on the {gps.info.model}; `garmin map get` can save it first.", yes)


def _title(maps: garmin.MapSet) -> str:
    name = maps.name or ", ".join(product.name for product in maps.products) or "unnamed"
    return f'"{name}" ({counted(len(maps.tiles), "tile")})'
