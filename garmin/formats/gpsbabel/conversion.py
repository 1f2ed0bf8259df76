"""From a file to the model by way of GPSBabel's GPX, without what GPSBabel adds of its own."""

import re
from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import Any

from ...errors import FormatError
from ...model import Collection, Route, Track, Waypoint
from .. import gpx
from ..common.source import Source
from . import program

# With Garmin's extensions it writes the shape of routes and the colour of tracks, but no address or category.
_WITH_EXTENSIONS = ("-o", "gpx,gpxver=1.1,garminextensions")
_WAYPOINT_DETAILS = ("-x", "nuketypes,routes,tracks", "-o", "gpx,gpxver=1.1")


class Converter:
    """Fails at once if GPSBabel is missing, before any notice about the file."""

    def __init__(self, source: Source, title: str) -> None:
        self.source = source
        self.program = program.find(source, title)

    def convert(self, data: bytes, format: str) -> Collection:
        collection, complaint = self._run(data, format, _WITH_EXTENSIONS)
        if complaint:
            self.source.notice(f"GPSBabel says: {complaint.rstrip('!')}")
        if collection.waypoints:
            detailed, _ = self._run(data, format, _WAYPOINT_DETAILS)
            for waypoint, other in zip(detailed.waypoints, collection.waypoints, strict=True):
                for measure in ("proximity", "depth", "temperature"):
                    setattr(waypoint, measure, getattr(other, measure))
            collection.waypoints = detailed.waypoints
        for waypoint in places_in(collection):
            _drop_repeats(waypoint)
        collection.extras = None  # The time of the conversion, and GPSBabel's name.
        return collection

    def _run(self, data: bytes, format: str, output: tuple[str, ...]) -> tuple[Collection, str]:
        result = program.run(self.program, self.source, data, format, *output)
        if "datum" in result.complaint.lower():  # In some formats it only warns, and goes on as if in WGS 84.
            advice = "Open the file in the program that made it, and save it with the datum WGS 84"
            raise self.source.error(f"GPSBabel does not know its datum ({result.complaint.rstrip('.')}). {advice}")
        if not result.succeeded:
            reason = re.sub(r" \((?:\(Memory stream\)|[^()]*[/\\]input)\)", "", result.complaint) or "it crashed"
            raise self.refusal(reason)
        with self.source.member(f"{self.source.name}, as GPSBabel converted it", result.gpx) as converted:
            return gpx.read(converted), result.complaint

    def refusal(self, reason: str) -> FormatError:
        verdict = "The file is damaged, or of a version that it does not know"
        return self.source.error(f"GPSBabel cannot read it ({reason.rstrip('.!')}). {verdict}")

    def check_count(self, noun: str, given: int, expected: int) -> None:
        if given != expected:
            raise self.refusal(f"it gave {given} of {expected} {noun}")

    def note_datum(self, datum: str) -> None:
        accuracy = "Its three-parameter shifts are commonly good to about 10 m, and for some datums to 25 m or worse"
        self.source.notice(f"GPSBabel moved the positions from {datum} to WGS 84. {accuracy}")


def places_in(collection: Collection) -> Iterator[Waypoint]:
    yield from collection.waypoints
    for route in collection.routes:
        yield from route.points


def texts_in(collection: Collection) -> Iterator[tuple[Any, str, str]]:
    """Each name, comment and the like, as the object, the name of its field, and the text."""
    items: list[Waypoint | Route | Track] = [*places_in(collection), *collection.routes, *collection.tracks]
    for item in items:
        for field in fields(item):
            if isinstance(text := getattr(item, field.name), str) and text:
                yield item, field.name, text


def change_texts(collection: Collection, change: Callable[[str], str]) -> None:
    for item, field, text in texts_in(collection):
        setattr(item, field, change(text))


def _drop_repeats(waypoint: Waypoint) -> None:
    """GPSBabel fills an empty comment or description with the other, or with the name."""
    waypoint.name = waypoint.name.strip()
    if waypoint.description.strip() in (waypoint.comment.strip(), waypoint.name):
        waypoint.description = ""
    if waypoint.comment.strip() == waypoint.name:
        waypoint.comment = ""
