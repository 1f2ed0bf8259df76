"""Reading geocaching .loc: each cache becomes the waypoint that a pocket query's GPX would give."""

from ..model import Collection, Symbol, Waypoint
from .common.features import by_name
from .common.source import Source
from .common.values import parse_symbol, quoted
from .common.xml import safe_xml
from .common.xml.safe_xml import Element

_READ = ("name", "coord", "type", "sym")


def read(source: Source) -> Collection:
    root = safe_xml.parse(source, "loc")
    waypoints = (_waypoint(element, source) for element in root.iter("{*}waypoint"))
    return Collection(waypoints=[waypoint for waypoint in waypoints if waypoint])


def _waypoint(element: Element, source: Source) -> Waypoint | None:
    line = element.sourceline
    children = (child for child in element.iterfind("*") if safe_xml.local_name(child) != "link")
    texts = by_name(((safe_xml.local_name(child), safe_xml.text_in(child)) for child in children), source, line)
    code, title = _attribute(element.find("{*}name"), "id"), texts.get("name", "")
    coord = safe_xml.first_of(element.findall("{*}coord"), source)
    try:
        latitude, longitude = (
            source.number(_attribute(coord, axis), line=line, largest=180) for axis in ("lat", "lon")
        )
    except ValueError as error:
        source.skip(f"the waypoint {quoted(code or title)}", error, line=line, field="coord")
        return None
    waypoint = Waypoint(code or title, source.position(latitude, longitude, line=line))
    waypoint.description = title if code else ""
    if texts.get("sym"):
        waypoint.symbol = parse_symbol(texts["sym"])
    elif texts.get("type", "").casefold().startswith("geocache"):
        waypoint.symbol = Symbol.GEOCACHE

    # GPX has elements for the link and the type. Difficulty, terrain and the like have no place there.
    elements: list[object] = [
        ["link", {"href": address}, ["text", {}, link.get("text", "").strip()]]
        for link in element.iterfind("{*}link")
        if (address := safe_xml.text_in(link))
    ]
    if texts.get("type"):
        elements.append(["type", {}, texts["type"]])
    others = {tag: text for tag, text in texts.items() if text and tag not in _READ}
    extras = {"gpx": {"elements": elements} if elements else None, "loc": others}
    waypoint.extras = {format: kept for format, kept in extras.items() if kept} or None
    return waypoint


def _attribute(element: Element | None, name: str) -> str:
    return "" if element is None else str(element.get(name, "")).strip()
