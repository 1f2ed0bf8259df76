"""The model's enumerations. Units use more values than Garmin lists, so each carries unknown numbers through."""

from enum import IntEnum
from typing import Self


class OpenEnum(IntEnum):
    """An enumeration in which an unlisted number is a member named UNKNOWN_<number>."""

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        if not isinstance(value, int):
            return None
        member = int.__new__(cls, value)
        member._name_, member._value_ = f"UNKNOWN_{value}", value
        return member


class Color(OpenEnum):
    """The colour of a waypoint, route or track on the unit's map."""

    BLACK = 0
    DARK_RED = 1
    DARK_GREEN = 2
    DARK_YELLOW = 3
    DARK_BLUE = 4
    DARK_MAGENTA = 5
    DARK_CYAN = 6
    LIGHT_GRAY = 7
    DARK_GRAY = 8
    RED = 9
    GREEN = 10
    YELLOW = 11
    BLUE = 12
    MAGENTA = 13
    CYAN = 14
    WHITE = 15
    TRANSPARENT = 16


class Display(OpenEnum):
    """What the unit's map shows for a waypoint."""

    SYMBOL_AND_NAME = 0
    SYMBOL_ONLY = 1
    SYMBOL_AND_COMMENT = 2


class WaypointClass(OpenEnum):
    """Whether a waypoint is the user's own or an entry of the unit's database."""

    USER = 0x00
    AIRPORT = 0x40
    INTERSECTION = 0x41
    NDB = 0x42
    VOR = 0x43
    RUNWAY = 0x44
    AIRPORT_INTERSECTION = 0x45
    AIRPORT_NDB = 0x46
    MAP_POINT = 0x80
    MAP_AREA = 0x81
    MAP_INTERSECTION = 0x82
    MAP_ADDRESS = 0x83
    MAP_LINE = 0x84
    # Only the older aviation types have these two.
    SYMBOL_ONLY = 0x100
    LOCKED = 0x101


class LinkClass(OpenEnum):
    """How a leg of a route runs: straight, or along something on the unit's map."""

    LINE = 0
    LINK = 1
    NET = 2
    DIRECT = 3
    SNAP = 0xFF


class Sport(OpenEnum):
    """What an activity or a workout is for."""

    RUNNING = 0
    BIKING = 1
    OTHER = 2


class Multisport(OpenEnum):
    """An activity's place in a multisport session."""

    NO = 0
    YES = 1
    LAST = 2


class Intensity(OpenEnum):
    """Whether a lap or a workout step is effort or recovery."""

    ACTIVE = 0
    REST = 1


class Trigger(OpenEnum):
    """What began a lap."""

    MANUAL = 0
    DISTANCE = 1
    LOCATION = 2
    TIME = 3
    HEART_RATE = 4


class Until(OpenEnum):
    """What ends a workout step."""

    TIME = 0
    DISTANCE = 1
    HEART_RATE_BELOW = 2
    HEART_RATE_ABOVE = 3
    CALORIES = 4
    LAP_BUTTON = 5


class Target(OpenEnum):
    """What a workout step asks the athlete to hold."""

    SPEED = 0
    HEART_RATE = 1
    NONE = 2
    CADENCE = 3


class CoursePointType(OpenEnum):
    """What a cue on a course announces: a turn, a place or a category of climb."""

    GENERIC = 0
    SUMMIT = 1
    VALLEY = 2
    WATER = 3
    FOOD = 4
    DANGER = 5
    LEFT = 6
    RIGHT = 7
    STRAIGHT = 8
    FIRST_AID = 9
    FOURTH_CATEGORY = 10
    THIRD_CATEGORY = 11
    SECOND_CATEGORY = 12
    FIRST_CATEGORY = 13
    HORS_CATEGORY = 14
    SPRINT = 15


class Gender(OpenEnum):
    """The athlete's, as a unit's profile holds it."""

    FEMALE = 0
    MALE = 1


class FixQuality(OpenEnum):
    """Whether the receiver has a position (2D), also an altitude (3D), and corrections (differential)."""

    UNUSABLE = 0
    INVALID = 1
    TWO_D = 2
    THREE_D = 3
    TWO_D_DIFFERENTIAL = 4
    THREE_D_DIFFERENTIAL = 5
