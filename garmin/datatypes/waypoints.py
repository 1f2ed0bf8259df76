"""Waypoints (D100 to D110, D150 to D155), proximity waypoints (D400 to D450) and categories (D120)."""

from construct import Default, Int16sl, Int16ul, Int32ul, Padding

from ..model import Waypoint, WaypointClass
from .codings import (
    ClassByte,
    DisplayByte,
    EarlySymbol,
    FourColors,
    NarrowSymbol,
    OddDisplay,
    SeventeenColorsAndDisplay,
    SixteenColors,
    SixteenColorsAndDisplay,
    WideSymbol,
    classes,
)
from .fields import (
    GarminTime,
    OptionalFloat,
    Semicircles,
    Subclass,
    always,
    chars,
    converted,
    string,
    subclass,
    terminated_chars,
)
from .schema import DataType, Field, Values, datatype

CATEGORY_SLOTS = tuple(f"Category {number}" for number in range(1, 17))
"""What a waypoint's categories are called until the unit's own names are known."""

Categories = converted(
    Int16ul,
    lambda bits: tuple(slot for bit, slot in enumerate(CATEGORY_SLOTS) if bits >> bit & 1),
    lambda names: sum(1 << bit for bit, slot in enumerate(CATEGORY_SLOTS) if slot in names),
)
LegDuration = converted(
    Int32ul, lambda raw: None if raw == 0xFFFFFFFF else raw, lambda time: 0xFFFFFFFF if time is None else round(time)
)
WholeMetres = converted(Int16sl, float, lambda metres: round(metres) if metres and abs(metres) < 32767 else 0)

_BASIC = ("name" / chars(6), "position" / Semicircles, Padding(4), "comment" / chars(40))
_RADIUS = "proximity" / OptionalFloat

D100 = datatype(100, Waypoint, *_BASIC)
D101 = datatype(101, Waypoint, *_BASIC, _RADIUS, "symbol" / NarrowSymbol)
D102 = datatype(102, Waypoint, *_BASIC, _RADIUS, "symbol" / WideSymbol)
D103 = datatype(103, Waypoint, *_BASIC, "symbol" / EarlySymbol, "display" / DisplayByte)
D104 = datatype(104, Waypoint, *D102.fields, "display" / OddDisplay)
D105 = datatype(105, Waypoint, "position" / Semicircles, "symbol" / WideSymbol, "name" / string())
D106 = datatype(
    106, Waypoint, "waypoint_class" / ClassByte, "subclass" / subclass(bytes(13)), *D105.fields, "arrives_by" / string()
)
D107 = datatype(107, Waypoint, *D103.fields, _RADIUS, "color" / FourColors)

_PLACE = (
    "symbol" / WideSymbol,
    "subclass" / Subclass,
    "position" / Semicircles,
    "altitude" / OptionalFloat,
    "depth" / OptionalFloat,
    _RADIUS,
    "state" / chars(2),
    "country" / chars(2),
)
_TEXTS = (
    "name" / string(),
    "comment" / string(),
    "facility" / string(30),
    "city" / string(24),
    "address" / string(),
    "cross_road" / string(),
)

D108 = datatype(
    108,
    Waypoint,
    "waypoint_class" / ClassByte,
    "color" / SixteenColors,
    "display" / DisplayByte,
    always(0x60),
    *_PLACE,
    *_TEXTS,
)
D109 = datatype(
    109,
    Waypoint,
    always(0x01),
    "waypoint_class" / ClassByte,
    "color display" / SixteenColorsAndDisplay,
    always(0x70),
    *_PLACE,
    "leg_duration" / LegDuration,
    *_TEXTS,
)
D110 = datatype(
    110,
    Waypoint,
    always(0x01),
    "waypoint_class" / ClassByte,
    "color display" / SeventeenColorsAndDisplay,
    always(0x80),
    *_PLACE,
    "leg_duration" / LegDuration,
    "temperature" / OptionalFloat,
    "time" / GarminTime,
    "categories" / Categories,
    *_TEXTS,
)

D120 = datatype(120, None, "value" / terminated_chars(17))


def _only_what_the_class_has(values: Values) -> None:
    if values["waypoint_class"] != WaypointClass.AIRPORT:
        values["altitude"] = None
    if values["waypoint_class"] in (WaypointClass.USER, WaypointClass.SYMBOL_ONLY):
        values.update(facility="", city="", state="", country="")


def _aviation(number: int, *fields: Field) -> DataType:
    return datatype(number, Waypoint, *fields, tidy=_only_what_the_class_has)


_FIRST_CLASSES = "AIRPORT INTERSECTION NDB VOR USER"
_FACILITY = (
    *_BASIC,
    _RADIUS,
    "facility" / chars(30),
    "city" / chars(24),
    "state" / chars(2),
    "altitude" / WholeMetres,
    "country" / chars(2),
    Padding(1),
)

D150 = _aviation(
    150,
    "name" / chars(6),
    "country" / chars(2),
    "waypoint_class" / classes(f"{_FIRST_CLASSES} RUNWAY AIRPORT_INTERSECTION LOCKED"),
    "position" / Semicircles,
    "altitude" / WholeMetres,
    "city" / chars(24),
    "state" / chars(2),
    "facility" / chars(30),
    "comment" / chars(40),
)
D151 = _aviation(151, *_FACILITY, "waypoint_class" / classes("AIRPORT VOR USER LOCKED"))
D152 = _aviation(152, *_FACILITY, "waypoint_class" / classes(f"{_FIRST_CLASSES} LOCKED"))
D154 = _aviation(
    154,
    *_FACILITY,
    "waypoint_class" / classes(f"{_FIRST_CLASSES} RUNWAY AIRPORT_INTERSECTION AIRPORT_NDB SYMBOL_ONLY LOCKED"),
    "symbol" / WideSymbol,
)
D155 = _aviation(155, *D152.fields, "symbol" / WideSymbol, "display" / OddDisplay)

D400 = datatype(400, Waypoint, *D100.fields, _RADIUS)
D403 = datatype(403, Waypoint, *D103.fields, _RADIUS)
D450 = _aviation(450, "index" / Default(Int16sl, 0), *D150.fields, _RADIUS)
