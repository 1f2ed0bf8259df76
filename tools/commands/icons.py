import re
from dataclasses import asdict
from itertools import groupby
from pathlib import Path

import click

import garmin
from garmin import storage
from garmin.formats.pictures import check_image_output, read_image, require_pillow, write_image
from garmin.messages.words import counted, listed

from ..options.common import json_option, mirror_option, yes_option
from ..options.unit import Unit, unit_options
from ..terminal.console import confirm, show, show_json, tell, warn

_NUMBER = click.IntRange(min=0)
_MAX_COLORS_LISTED = 4


@click.group("icons")
def command() -> None:
    """List, download and upload custom waypoint icons (USB)."""


@command.command("list")
@json_option
@unit_options
def list_(unit: Unit, as_json: bool) -> None:
    """List the unit's custom icons and the size of each."""
    with unit.connect() as gps:
        slots = gps.list_icons()
    if as_json:
        show_json([asdict(slot) for slot in slots])
        return
    for slot in slots:
        show(f"{slot.number:3}  {slot.width} x {slot.height}  {slot.colors} colours  {slot.name}")


@command.command()
@click.argument("numbers", nargs=-1, type=_NUMBER, metavar="[NUMBER]...")
@click.option("-o", "--output", "folder", required=True, type=Path, metavar="FOLDER", help="Where icon-NN.png go.")
@mirror_option
@unit_options
def get(unit: Unit, numbers: tuple[int, ...], folder: Path, mirror: bool) -> None:
    """Download these icons, or all, as PNG files."""
    require_pillow()
    if not folder.is_dir() and (folder.exists() or folder.suffix.lower() == ".png"):
        raise click.UsageError(f"Each icon gets a file of its own, so -o takes a folder, and {folder} is none.")
    storage.check_folder(folder)
    targets = [_icon_file(folder, number) for number in numbers] or folder.glob("icon-[0-9][0-9].png")
    for target in filter(Path.exists, targets):
        check_image_output(target)
    with unit.connect_with_progress() as (gps, bars):
        icons = gps.get_icons(numbers or None, progress=bars, mirror=mirror)
    storage.make_folder(folder)
    for icon in icons:
        write_image(icon.image, _icon_file(folder, icon.number))
    tell(f"Downloaded {counted(len(icons), 'icon')} to {folder}.")


@command.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--number", type=_NUMBER, metavar="N", help="Put the first file here, the next at N + 1, and so on.")
@click.option("--dry-run", is_flag=True, help="Check the pictures against the unit and change nothing.")
@mirror_option
@yes_option
@json_option
@unit_options
def put(
    unit: Unit, files: tuple[str, ...], number: int | None, dry_run: bool, mirror: bool, yes: bool, as_json: bool
) -> None:
    """Overwrite icons with PNG, BMP or GIF pictures.

    A file goes to the number that its name ends with, as in icon-03.png, unless --number is given.
    """
    numbers = [*map(_number_in, files)] if number is None else range(number, number + len(files))
    icons = [garmin.Icon(number=own, image=read_image(file)) for own, file in zip(numbers, files, strict=True)]
    which = f"{'icons' if len(icons) > 1 else 'icon'} {listed(map(str, numbers))}"
    with unit.connect_with_progress() as (gps, bars):
        changes = gps.put_icons(icons, dry_run=True, mirror=mirror)
        _tell_of_colors(changes)
        if not dry_run:
            confirm(f"This overwrites {which} of the {gps.info.model}.", yes)
            gps.put_icons(icons, progress=bars, mirror=mirror)
    tell(f"Would overwrite {which}." if dry_run else f"Uploaded and read back {which}.")
    if as_json:
        show_json({"icons": list(numbers), "dry_run": dry_run, "changes": [asdict(change) for change in changes]})


def _icon_file(folder: Path, number: int) -> Path:
    return folder / f"icon-{number:02}.png"


def _number_in(file: str) -> int:
    if not (digits := re.search(r"(?<!\w)\d+$|(?<=_)\d+$", Path(file).stem)):
        raise click.UsageError(f"The name {file} does not tell which icon to overwrite. Add --number N.")
    return int(digits[0])


def _tell_of_colors(changes: list[garmin.ColorChange]) -> None:
    for number, group in groupby(changes, lambda change: change.icon):
        phrases = [f"{one.wanted} becomes {one.stored} ({counted(one.pixels, 'pixel')})" for one in group]
        if rest := phrases[_MAX_COLORS_LISTED:]:
            phrases[_MAX_COLORS_LISTED:] = [f"so on for {len(rest)} more (--json lists all)"]
        warn(f"Notice: the palette of icon {number} lacks some colours: {listed(phrases)}.")
