"""Repairs of XML text whose meaning is beyond doubt. Every line stays where it was, for the sake of later messages."""

import re
from html.entities import html5
from types import SimpleNamespace

from ..faults import Faults
from ..source import CHUNK_SIZE, Source
from ..values import quoted
from .parser import CONTROL_RANGES, MalformedError, Parser, line_breaks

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

_MAX_PREFIXES = 20
_LONGEST_PADDING = 30  # A longer run of control characters has overwritten something.
_CONTROLS = re.compile(f"[{CONTROL_RANGES}]+")
_LITERAL = r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)"
_REFERENCE = re.compile(
    rf"{_LITERAL}|(?P<codes>(?:&#(?:[0-9]{{1,8}}|[xX][0-9A-Fa-f]{{1,8}});)+)|&(?P<name>[A-Za-z][\w.-]*;)?", re.DOTALL
)
_PREDEFINED = ("amp;", "lt;", "gt;", "quot;", "apos;")
_INVALID_NAMESPACE = re.compile(r"""\sxmlns(?::[\w.-]+)?=(["'])(?![\w.~:/?#@&+,;=-]*\1)[^<]*?\1""", re.ASCII)
_UNDECLARED = re.compile(r"Namespace prefix (\S+) (?:for \S+ )?on (\S+) is not defined")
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


def with_valid_namespaces(text: str, source: Source) -> tuple[str, MalformedError | None]:
    """The text with every prefix declared as a valid address, and the first fault of another kind that is left."""
    fault = _first_fault(text, source)
    if fault and fault.reason.startswith("xmlns") and _INVALID_NAMESPACE.search(text):
        source.repaired("removed a namespace that is no valid address", line=fault.line)
        text = _INVALID_NAMESPACE.sub(lambda match: " " + line_breaks(match[0]), text)
        fault = _first_fault(text, source)
    for _ in range(_MAX_PREFIXES):
        if not fault or not (undeclared := _UNDECLARED.match(fault.reason)):
            break
        source.repaired(f"declared the prefix {undeclared[1]!r}, which the file only uses", line=fault.line)
        text = _with_prefix(text, *undeclared.groups())
        fault = _first_fault(text, source)
    return text, fault


def _first_fault(text: str, source: Source) -> MalformedError | None:
    pieces = (text[start : start + CHUNK_SIZE] for start in range(0, len(text) + 1, CHUNK_SIZE))
    no_tree = SimpleNamespace(close=lambda: None)  # All that lxml asks of a target.
    try:
        Parser(source, events=[], huge_tree=True, target=no_tree).parse(pieces)
    except MalformedError as fault:
        return fault
    return None


def _with_prefix(text: str, prefix: str, element: str) -> str:
    """Declare a prefix on the root: as elsewhere in the file, else as usual for it or for an element that has it."""
    elsewhere = re.search(rf"""xmlns:{re.escape(prefix)}\s*=\s*["']([^"'<>\s]+)["']""", text)
    usual = _BY_PREFIX.get(prefix) or _BY_ELEMENT.get(element, "urn:garmin-link:undeclared:" + prefix)
    end = root.end() if (root := _ROOT_NAME.match(text)) else 0
    return f'{text[:end]} xmlns:{prefix}="{elsewhere[1] if elsewhere else usual}"{text[end:]}'


def _with_legal_references(text: str, faults: Faults) -> str:
    """A reference to a control character becomes the character itself, for the next step to remove."""
    lines = Lines(text)

    def repair(match: re.Match[str]) -> str:
        found, name = match[0], match["name"]
        if match["codes"]:
            meant = _characters(found)
            has_controls = _CONTROLS.search(meant)
            is_one_character_each = len(meant) == found.count(";") and "\ufffd" not in meant
            if is_one_character_each and not has_controls and "X" not in found:  # XML allows only a small x.
                return found
            if not has_controls:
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
