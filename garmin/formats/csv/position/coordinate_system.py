"""Which coordinate system a row is in, by its cells, the headings, the title, the file and the user's option."""

import re
from functools import cache
from typing import NamedTuple

from ....messages import Message, Remedy
from ...common import dates
from ...common.coordinates import crs, names
from ...common.coordinates.names import WGS84, Zone, code_of, code_within, is_wgs84, without_zone, zone_within
from ...common.source import Source
from ...common.values import quoted
from .. import headings
from ..sheet import Row, Sheet, is_blank
from . import grid_references
from .notations import Coordinates

_NO_SYSTEM = re.compile(r"(?i)utm|mgrs|gps|geographic|dd|dms|decimal degrees|lat\w*\W*lon\w*")
_OF_HEIGHTS = re.compile(
    r"(?i)(?:a?msl|navd|ngvd|odn|newlyn|ahd|nap|nhn|dhhn|egm|lat|ml?lw|mhw|cd|chart|mean)(?![a-z])"
)
_LABELLED = re.compile(
    r"(?im)^[#\s]*(?:(?:map|geodetic|horizontal) )?(?:datum|crs|projection|coordinate system)[:= \t]+(.+)"
)
# "Indian 1960" or "HD72", but not "Mai 2024".
_LIKE_A_DATUM = re.compile(
    r"(?i)(?!(?:jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz]|fr|som|her|win))\D+\d{2,4}\D*"
)
_USUAL_WORDS = headings.AXIS_DETAILS | headings.POSITION | headings.LATITUDE | headings.LONGITUDE | {"x", "y"}


class System(NamedTuple):
    name: str | None  # As the file declares it. Without one, the user's counts.
    zone: str | None = None  # Of UTM.
    south: bool | None = None  # For a zone that does not tell.


class SystemFinder:
    def __init__(self, source: Source, sheet: Sheet) -> None:
        self.source, self.sheet = source, sheet
        self.given = crs.given_for(source)
        # A layer's attributes may tell where its points came from, but its own system is that of the geometry.
        self.columns = [] if sheet.is_layer else list(filter(self.holds_systems, sheet.indexes))
        self.used: set[str] = set()  # The names of the systems that rows were read in.
        self.system_of = cache(self.find_system)
        self.locator = cache(self.new_locator)

    def new_locator(self, name: str | None, zone: Zone | None, degrees: bool) -> crs.Locator:
        self.used.add(name or self.given or WGS84)
        return crs.locator(self.source, name, zone=zone, degrees=degrees)

    def holds_systems(self, index: int) -> bool:
        """In German, "Datum" is the date; and a height has a datum too."""
        heading = self.sheet.headings[index]
        if not headings.names_system(heading):
            return False
        cells = [cell for cell in dict.fromkeys(self.sheet.sample(index)) if not _OF_HEIGHTS.match(cell)]
        key = "".join(headings.bare_words(heading))
        if key == "datum" and any(map(dates.is_date, cells)):
            return False
        if key in ("datum", "system", "sys", "proj"):
            named = [cell for cell in cells if not cell.isdigit() or cell == "4326"]
            if any(code_of(cell) or zone_within(cell) for cell in named):
                return True
            return key == "datum" and any(_LIKE_A_DATUM.fullmatch(cell) or crs.is_known(cell) for cell in named[:3])
        return bool(cells)

    def locate(
        self, row: Row, found: Coordinates, heading: str, first: list[float], is_grid: bool
    ) -> tuple[crs.Locator, Zone | None]:
        """`heading` is that of the coordinates, and `first` their first x and y. Raises a ValueError."""
        cells = tuple(row.cells[index] for index in self.columns)
        name, zone_text, south = self.system_of(found.system, found.zone, heading, cells, is_grid)
        zone = grid_references.zone_of(zone_text, first[0], first[1], south) if zone_text else None
        if zone_text and not zone:
            number = int(re.findall(r"\d+", zone_text)[0])
            north, other = (Remedy("read", "crs", Zone(number, side).code) for side in (False, True))
            problem = f"the zone {zone_text} does not tell the hemisphere. Give "
            raise self.source.error(Message(problem, north, " for the north, or ", other), **self.sheet.where(row))
        locator = self.locator(name, zone=zone, degrees=not is_grid)
        if is_grid and not locator.is_projected:
            if found.zone == "":
                raise ValueError("its zone is missing")
            problem = f"{first[0]:.10g}, {first[1]:.10g} are on a grid, but no column gives a UTM zone. Give "
            examples = " with its EPSG code: EPSG:32632 is UTM 32 north, and EPSG:27700 the British grid"
            if headings.LATITUDE.intersection(headings.words(heading)):
                examples += ". If they are angles, name their form in the headings, as in Lat (DDMM.mmm) or Lat (E7)"
            raise self.source.error(Message(problem, crs.CRS_OPTION, examples), **self.sheet.where(row))
        return locator, zone

    def find_system(
        self, own: str | None, zone: str | None, heading: str, cells: tuple[str, ...], is_grid: bool
    ) -> System:
        """`own` and `zone` are what the coordinates say of themselves, and `cells` are those under `self.columns`."""
        if own:
            return System(own)
        systems, zones = self.declared(heading, cells)
        datum = next((name for name in systems if not _is_grid(name)), None)
        grid = next(filter(_is_grid, systems), None)
        if not is_grid:
            if grid and not datum:  # It is that of other columns.
                self.source.notice(f"{quoted(grid)} is a grid, so the degrees were read as WGS 84")
                return System(WGS84)
            return System(datum)
        zone = zone or next(iter(zones), None)
        if datum and not grid and not zone:
            grid = names.NATIONAL_GRIDS.get(code_of(datum) or "")
        return System(grid) if grid else self.with_given(datum, zone)

    def with_given(self, datum: str | None, zone: str | None) -> System:
        """For a grid that the file does not name in full, the user's system gives the rest."""
        if not (self.given and _is_grid(self.given)):
            return System(datum, zone, names.IS_SOUTHERN.get(code_of(datum or self.given or "") or ""))
        if given_zone := zone_within(crs.system_named(self.given).name):
            south = given_zone.upper().endswith(("S", "SOUTH"))
            number = re.sub(r"\D", "", given_zone)
            return System(datum, zone or number, south) if datum or zone else System(None)
        # Beside another grid, a column "Zone" means something else, unless it is beyond doubt.
        is_utm = zone and re.fullmatch(r"\d\d ?[A-Z]|\d+band S", zone)
        return System(datum or WGS84, zone) if is_utm else System(None)

    def declared(self, heading: str, cells: tuple[str, ...]) -> tuple[list[str], list[str]]:
        """The names of systems and the zones that the file gives, the closest to the coordinates first."""
        of_heading = code_within(heading) or self.in_brackets(heading)
        texts = [cell for cell in cells if not is_blank(cell) and not _NO_SYSTEM.fullmatch(cell)]
        zones = [zone for text in (heading, *texts, self.sheet.title) if (zone := zone_within(text))]
        of_cells = [name for text in texts if (name := _name_in(text))]
        if not self.given and (unknown := [name for name in of_cells if not crs.is_known(name)]):
            problem = f"{quoted(unknown[0])} is no known datum or coordinate system. Give its EPSG code with "
            raise ValueError(Message(problem, crs.CRS_OPTION))
        systems = list(filter(None, [of_heading, *of_cells, self.sheet.crs, self.in_title()]))
        if of_heading and of_cells and code_of(of_heading) != code_of(of_cells[0]):
            self.source.notice(f"a column says {quoted(of_cells[0])}, but the headings {quoted(heading)} go first")
        elif cells and not (texts or systems or self.given):
            self.source.notice(f"rows without a {quoted(self.sheet.headings[self.columns[0]])} were read as WGS 84")
        return systems, zones

    def in_title(self) -> str | None:
        """A usual datum counts wherever it is mentioned, and a rare one after a label like "Datum:"."""
        if code := code_within(self.sheet.title):
            return code
        for text in _LABELLED.findall(self.sheet.title):
            name = without_zone(text)
            if not name or _NO_SYSTEM.fullmatch(name) or _OF_HEIGHTS.match(name) or dates.is_date(name):
                continue
            if crs.is_installed() and crs.is_known(name):
                return name
            if not self.given:
                problem = f"{quoted(name)} is no known datum or coordinate system, so WGS 84 was assumed. "
                self.source.notice(Message(problem, crs.CRS_OPTION, " names another"))
        return None

    def in_brackets(self, heading: str) -> str | None:
        """A heading's remark that is neither a unit nor a usual datum may still name a rare one."""
        for remark in re.findall(r"[(\[]([^)\]]+)", heading):
            if headings.words_without_numbers(without_zone(remark)) - _USUAL_WORDS:
                if _LIKE_A_DATUM.fullmatch(remark) or (crs.is_installed() and crs.is_known(remark)):
                    return str(remark)
                self.source.notice(f"{quoted(remark)} in the heading of a coordinate was not understood")
                break
        return None


def _name_in(cell: str) -> str:
    """Of "NAD83 UTM 10T", the datum. An official name like "WGS 84 / UTM zone 19S" stays whole."""
    return cell if code_of(cell) or re.search(r"[/\[=]", cell) else without_zone(cell)


def _is_grid(name: str) -> bool:
    return not is_wgs84(name) and crs.is_known(name) and crs.system_named(name).is_projected
