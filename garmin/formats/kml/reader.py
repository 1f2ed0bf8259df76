"""Reading KML and KMZ: every placemark, in whatever folder and version of the namespace."""

import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

from ...messages.words import counted, listed
from ...model import Collection, Position, Route, Track, TrackPoint, Waypoint
from ..common import safe_json, safe_xml
from ..common.features import Vertex, follow
from ..common.plain import from_plain
from ..common.safe_xml import Element
from ..common.source import Source
from ..common.values import parse_integer, parse_number, parse_time, quoted
from .vocabulary import FOLDERS, OURS, SERIES, from_html

_OUR_FIELDS = f"{{*}}ExtendedData/{{{OURS}}}fields"
_NOT_PLACES = {"NetworkLink": "network link", "GroundOverlay": "overlay", "PhotoOverlay": "photo"}


def read(source: Source) -> Collection:
    if source.head().startswith("PK"):
        source = _document_in(source)
    root = safe_xml.parse(source, "kml")
    collection = Collection()
    skipped = Counter({noun: len(root.findall(f".//{{*}}{tag}")) for tag, noun in _NOT_PLACES.items()})
    for placemark in root.iter("{*}Placemark"):
        skipped["empty placemark"] += not _add_placemark(collection, placemark, source)
    skipped.update(_unread(root))
    if +skipped:
        source.notice(f"skipped {listed(counted(count, noun) for noun, count in (+skipped).items())}")
    if polygons := len(root.findall(".//{*}Polygon")):
        source.notice(f"read the outline of {counted(polygons, 'polygon')} as a track")
    return collection


def _unread(root: Element) -> Iterator[str]:
    """A noun for each detail that the model has no place for."""
    for container in root.iter("{*}Document", "{*}Folder"):
        noun = safe_xml.local_name(container).lower()
        if _text(container, "{*}name") not in ("", *FOLDERS):
            yield f"{noun} name"
        if _text(container, "{*}description"):
            yield f"{noun} description"
    for placemark in root.iter("{*}Placemark"):
        has = {safe_xml.local_name(element) for element in placemark.iterfind("*")}
        if has & {"Style", "styleUrl"} and placemark.find(_OUR_FIELDS) is None:
            yield "colour or icon style"
        if _text(placemark, "{*}address"):
            yield "address line"
        if placemark.find(".//{*}Point") is not None:
            yield from ["end time"] * bool(_text(placemark, "{*}TimeSpan/{*}end"))
        elif has & {"TimeStamp", "TimeSpan"} and placemark.find(".//{*}Track") is None:
            yield "line date"
    for array in root.iter("{*}SimpleArrayData"):
        if not _series_of(array):
            yield from [f"{array.get('name', 'other')} value"] * len(array)


def _series_of(array: Element) -> str | None:
    return SERIES.get(array.get("name", "").lower().replace("_", ""))


def _document_in(source: Source) -> Source:
    try:
        with zipfile.ZipFile(source.stream) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith(".kml") and "__MACOSX" not in name]
            if not names:
                raise source.error("this zip file holds no KML. Unpack it, and name the files inside")
            main = min(names, key=lambda name: name.count("/"))
            if len(names) > 1:
                source.notice(f"read {main} and skipped {counted(len(names) - 1, 'other KML file')} in it")
            if archive.getinfo(main).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError("KMZ allows only deflate")  # The others unpack without a bound.
            with archive.open(main) as member:
                return replace(source, stream=source.unpacked(member))
    except (zipfile.BadZipFile, RuntimeError, ValueError, OverflowError) as error:
        raise source.error(f"cannot unpack it ({error}). The file is damaged or cut off") from error


def _add_placemark(collection: Collection, placemark: Element, source: Source) -> bool:
    points: list[Vertex] = []
    segments: list[list[TrackPoint]] = []
    for geometry in placemark.iter("{*}Point", "{*}LineString", "{*}LinearRing", "{*}Track"):
        kind = safe_xml.local_name(geometry)
        with source.at(line=geometry.sourceline, field=kind):
            if kind == "Point":
                points += _vertices(geometry)
            elif kind == "Track":
                segments.append(_timed_points(geometry))
            else:
                segments.append([TrackPoint(position, None, altitude) for position, altitude in _vertices(geometry)])

    with source.at(line=placemark.sourceline, field="Placemark"):
        ours = from_plain(dict, safe_json.parse(placemark.findtext(_OUR_FIELDS) or "{}"))
        kind, fields = ours.pop("kind", None), ours | _texts(placemark)
        when = _text(placemark, "{*}TimeStamp/{*}when") or _text(placemark, "{*}TimeSpan/{*}begin")
        for position, altitude in points:
            waypoint = from_plain(Waypoint, fields | {"position": position._asdict(), "altitude": altitude})
            collection.waypoints.append(replace(waypoint, time=_time(when)))
        if kind == "route":
            line = [Vertex(point.position, point.altitude) for part in segments for point in part if point.position]
            collection.routes.append(follow(from_plain(Route, fields), line))
        elif segments or kind == "track":
            collection.tracks.append(replace(from_plain(Track, fields), segments=segments))
    return bool(points or segments or kind)


def _texts(placemark: Element) -> dict[str, Any]:
    data = {entry.get("name", ""): _text(entry, "{*}value") for entry in placemark.iterfind("{*}ExtendedData/{*}Data")}
    data |= {entry.get("name", ""): entry.text or "" for entry in placemark.iterfind("{*}ExtendedData/*/{*}SimpleData")}
    return {
        "name": _text(placemark, "{*}name"),
        "comment": _text(placemark, "{*}Snippet") or _text(placemark, "{*}snippet"),
        "description": from_html(_text(placemark, "{*}description")),
        "extras": {"kml": data} if data else None,
    }


def _text(parent: Element, path: str) -> str:
    element = parent.find(path)
    return "" if element is None else "".join(element.itertext()).strip()


def _vertices(geometry: Element) -> list[Vertex]:
    tuples = ",".join(map(str.strip, _text(geometry, "{*}coordinates").split(","))).split()
    vertices = [_vertex(numbers.rstrip(",").split(",")) for numbers in tuples]
    return [Vertex(position) for position, _ in vertices] if _is_on_the_ground(geometry, vertices) else vertices


def _is_on_the_ground(geometry: Element, points: list[Any]) -> bool:
    """What is drawn by hand gets the altitude 0 throughout, which does not mean sea level."""
    return _text(geometry, "{*}altitudeMode") != "absolute" and not any(point.altitude for point in points)


def _vertex(numbers: list[str]) -> Vertex:
    if len(numbers) not in (2, 3):
        raise ValueError(f"{quoted(','.join(numbers))} is not a longitude, a latitude and perhaps an altitude")
    longitude, latitude, *altitude = map(parse_number, numbers)
    return Vertex(Position(latitude, longitude).checked(), *altitude)


def _timed_points(track: Element) -> list[TrackPoint]:
    places = [(coord.text or "").replace(",", " ").split() for coord in track.iterfind("{*}coord")]
    times = [_time((when.text or "").strip()) for when in track.iterfind("{*}when")] or [None] * len(places)
    if len(times) != len(places):
        raise ValueError(f"it has {counted(len(times), 'time')} for {counted(len(places), 'position')}")
    points = []
    for numbers, time in zip(places, times, strict=True):
        position, altitude = _vertex(numbers) if numbers else (None, None)
        points.append(TrackPoint(position, time, altitude))
    if _is_on_the_ground(track, points):
        points = [TrackPoint(point.position, point.time) for point in points]
    for array in track.iter("{*}SimpleArrayData"):
        if field := _series_of(array):
            parse = parse_integer if field in ("heart_rate", "cadence") else parse_number
            for point, value in zip(points, array, strict=False):
                setattr(point, field, parse(value.text) if (value.text or "").strip() else None)
    return points


def _time(text: str) -> datetime | None:
    """KML also allows a bare year or month."""
    if re.fullmatch(r"\d{4}(-\d\d)?", text):
        text = f"{text}-01-01"[:10]
    return parse_time(text) if text else None
