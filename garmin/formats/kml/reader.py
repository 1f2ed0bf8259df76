"""Reading KML and KMZ: every placemark, in whatever folder and version of the namespace."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import repeat
from typing import Any

from ...messages.words import counted, listed
from ...model import Collection, Route, Track, TrackPoint, Waypoint
from ...model.geo import Vertex
from ..common.features import by_name, follow, name_key
from ..common.json import lenient, safe_json
from ..common.json.plain import field_types, from_plain
from ..common.source import Source
from ..common.values import quoted
from ..common.xml import safe_xml
from ..common.xml.safe_xml import Element, first_of, text_in
from .geometry import series_of, text_at, time_in, timed_points, vertices
from .vocabulary import FOLDERS, OURS, from_html

_OUR_FIELDS = f"{{*}}ExtendedData/{{{OURS}}}fields"
_GEOMETRIES = ("{*}Point", "{*}LineString", "{*}LinearRing", "{*}Track")
_NOT_NAMES = ("description", "address", "Snippet", "snippet")
_NOT_PLACES = {"NetworkLink": "network link", "GroundOverlay": "overlay", "PhotoOverlay": "photo"}
_UNREAD_TEXTS = {
    "{*}address": "address line",
    "{*}phoneNumber": "phone number",
    "{*}author/{*}name": "author",
    "{*}ExtendedData/{*}Data/{*}displayName": "data caption",
}


def read(source: Source) -> Collection:
    if not source.head().startswith("PK"):
        return _read_document(source)
    from .kmz import documents_in

    documents, collection = documents_in(source), Collection()
    if len(documents) == 1:
        _, source.stream = documents[0]
        return _read_document(source)
    for name, stream in documents:
        with source.member(f"{source.name}, {quoted(name)}", stream) as document:
            collection += _read_document(document)
    return collection


def _read_document(source: Source) -> Collection:
    root = safe_xml.parse(source, "kml")
    collection = Collection()
    skipped = Counter(noun for tag, noun in _NOT_PLACES.items() for _ in root.iter(f"{{*}}{tag}"))
    for placemark in root.iter("{*}Placemark"):
        if next(placemark.iter(*_GEOMETRIES, "{*}Model", f"{{{OURS}}}fields"), None) is None:
            skipped["empty placemark"] += 1  # KML allows it, as a note in the list of places.
        else:
            _add_placemark(collection, placemark, source)
    if not collection and skipped:
        raise source.error(_no_places(root, skipped))
    skipped.update(_unread(root))
    if skipped:
        source.notice(f"skipped {_counts(skipped)}")
    if polygons := len(root.findall(".//{*}Polygon")):
        source.notice(f"read the outline of {counted(polygons, 'polygon')} as a track")
    return collection


def _counts(nouns: Counter[str]) -> str:
    return listed(counted(count, noun) for noun, count in nouns.items())


def _no_places(root: Element, others: Counter[str]) -> str:
    problem = f"it holds no points or lines, only {_counts(others)}"
    if address := text_at(root, ".//{*}NetworkLink/*/{*}href"):
        return f"{problem}. Links are never followed: fetch {quoted(address)} yourself, and give that file"
    return problem


def _unread(root: Element) -> Iterator[str]:
    """A noun for each detail that the model has no place for."""
    for container in root.iter("{*}Document", "{*}Folder"):
        noun = safe_xml.local_name(container).lower()
        if text_at(container, "{*}name") not in ("", *FOLDERS):
            yield f"{noun} name"
        if text_at(container, "{*}description"):
            yield f"{noun} description"
    for placemark in root.iter("{*}Placemark"):
        has = {safe_xml.local_name(element) for element in placemark.iterfind("*")}
        if has & {"Style", "styleUrl"} and placemark.find(_OUR_FIELDS) is None:
            yield "colour or icon style"
        yield from (noun for path, noun in _UNREAD_TEXTS.items() if text_at(placemark, path))
        if placemark.find(".//{*}Point") is not None:
            if text_at(placemark, "{*}TimeSpan/{*}end"):
                yield "end time"
        elif has & {"TimeStamp", "TimeSpan"} and placemark.find(".//{*}Track") is None:
            yield "line date"
    for array in root.iter("{*}SimpleArrayData"):
        if not series_of(array) or next(array.iterancestors("{*}Track"), None) is None:
            yield from repeat(f"{array.get('name', 'other')} value", len(array))


def _add_placemark(collection: Collection, placemark: Element, source: Source) -> None:
    fields = _our_fields(placemark, source) | _texts(placemark, source)
    kind = fields.pop("kind", None)
    item = f"the placemark {quoted(fields['name'])}" if fields["name"] else "a placemark"
    earlier_losses = source.notices.losses
    points: list[Vertex] = []
    segments: list[list[TrackPoint]] = []
    for geometry in placemark.iter(*_GEOMETRIES):
        match safe_xml.local_name(geometry):
            case "Point":
                points += vertices(geometry, source, item)
            case "Track":
                segments.append(timed_points(geometry, source))
            case _:
                line = vertices(geometry, source, f"a point of {item}")
                segments.append([TrackPoint(position, None, altitude) for position, altitude in line])
    if not (points or any(segments) or kind):
        if source.notices.losses == earlier_losses:  # Otherwise a notice has said so.
            source.skip(item, "it has no position", line=placemark.sourceline)
        return

    def load(cls: type, **more: Any) -> Any:
        """Fields of ours that do not suit the item cost only themselves."""
        own = {name: value for name, value in fields.items() if name in field_types(cls)}
        for name in fields.keys() - own.keys():
            source.leave_out(f"there is no field {quoted(name)}", line=placemark.sourceline, field="ExtendedData")
        return lenient.load(cls, own | more, source, f"line {placemark.sourceline}, ExtendedData")

    when = first_of(placemark.findall("{*}TimeStamp/{*}when") or placemark.findall("{*}TimeSpan/{*}begin"), source)
    for position, altitude in points:
        waypoint = load(Waypoint, position=position._asdict(), altitude=altitude)
        collection.waypoints.append(replace(waypoint, time=time_in(when, source)))
    if kind == "route":
        line = [Vertex(point.position, point.altitude) for part in segments for point in part if point.position]
        collection.routes.append(follow(load(Route), line))
    elif segments or kind == "track":
        collection.tracks.append(replace(load(Track), segments=segments))


def _our_fields(placemark: Element, source: Source) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if text := _only_text(placemark, _OUR_FIELDS, source):
        with source.optional(line=placemark.sourceline, field="ExtendedData"):
            fields = from_plain(dict, safe_json.parse(text, partial(source.repeated, line=placemark.sourceline)))
    return fields


def _texts(placemark: Element, source: Source) -> dict[str, Any]:
    data = by_name(_data_in(placemark), source, placemark.sourceline)
    return {
        "name": _only_text(placemark, "{*}name", source) or _other_name(placemark, data),
        "comment": _only_text(placemark, "{*}Snippet", source) or _only_text(placemark, "{*}snippet", source),
        "description": from_html(_only_text(placemark, "{*}description", source)),
        "extras": {"kml": data} if data else None,
    }


def _only_text(placemark: Element, path: str, source: Source) -> str:
    element = first_of(placemark.findall(path), source)
    return "" if element is None else text_in(element)


def _data_in(placemark: Element) -> Iterator[tuple[str, str]]:
    for entry in placemark.iterfind("{*}ExtendedData/{*}Data"):
        for value in list(map(text_in, entry.iterfind("{*}value"))) or [""]:
            yield entry.get("name", ""), value
    for entry in placemark.iterfind("{*}ExtendedData/*/{*}SimpleData"):
        yield entry.get("name", ""), entry.text or ""


def _other_name(placemark: Element, data: dict[str, str]) -> str:
    """GIS programs export the name as one attribute among the others."""
    leaves = [*placemark.iterfind("*"), *placemark.iterfind("{*}ExtendedData/*")]
    others = {safe_xml.local_name(leaf): leaf.text or "" for leaf in leaves if not len(leaf)}
    texts = {key: text.strip() for key, text in (others | data).items() if key not in _NOT_NAMES}
    return texts[key] if (key := name_key(texts)) else ""
