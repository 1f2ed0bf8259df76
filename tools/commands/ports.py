from dataclasses import asdict

import click

from garmin.drive.search import find_drives
from garmin.ports import system

from ..options.common import json_option, verbosity_options
from ..terminal.console import show, show_json, tell


@click.command("ports")
@json_option
@verbosity_options
def command(as_json: bool) -> None:
    """List the serial ports with their adapters, Garmin units on USB, and those that are mounted as a drive."""
    drives = [system.PortInfo(unit.port, f"{unit.model}, as a drive") for unit in find_drives()]
    ports = [*system.list_ports(), *drives]
    if as_json:
        show_json([asdict(port) for port in ports])
    else:
        for port in ports:
            twin = f", the same unit as {port.same_as}" if port.same_as else ""
            show(f"{port.name:<16} {port.adapter}{twin}".rstrip())
        if not ports:
            tell("No serial port or USB unit is present, nor a drive. Is the adapter in, and its driver installed?")
    if not drives:
        for unit in system.list_mtp_units():
            tell(f"A Garmin unit ({unit}) offers its files only by MTP. `garmin doctor` tells how to reach them.")
    for sentence in system.unsearched():
        tell(sentence)
