"""Taking runs of ordinary track points straight from the text, which is three times as fast as through a tree.

The result is the same as the parser's. A run ends before anything unusual or wrong, and the parser goes on from there.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ...errors import FormatError
from ...model import Position, TrackPoint
from ..common import safe_xml
from ..common.safe_xml import Element, Namespaces
from ..common.values import parse_time
from . import motion

_NUMBER = r"(-?[0-9]{1,9}+(?:\.[0-9]*+)?+)"
_POINT = re.compile(
    rf"""_*+<trkpt_++(?:lat="{_NUMBER}"_++lon="{_NUMBER}"|lon="{_NUMBER}"_++lat="{_NUMBER}")_*+>_*+
    (?:<ele>{_NUMBER}</ele>_*+)?+
    (?:<time>([0-9T:.+Z-]++)</time>_*+)?+
    ((?:<(?![!?]|/?trkpt|ele\b|time\b)[^<]*+)*+)  # All else, if it has no comment that could hide the end.
    </trkpt>""".replace("_", r"[ \t\r\n]"),
    re.VERBOSE,
)


class Skimmer:
    def __init__(self, points: list[TrackPoint], fields_of: Callable[[Element], dict[str, Any]]) -> None:
        self.points = points
        self.fields_of = fields_of
        # The same heart rates and precisions come again and again, so each spelling is parsed once, and its
        # extras are shared.
        self.details = lru_cache(maxsize=2**14)(self.parse_details)

    def skim(self, segment: Element, text: str, start: int) -> int:
        """Add the points that follow `start`, which is between two children of the segment. Returns where they end."""
        namespaces = tuple(segment.nsmap.items())
        while match := _POINT.match(text, start):
            lat, lon, first_lon, then_lat, ele, when, details = match.groups()
            latitude, longitude = float(lat or then_lat), float(lon or first_lon)
            if not (-90 <= latitude <= 90 and -180 <= longitude <= 180):
                break
            position = tuple.__new__(Position, (latitude, longitude))
            try:
                time, altitude = parse_time(when) if when else None, float(ele) if ele else None
                if details:
                    point = TrackPoint(position, time, altitude, **self.fields(details, namespaces))
                else:
                    point = TrackPoint(position, time, altitude)
            except (FormatError, SyntaxError, TypeError, ValueError):
                break
            self.points.append(point)
            start = match.end()
        return start

    def fields(self, details: str, namespaces: Namespaces) -> dict[str, Any]:
        if "speed" in details or "course" in details:
            shape, figures = motion.zeroed(details)
            fields = self.details(shape, namespaces)
            if (extras := fields.get("extras")) and extras["gpx"].keys() >= figures.keys():
                return fields | {"extras": {"gpx": extras["gpx"] | figures}}
        return self.details(details, namespaces)

    def parse_details(self, details: str, namespaces: Namespaces) -> dict[str, Any]:
        return self.fields_of(safe_xml.fragment(details, namespaces))
