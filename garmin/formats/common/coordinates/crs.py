"""From a file's coordinate system to WGS 84, and back. PROJ does the sums; it is loaded only for another system."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from importlib import import_module
from importlib.util import find_spec
from math import floor, inf, isfinite
from typing import TYPE_CHECKING

from ....errors import FormatError, MissingDependencyError
from ....messages import Message, Remedy
from ....model import Position
from ..source import Source
from ..values import quoted
from .names import WGS84, Zone, code_of, is_wgs84, normalized, without_zone, zone_within

if TYPE_CHECKING:
    from pyproj import CRS

CRS_OPTION = Remedy("read", "crs")
_AREA_MARGIN = 15  # Degrees. Norway uses one UTM zone from coast to coast.
LARGEST_ANGLE = 1000  # A larger number is no slip in degrees.


def is_installed() -> bool:
    return find_spec("pyproj") is not None


def require_extra(purpose: str, package: str = "pyproj") -> None:
    try:
        import_module(package)
    except ImportError as error:
        raise MissingDependencyError.of_extra("gis", purpose, error) from error


@lru_cache(maxsize=256)
def system_named(name: str) -> "CRS":
    """The system of a code, a name, WKT or a PROJ string. Raises a ValueError."""
    require_extra(f"The coordinate system {quoted(name)}")
    import pyproj

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    is_definition = bool(re.match(r"\s*(?:\w+\s*\[|\+proj=)", name))
    code = code_of(name)
    if not (code or is_definition) and (zone := re.fullmatch(r"(?i)(\d+)(n|s|north|south)", zone_within(name) or "")):
        return _in_zone(system_named(without_zone(name) or WGS84), Zone(int(zone[1]), zone[2][0] in "sS"))
    if definition := code or (name if is_definition else _official_names().get(normalized(name))):
        with suppress(pyproj.exceptions.CRSError, UnicodeError):
            system = pyproj.CRS.from_user_input(definition)
            if system.is_projected or system.is_geographic:
                return system
    raise ValueError(f"{quoted(name)} is no known datum or coordinate system for maps")


@cache
def _official_names() -> dict[str, str]:
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType

    entries = query_crs_info("EPSG", [PJType.GEOGRAPHIC_2D_CRS, PJType.PROJECTED_CRS])
    return {normalized(entry.name): f"EPSG:{entry.code}" for entry in entries}


def _in_zone(system: "CRS", zone: Zone) -> "CRS":
    """A zone of UTM on the datum of this system."""
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import UTMConversion

    if not 1 <= zone.number <= 60:
        raise ValueError(f"UTM has no zone {zone.number}")
    if system.geodetic_crs == system_named(WGS84):
        return system_named(zone.code)
    conversion = UTMConversion(str(zone.number), "S" if zone.south else "N")
    name = f"{_datum_name(system)} / UTM zone {zone.number}{'S' if zone.south else 'N'}"
    return ProjectedCRS(conversion, name, geodetic_crs=system.geodetic_crs)


def _datum_name(system: "CRS") -> str:
    return (system.geodetic_crs or system).name


class Shift:
    """One direction between a system and WGS 84. PROJ picks a method by place, so accuracy is asked by place too."""

    def __init__(self, system: "CRS", report: Callable[[Message], None], *, to_wgs84: bool) -> None:
        import pyproj

        self.system, self.report = system, report
        ends = (system, system_named(WGS84)) if to_wgs84 else (system_named(WGS84), system)
        self.way = f"from {_datum_name(ends[0])} to {_datum_name(ends[1])}"
        try:
            self.transformer = pyproj.Transformer.from_crs(*ends, always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise ValueError(f"there is no way {self.way}") from error
        self.places: set[tuple[int, int]] = set()
        self.worst = 0.0

    def position_of(self, x: float, y: float) -> Position:
        """For a shift to WGS 84. Raises a ValueError."""
        position = self._moved(x, y)
        if not self.covers(position):
            hint = ". The axes look swapped" if self.covers(self._moved(y, x)) else ""
            raise ValueError(f"{x:.10g}, {y:.10g} is far outside the area of {self.system.name}{hint}")
        self.report_accuracy(position)
        return position

    def _moved(self, x: float, y: float) -> Position:
        longitude, latitude = self.transformer.transform(x, y)
        return Position(round(latitude, 9), round(longitude, 9))

    def report_accuracy(self, position: Position) -> None:
        """Say how accurately the last point was moved, if that is the worst so far."""
        import pyproj

        if (place := (floor(position.latitude), floor(position.longitude))) in self.places:
            return
        self.places.add(place)
        method = self.transformer
        with suppress(pyproj.exceptions.ProjError):  # There is none to name where the numbers stay as they are.
            method = method.get_last_used_operation()
        accuracy = inf if "ballpark" in method.description.lower() else method.accuracy
        if accuracy == inf and self.worst < inf:
            near = f"{position.latitude:.2f}, {position.longitude:.2f}"
            problem = f"no datum shift {self.way} is known near {near}, so positions may be hundreds of metres off"
            self.report(Message(problem, partial=True))
        elif accuracy > self.worst:
            self.report(Message(f"moved positions {self.way}, with an accuracy of about {accuracy:g} m"))
        elif accuracy < 0 and len(self.places) == 1 and self.system.is_bound:
            self.report(Message(f"moved positions {self.way} by the file's own parameters, of unknown accuracy"))
        self.worst = max(self.worst, accuracy)

    def covers(self, position: Position) -> bool:
        if not (isfinite(position.latitude) and isfinite(position.longitude)):
            return False
        if not self.system.is_projected or not (area := self.system.area_of_use):
            return True
        width = (area.east - area.west) % 360 or 360
        return (
            area.south - _AREA_MARGIN <= position.latitude <= area.north + _AREA_MARGIN
            and (position.longitude - area.west + _AREA_MARGIN) % 360 <= width + 2 * _AREA_MARGIN
        )


class Locator:
    """Finds the position of an x, which runs east, and a y."""

    def __init__(self, source: Source, system: "CRS | None", *, declared: bool = True) -> None:
        self.source, self.declared = source, declared
        self.shift = None if system is None else Shift(system, source.notice, to_wgs84=True)
        self.is_projected = system is not None and system.is_projected
        heights = [axis for axis in system.axis_info if axis.direction == "up"] if system else []
        self.height_unit = heights[0].unit_conversion_factor if heights else 1.0  # In metres.
        self.met_degrees = False

    def checked(self, x: float, y: float, *, line: int | None = None, field: str | None = None) -> Position:
        """The position, or an error that says where in the file, and why, there is no such place."""
        if not self.is_projected and max(abs(x), abs(y)) > LARGEST_ANGLE:
            problem = f"{x:.10g}, {y:.10g} are not degrees. If they are on a grid, give its EPSG code with "
            raise self.source.error(Message(problem, CRS_OPTION), line=line, field=field)
        as_degrees = Position(y, x) if self.is_projected else self.source.position(y, x, line=line, field=field)
        if not self.shift:
            return as_degrees
        with self.source.at(line=line, field=field):
            return as_degrees if self._are_degrees(x, y, self.shift.system) else self.shift.position_of(x, y)

    def _are_degrees(self, x: float, y: float, system: "CRS") -> bool:
        """No grid is used this close to its origin. Of several inputs, some may be in degrees."""
        if not (self.is_projected and abs(x) <= 180 and abs(y) <= 90):
            return False
        if self.declared and (x or y):
            raise ValueError(f"{x:.10g}, {y:.10g} look like degrees, but the file says {system.name}")
        if not self.declared and not self.met_degrees:
            self.source.notice(Message("positions in degrees were read as WGS 84, in spite of ", CRS_OPTION))
        self.met_degrees = True
        return not self.declared


def given_for(source: Source) -> str | None:
    """The system that the user names. "utm" names none: it leaves the zone to each row."""
    return None if (source.crs or "").lower() == "utm" else source.crs


def locator(source: Source, declared: str | None, *, zone: Zone | None = None, degrees: bool = False) -> Locator:
    """For the system that the file declares, else the one that the user gave, else WGS 84.

    With a `zone`, or if the numbers are known to be `degrees`, only the datum of that system counts.
    """
    given = given_for(source)
    if declared and given and not is_known(declared):
        source.notice(Message(f"{quoted(declared)} is no known coordinate system, so ", CRS_OPTION, " was used"))
        declared = None
    elif declared and given and not zone and _differ(declared, given):
        source.notice(Message("the file names its own coordinate system, so ", CRS_OPTION, " was not used"))
    name = declared or given or WGS84
    try:
        system = None if is_wgs84(name) and not zone else system_named(name)
        if system and zone:
            system = _in_zone(system, zone)
        elif system and degrees and declared:
            system = system.geodetic_crs
        return Locator(source, system, declared=bool(declared or zone))
    except ValueError as error:
        raise source.error(Message(f"{error}. Give its EPSG code with ", CRS_OPTION)) from error


def is_known(name: str) -> bool:
    with suppress(ValueError):
        return is_wgs84(name) or bool(system_named(name))
    return False


def _differ(declared: str, given: str) -> bool:
    if code_of(declared) and code_of(given):
        return code_of(declared) != code_of(given)
    return not is_known(given) or not system_named(declared).equals(system_named(given), ignore_axis_order=True)


def check(name: str) -> None:
    """Fail now, before long work, if output cannot be projected to this system."""
    try:
        system_named(WGS84 if name.lower() == "utm" else name)
    except ValueError as error:
        raise FormatError(Message(f"{error}. Give ", Remedy("write", "to_crs"), " an EPSG code, or utm.")) from error
