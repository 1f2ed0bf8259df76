import click

from garmin.messages.words import listed

from ..options.common import json_option
from ..options.unit import Unit, unit_options
from ..terminal.console import show, show_json


@click.command("info")
@json_option
@unit_options
def command(unit: Unit, as_json: bool) -> None:
    """Show the unit's model, software, id and what it can transfer."""
    with unit.connect() as gps:
        info, port, unit_id = gps.info, gps.port, gps.get_unit_id()
    facts = {
        "model": info.model,
        "description": info.description,
        "product_id": info.product_id,
        "software_version": info.software_version,
        "unit_id": unit_id,
        "port": port,
        "transport": info.transport,
        "downloads": info.downloads,
        "uploads": info.uploads,
        "protocols": info.protocols,
        "details": info.details,
    }
    if as_json:
        show_json(facts)
        return
    source = "" if info.lists_protocols else " (known for this model; the unit does not list them)"
    rows = {
        "Model": f"{info.model} (product {info.product_id})" if info.product_id else info.model,
        "Software": f"{info.software_version:.2f}" if info.software_version else "",
        "Unit id": unit_id or "not told",
        "Port": f"{port} (a drive)" if info.transport == "drive" else port,
        "Downloads": listed(info.downloads),
        "Uploads": listed(info.uploads),
        "Protocols": " ".join(info.protocols) + source,
        "Details": "; ".join(info.details),
    }
    for label, value in rows.items():
        if value:
            show(f"{label:<10} {value}")
