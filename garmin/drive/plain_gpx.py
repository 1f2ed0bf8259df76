"""GPX as units take it: with no extensions but Garmin's, and geocaches laid out as in a pocket query."""

from collections.abc import Iterator
from itertools import count
from zlib import crc32

from lxml import etree

from ..formats.common.xml.safe_xml import Element
from ..formats.gpx.nodes import GPX
from ..model import Waypoint

_GPX_1_0 = "http://www.topografix.com/GPX/1/0"
_GARMINS = "http://www.garmin.com/xmlschemas/"
_GROUNDSPEAK = "http://www.groundspeak.com/cache/"


def is_geocache(point: Waypoint) -> bool:
    """Whether it has the description and the logs of one, and not just the symbol."""
    elements = (point.extras or {}).get("gpx", {}).get("elements", [])
    extensions = (child for element in elements if element[0] == "extensions" for child in element[2:])
    return any(child[0].endswith(":cache") and _GROUNDSPEAK in str(child[1]) for child in extensions)


def plain(document: bytes) -> bytes:
    root = _parsed(document)
    _keep_extensions(root, (_GARMINS,))
    return _spelled(root)


def as_pocket_query(document: bytes) -> bytes:
    """Units show a cache's texts only in GPX 1.0, where they stand directly in the waypoint, and tell caches by id."""
    root = _parsed(document.replace(f'xmlns="{GPX}"'.encode(), f'xmlns="{_GPX_1_0}"'.encode(), 1))
    root.set("version", "1.0")
    _keep_extensions(root, (_GROUNDSPEAK, _GARMINS))
    ids: set[str] = set()
    for point in root:
        for place, link in enumerate(point.findall("{*}link")):
            for element in () if place else _url_elements(link):
                link.addprevious(element)
            point.remove(link)
        for extensions in point.findall("{*}extensions"):
            point.extend(sorted(extensions, key=lambda element: _GROUNDSPEAK not in element.tag))
            point.remove(extensions)
        for cache in point.iterfind("{*}cache"):
            made = map(str, count(crc32(point.findtext("{*}name", "").encode()) % 2**30 + 2**30))
            own = cache.get("id", "").strip()
            cache.set("id", own if own not in ("", "0") and own not in ids else next(n for n in made if n not in ids))
            ids.add(cache.get("id"))
    return _spelled(root)


def _url_elements(link: Element) -> Iterator[Element]:
    for tag, text in (("url", link.get("href")), ("urlname", link.findtext("{*}text"))):
        if text:
            element = etree.Element(f"{{{_GPX_1_0}}}{tag}")
            element.text = text
            yield element


def _keep_extensions(root: Element, namespaces: tuple[str, ...]) -> None:
    for extensions in list(root.iter("{*}extensions")):
        extensions[:] = [child for child in extensions if child.tag.removeprefix("{").startswith(namespaces)]
        if not len(extensions):
            extensions.getparent().remove(extensions)


def _parsed(document: bytes) -> Element:
    """The document is our own writer's."""
    return etree.fromstring(document, etree.XMLParser(huge_tree=True))


def _spelled(root: Element) -> bytes:
    etree.cleanup_namespaces(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + etree.tostring(root, encoding="UTF-8") + b"\n"
