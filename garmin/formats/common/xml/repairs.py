"""Repairs of XML text whose meaning is beyond doubt. Every line stays where it was, for the sake of later messages."""

import re
from html.entities import html5

from ..faults import Faults
from ..values import quoted

_GARMIN = "http://www.garmin.com/xmlschemas"
_BY_PREFIX = {
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "gpxx": f"{_GARMIN}/GpxExtensions/v3",
    "gpxtrx": f"{_GARMIN}/GpxExtensions/v3",
    "gpxtpx": f"{_GARMIN}/TrackPointExtension/v1",
    "wptx1": f"{_GARMIN}/WaypointExtension/v1",
    "trp": f"{_GARMIN}/TripExtensions/v1",
    "groundspeak": "http://www.groundspeak.com/cache/1/0/1",
    "gx": "http://www.google.com/kml/ext/2.2",
    "atom": "http://www.w3.org/2005/Atom",
}
_BY_ELEMENT = {"TrackPointExtension": _BY_PREFIX["gpxtpx"], "WaypointExtension": _BY_PREFIX["gpxx"]}

CONTROL = "[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_LONGEST_PADDING = 30  # A longer run of control characters has overwritten something.
_CONTROLS = re.compile(f"{CONTROL}+")
_LITERAL = r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)"
_REFERENCE = re.compile(
    rf"{_LITERAL}|(?P<codes>(?:&#(?:[0-9]{{1,8}}|[xX][0-9A-Fa-f]{{1,8}});)+)|&(?P<name>[A-Za-z][\w.-]*;)?", re.DOTALL
)
_PREDEFINED = ("amp;", "lt;", "gt;", "quot;", "apos;")
_INVALID_NAMESPACE = re.compile(r"""\sxmlns(?::[\w.-]+)?=(["'])(?![\w.~:/?#@&+,;=-]*\1)[^<]*?\1""", re.ASCII)
_ROOT_NAME = re.compile(r"(?:[^<]++|<\?.*?\?>|<!--.*?-->|<![^>]*+>)*+<[^\s/>]+", re.DOTALL)


class Lines:
    """The line numbers of places in a text, asked for in rising order."""

    def __init__(self, text: str) -> None:
        self._text, self._place, self._line = text, 0, 1

    def at(self, place: int) -> int:
        self._line += self._text.count("\n", self._place, place)
        self._place = place
        return self._line


def with_legal_characters(text: str, faults: Faults) -> str:
    return _without_controls(_with_legal_references(text, faults), faults)


def with_prefix(text: str, prefix: str, element: str) -> str:
    """Declare a prefix on the root: as elsewhere in the file, else as usual for it or for an element that has it."""
    elsewhere = re.search(rf"""xmlns:{re.escape(prefix)}\s*=\s*["']([^"'<>\s]+)["']""", text)
    usual = _BY_PREFIX.get(prefix) or _BY_ELEMENT.get(element, "urn:garmin-link:undeclared:" + prefix)
    end = root.end() if (root := _ROOT_NAME.match(text)) else 0
    return f'{text[:end]} xmlns:{prefix}="{elsewhere[1] if elsewhere else usual}"{text[end:]}'


def without_invalid_namespaces(text: str) -> str:
    """Without the declarations that are no address. Their prefixes can then be declared as usual."""
    return _INVALID_NAMESPACE.sub(lambda match: " " + "\n" * match[0].count("\n"), text)


def _with_legal_references(text: str, faults: Faults) -> str:
    """A reference to a control character becomes the character itself, for the next step to remove."""
    lines = Lines(text)

    def repair(match: re.Match[str]) -> str:
        found, name = match[0], match["name"]
        if match["codes"]:
            meant = _characters(found)
            if "X" not in found and len(meant) == found.count(";") and not re.search(f"{CONTROL}|\ufffd", meant):
                return found
            if not _CONTROLS.search(meant):
                faults.repaired(f"read {quoted(found)} as {meant!r}", line=lines.at(match.start()))
            return _as_references(meant)
        if found == "&":
            faults.repaired("read a lone '&' as text", line=lines.at(match.start()))
            return "&amp;"
        if name in html5 and name not in _PREDEFINED:
            faults.repaired(f"read HTML's &{name} as {html5[name]!r}", line=lines.at(match.start()))
            return _as_references(html5[name])
        return found

    return _REFERENCE.sub(repair, text)


def _characters(references: str) -> str:
    """Some phones write a character beyond U+FFFF as its two halves in UTF-16."""
    codes = [int(digits, 16 if x else 10) for x, digits in re.findall(r"#([xX]?)(\w+)", references)]
    halves = "".join(chr(code) if code <= 0x10FFFF else "\ufffd" for code in codes)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _as_references(text: str) -> str:
    return "".join(character if _CONTROLS.match(character) else f"&#{ord(character)};" for character in text)


def _without_controls(text: str, faults: Faults) -> str:
    lines, end = Lines(text), len(text.rstrip())

    def repair(match: re.Match[str]) -> str:
        if len(match[0]) > _LONGEST_PADDING and match.end() < end:
            return match[0]
        faults.repaired(f"removed the control character U+{ord(match[0][0]):04X}", line=lines.at(match.start()))
        before = re.split(r"""["'>\s]""", text[max(0, match.start() - 40) : match.start()])[-1]
        after = re.split(r"""["'<\s]""", text[match.end() : match.end() + 40])[0]
        if re.fullmatch(r"[-\d.,]+", before + after):  # It may stand for a digit, so the number must not be read.
            return "\N{REPLACEMENT CHARACTER}"
        return " " if before[-1:].isalnum() and after[:1].isalnum() else ""

    return _CONTROLS.sub(repair, text)
