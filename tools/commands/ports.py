from dataclasses import asdict

import click

from garmin.ports import system

from ..console import json_option, show, show_json, tell, verbosity_options


@click.command("ports")
@json_option
@verbosity_options
def command(as_json: bool) -> None:
    """List the serial ports with their adapters, and Garmin units on USB."""
    ports = system.list_ports()
    if as_json:
        show_json([asdict(port) for port in ports])
    else:
        for port in ports:
            twin = f", the same unit as {port.same_as}" if port.same_as else ""
            show(f"{port.name:<16} {port.adapter}{twin}".rstrip())
        if not ports:
            tell("No serial port or USB unit is present. Is the adapter plugged in, and its driver installed?")
    for sentence in system.unsearched():
        tell(sentence)
