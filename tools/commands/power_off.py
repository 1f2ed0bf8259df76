import click

from ..console import tell
from ..unit import Unit, unit_options


@click.command("power-off")
@unit_options
def command(unit: Unit) -> None:
    """Switch the unit off."""
    with unit.connect() as gps:
        gps.power_off()
    tell(f"Told the {gps.info.model} to switch off.")
