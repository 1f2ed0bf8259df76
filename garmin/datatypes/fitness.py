"""Laps (D906, D1001, D1011, D1015), runs (D1000, D1009, D1010) and courses (D1006, D1007, D1012, D1013)."""

from enum import IntFlag

from construct import Default, GreedyBytes, Int8ul, Int16ul, Int32ul, Padding

from ..model import (
    Activity,
    Course,
    CourseLimits,
    CoursePoint,
    CoursePointType,
    Goal,
    Intensity,
    Lap,
    Multisport,
    Trigger,
    Workout,
)
from .fields import (
    Cadence,
    GarminTime,
    HeartRate,
    Hundredths,
    OptionalFloat,
    Semicircles,
    converted,
    numbered,
    optional,
    terminated_chars,
)
from .schema import DataType, Field, Values, datatype, part
from .workouts import D1002, D1008, Name, SportByte

_TOTALS = ("duration" / Hundredths, "distance" / OptionalFloat)
_ENDS = ("start" / Semicircles, "end" / Semicircles)
_CALORIES = "calories" / converted(Int16ul, int, lambda calories: calories or 0)
_EFFORT = ("average_heart_rate" / HeartRate, "max_heart_rate" / HeartRate, "intensity" / numbered(Int8ul, Intensity))
_CADENCE = "average_cadence" / Cadence
_LAP = ("start_time" / GarminTime, *_TOTALS, "max_speed" / OptionalFloat, *_ENDS, _CALORIES, *_EFFORT)

D906 = datatype(906, Lap, "start_time" / GarminTime, *_TOTALS, *_ENDS, _CALORIES, "track_index" / Int8ul, Padding(1))
D1001 = datatype(1001, Lap, "index" / Int32ul, *_LAP)
D1011 = datatype(1011, Lap, "index" / Int16ul, Padding(2), *_LAP, _CADENCE, "trigger" / numbered(Int8ul, Trigger))
# Five bytes of unknown meaning follow, which not every firmware sends.
D1015 = datatype(1015, Lap, *D1011.fields, "tail" / Default(GreedyBytes, b"\x04\xff\xff\xff\xff"))


class Program(IntFlag):
    """What guided a run."""

    VIRTUAL_PARTNER = 1
    WORKOUT = 2
    QUICK_WORKOUT = 4
    COURSE = 8
    INTERVALS = 16
    AUTO_MULTISPORT = 32


_PROGRAM_CODES = [Program(0), Program.VIRTUAL_PARTNER, Program.WORKOUT, Program.AUTO_MULTISPORT]
ProgramCode = converted(
    Int8ul,
    lambda code: _PROGRAM_CODES[code] if code < len(_PROGRAM_CODES) else Program(0),
    lambda program: _PROGRAM_CODES.index(program) if program in _PROGRAM_CODES else 0,
)
ProgramBits = converted(Int8ul, Program, int)


def _only_what_the_program_used(values: Values) -> None:
    """The rest is left-over memory."""
    program = values["program"]
    if program & Program.COURSE:
        values["course_name"] = values["workout"].name
    if not program & (Program.WORKOUT | Program.QUICK_WORKOUT | Program.INTERVALS):
        values["workout"] = None
    elif not program & Program.WORKOUT:
        values["workout"].name, values["workout"].sport = "", values["sport"]
    if not program & (Program.VIRTUAL_PARTNER | Program.QUICK_WORKOUT):
        values["goal"] = None


_MULTISPORT = "multisport" / numbered(Int8ul, Multisport)
_GOAL = part(Goal, "duration" / converted(Int32ul, float, round), "distance" / OptionalFloat)


def _run(number: int, index: Field, *program: Field, workout: DataType) -> DataType:
    """The types of run differ in the width of their indexes, in how they name the program, and in their workout."""
    no_track = 256 ** index.sizeof() - 1
    return datatype(
        number,
        Activity,
        "track_index" / optional(index, no_track),
        "first_lap" / index,
        "last_lap" / index,
        "sport" / SportByte,
        *program,
        "goal" / Default(_GOAL, Goal(0, 0)),
        "workout" / Default(workout.nested, Workout()),
        tidy=_only_what_the_program_used,
    )


D1000 = _run(1000, Int32ul, "program" / ProgramCode, Padding(2), workout=D1002)
D1009 = _run(1009, Int16ul, "program" / ProgramBits, _MULTISPORT, Padding(3), workout=D1008)
D1010 = _run(1010, Int32ul, "program" / ProgramCode, _MULTISPORT, Padding(1), workout=D1002)

D1006 = datatype(1006, Course, "index" / Int16ul, Padding(2), "name" / Name, "track_index" / optional(Int16ul, 0xFFFF))
D1007 = datatype(1007, Lap, "course_index" / Int16ul, "index" / Int16ul, *_TOTALS, *_ENDS, *_EFFORT, _CADENCE)
D1012 = datatype(
    1012,
    CoursePoint,
    "name" / terminated_chars(11),
    Padding(1),
    "course_index" / Int16ul,
    Padding(2),
    "time" / GarminTime,
    "point_type" / numbered(Int8ul, CoursePointType),
)
D1013 = datatype(
    1013, CourseLimits, "courses" / Int32ul, "laps" / Int32ul, "points" / Int32ul, "track_points" / Int32ul
)
