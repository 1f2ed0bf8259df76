import click

import garmin

from ..options.common import json_option
from ..options.parts import Parsed
from ..options.unit import Unit, unit_options
from ..terminal.console import show, show_json, tell


def _parse(text: str) -> garmin.Position:
    latitude, longitude = map(float, text.split(","))
    return garmin.Position(latitude, longitude).checked()


_POSITION = Parsed(_parse, "LAT,LON", "two numbers of degrees, like 51.76,-1.25")


@click.command("position")
@click.option("--set", "new", type=_POSITION, help="Tell the receiver roughly where it is.")
@json_option
@unit_options
def command(unit: Unit, new: garmin.Position | None, as_json: bool) -> None:
    """Show where the unit last was, in degrees. For a present, checked position use `garmin live`."""
    with unit.connect() as gps:
        if new:
            gps.set_position(new)
            tell("The position was sent.")
        position = new or gps.get_position()
    if as_json:
        show_json(position._asdict())
    else:
        show(f"{position.latitude:.7f},{position.longitude:.7f}")
