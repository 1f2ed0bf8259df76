"""GPX as units take it: with no extensions but Garmin's, and geocaches laid out as in a pocket query."""

from itertools import count
from zlib import crc32

from lxml import etree

from ..formats.common.xml.safe_xml import Element
from ..formats.gpx.nodes import GPX
from ..model import Waypoint

_GPX_1_0 = "http://www.topografix.com/GPX/1/0"
_GARMINS = "http://www.garmin.com/xmlschemas/"
_GROUNDSPEAK = "http://www.groundspeak.com/cache/"
_FIRST_MADE_ID = 2**30


def is_geocache(point: Waypoint) -> bool:
    """Whether it has the description and the logs of one, and not just the symbol."""
    elements = (point.extras or {}).get("gpx", {}).get("elements", [])
    extensions = (child for element in elements if element[0] == "extensions" for child in element[2:])
    return any(child[0].endswith(":cache") and _GROUNDSPEAK in str(child[1]) for child in extensions)


def plain(document: bytes) -> bytes:
    root = _parsed(document)
    _keep_extensions(root, (_GARMINS,))
    return _serialised(root)


def as_pocket_query(document: bytes) -> bytes:
    """Units show a cache's texts only in GPX 1.0, where they stand directly in the waypoint, and tell caches by id."""
    root = _parsed(document.replace(f'xmlns="{GPX}"'.encode(), f'xmlns="{_GPX_1_0}"'.encode(), 1))
    root.set("version", "1.0")
    _keep_extensions(root, (_GROUNDSPEAK, _GARMINS))
    ids: set[str] = set()
    for point in root:
        _replace_links(point)
        for extensions in point.findall("{*}extensions"):
            point.extend(sorted(extensions, key=lambda element: _GROUNDSPEAK not in element.tag))
            point.remove(extensions)
        for cache in point.iterfind("{*}cache"):
            own = cache.get("id", "").strip()
            is_usable = own not in ("", "0") and own not in ids
            cache.set("id", own if is_usable else _free_id(point.findtext("{*}name", ""), ids))
            ids.add(cache.get("id"))
    return _serialised(root)


def _replace_links(point: Element) -> None:
    """GPX 1.0 has room for one link, in two elements."""
    links = point.findall("{*}link")
    if links:
        first = links[0]
        for tag, text in (("url", first.get("href")), ("urlname", first.findtext("{*}text"))):
            if text:
                element = etree.Element(f"{{{_GPX_1_0}}}{tag}")
                element.text = text
                first.addprevious(element)
    for link in links:
        point.remove(link)


def _free_id(code: str, taken: set[str]) -> str:
    """The same for a geocache each time, and far above the ids of real ones."""
    first = _FIRST_MADE_ID + crc32(code.encode()) % _FIRST_MADE_ID
    return next(str(number) for number in count(first) if str(number) not in taken)


def _keep_extensions(root: Element, namespaces: tuple[str, ...]) -> None:
    for extensions in list(root.iter("{*}extensions")):
        extensions[:] = [child for child in extensions if child.tag.removeprefix("{").startswith(namespaces)]
        if not len(extensions):
            extensions.getparent().remove(extensions)


def _parsed(document: bytes) -> Element:
    """The document is our own writer's."""
    return etree.fromstring(document, etree.XMLParser(huge_tree=True))


def _serialised(root: Element) -> bytes:
    etree.cleanup_namespaces(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + etree.tostring(root, encoding="UTF-8") + b"\n"
