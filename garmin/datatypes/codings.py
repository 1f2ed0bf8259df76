"""How each generation of data types numbers symbols, colours, display options and classes."""

from construct import Int8ul, Int16ul

from ..model import Color, Display, Symbol, WaypointClass
from .fields import Coding, converted, numbered
from .schema import Field

_SIXTEEN_SYMBOLS = {
    Symbol.WAYPOINT: (),
    Symbol.RESIDENCE: (Symbol.LODGING, Symbol.BUILDING),
    Symbol.GAS_STATION: (Symbol.CONVENIENCE_STORE, Symbol.TRUCK_STOP),
    Symbol.CAR: (Symbol.PARKING_AREA, Symbol.CAR_RENTAL, Symbol.CAR_REPAIR),
    Symbol.FISHING_AREA: (Symbol.FISHING_HOT_SPOT_FACILITY, Symbol.BAIT_AND_TACKLE),
    Symbol.BOAT_RAMP: (Symbol.DOCK,),
    Symbol.ANCHOR: (Symbol.MARINA,),
    Symbol.SHIPWRECK: (),
    Symbol.EXIT: (Symbol.EXIT_WITHOUT_SERVICES, Symbol.LARGE_EXIT_WITHOUT_SERVICES),
    Symbol.SKULL_AND_CROSSBONES: (Symbol.DANGER_AREA,),
    Symbol.FLAG: (Symbol.FLAG_BLUE, Symbol.FLAG_GREEN, Symbol.FLAG_RED),
    Symbol.CAMPGROUND: (Symbol.RV_PARK,),
    Symbol.CIRCLE_WITH_X: (),
    Symbol.HUNTING_AREA: (),
    Symbol.MEDICAL_FACILITY: (Symbol.PHARMACY,),
    Symbol.TRACBACK_POINT: (),
}
"""The symbols of D103 and D107 in the order of their codes, each with the later symbols that it stands in for."""
_STAND_INS = {later: symbol for symbol, others in _SIXTEEN_SYMBOLS.items() for later in others}

WideSymbol = numbered(Int16ul, Symbol, default=Symbol.WAYPOINT)
NarrowSymbol = numbered(Int8ul, Symbol, default=Symbol.WAYPOINT)
EarlySymbol = Coding(Symbol, dict(enumerate(_SIXTEEN_SYMBOLS)), _STAND_INS.get).byte

_DISPLAY = Coding(Display, dict(enumerate(Display)))
DisplayByte = _DISPLAY.byte
OddDisplay = Coding(
    Display, {3: Display.SYMBOL_AND_NAME, 1: Display.SYMBOL_ONLY, 5: Display.SYMBOL_AND_COMMENT, 0: Display.SYMBOL_ONLY}
).byte

_SIXTEEN_COLORS = {color.value: color for color in Color if color != Color.TRANSPARENT}
_ALL_COLORS = {color.value: color for color in Color}
_BRIGHT = {Color.DARK_RED: Color.RED, Color.DARK_GREEN: Color.GREEN, Color.DARK_BLUE: Color.BLUE}

FourColors = Coding(Color, {0: None, 1: Color.RED, 2: Color.GREEN, 3: Color.BLUE}, _BRIGHT.get).byte
SixteenColors = Coding(Color, {**_SIXTEEN_COLORS, 255: None}).byte
SeventeenColors = Coding(Color, {**_ALL_COLORS, 255: None}).byte


def _color_and_display(colors: Coding) -> Field:
    """Bits 0 to 4 and bits 5 and 6 of one byte."""
    return converted(
        Int8ul,
        lambda byte: (colors.member(byte & 0x1F), _DISPLAY.member(byte >> 5 & 3)),
        lambda pair: min(colors.code(pair[0]), 0x1F) | (_DISPLAY.code(pair[1]) & 3) << 5,
    )


SixteenColorsAndDisplay = _color_and_display(Coding(Color, {**_SIXTEEN_COLORS, 31: None}))
SeventeenColorsAndDisplay = _color_and_display(Coding(Color, {**_ALL_COLORS, 31: None}))

ClassByte = numbered(Int8ul, WaypointClass)


def classes(names: str) -> Field:
    """An aviation type's classes, in the order of their codes. Any other class is sent as a user waypoint."""
    meanings = dict(enumerate(WaypointClass[name] for name in names.split()))
    return Coding(WaypointClass, meanings, lambda other: WaypointClass.USER).byte
