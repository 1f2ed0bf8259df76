from datetime import UTC, datetime
from pathlib import Path

import click

from garmin.formats.pictures import check_image_output, write_image

from ..options.common import mirror_option
from ..options.unit import Unit, unit_options
from ..terminal.console import tell


@click.command("screenshot")
@click.option("-o", "--output", metavar="FILE", help="The PNG file; - is standard output. Default: screen-TIME.png.")
@mirror_option
@unit_options
def command(unit: Unit, output: str | None, mirror: bool) -> None:
    """Save what the unit's screen shows, as PNG."""
    output = output or f"screen-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.png"
    if Path(output).suffix.lower() not in ("", ".png"):
        raise click.UsageError(f"A screenshot is a PNG file, so {output} should end in .png.")
    check_image_output(output)
    with unit.connect_with_progress() as (gps, bars):
        image = gps.get_screenshot(progress=bars, mirror=mirror)
    write_image(image, output)
    tell(f"Saved {image.width} x {image.height} pixels to {'standard output' if output == '-' else output}.")
