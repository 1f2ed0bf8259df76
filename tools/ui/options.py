"""The library's keywords that the page offers. One table gives each its control, its name in messages and its check."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from garmin import KINDS, DataError, Remedy
from garmin.formats import FORMATS

from ..terminal.flags import as_flag


@dataclass(frozen=True)
class Option:
    label: str
    control: Literal["tick", "text", "number", "choice"]
    hint: str = ""
    choices: Mapping[str | int, str] = field(default_factory=dict)  # The label of each value.

    def takes(self, value: object) -> bool:
        if self.control == "choice":
            return type(value) in (str, int) and value in self.choices
        return type(value) is {"tick": bool, "text": str, "number": int}[self.control]

    def as_dict(self) -> dict[str, Any]:
        return {"label": self.label, "control": self.control, "hint": self.hint, "choices": list(self.choices.items())}


_CODE_PAGE = Option("Code page", "text", "such as cp1251")
_COMPETITOR = Option("Competitor", "text", "a name")
_ONLY = Option("Only one kind", "choice", "all kinds", {kind: kind for kind in KINDS})
_OVERWRITE = Option("Replace what has the same name", "tick")
_ROLLOVER = Option("Correct dates", "choice", "automatically", {"off": "never", 1: "by 1024 weeks", 2: "by 2048 weeks"})
_DATE_ORDERS: dict[str | int, str] = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}

# By the library's call, and then by its keyword.
OPTIONS = {
    "connect": {
        "baud": Option("Speed", "choice", "as fast as it goes", {9600: "9600 baud", 4800: "4800 baud"}),
        "encoding": _CODE_PAGE,
        "rollover": _ROLLOVER,
    },
    "read": {
        "recover": Option("Recover", "tick"),
        "format": Option("Format", "choice", "by its content", {name: row.title for name, row in FORMATS.items()}),
        "encoding": _CODE_PAGE,
        "date_order": Option("Order of dates", "choice", "by its content", _DATE_ORDERS),
        "crs": Option("Coordinate system", "text", "such as EPSG:27700, or utm"),
        "competitor": _COMPETITOR,
        "rollover": _ROLLOVER,
    },
    "write": {
        "to_crs": Option("Coordinate system", "text", "degrees; or EPSG:27700, utm…"),
        "competitor": _COMPETITOR,
    },
    "put": {
        "overwrite": _OVERWRITE,
        "split": Option("Split long lines", "tick"),
        "as_course": Option("Send as courses", "tick"),
        "max_points": Option("Most points in a line", "number", "the unit's limit"),
        "only": _ONLY,
    },
    "restore": {"overwrite": _OVERWRITE, "only": _ONLY},
}


def checked(call: str, given: dict[str, Any]) -> dict[str, Any]:
    """The keyword arguments for a call, if the page may give them all."""
    for keyword, value in given.items():
        if not (keyword in OPTIONS[call] and OPTIONS[call][keyword].takes(value)):
            raise DataError(f"The option {keyword} cannot be {value!r}.")
    return given


def name_of(remedy: Remedy) -> str:
    """A remedy in a sentence: the label of its control, or plain words if the page has none."""
    if remedy == Remedy("connect", "port", "usb:"):
        return "connect the unit by its USB cable"
    if not remedy.keyword:
        return as_flag(remedy)
    option = OPTIONS.get(remedy.call, {}).get(remedy.keyword)
    if not option:
        return f"the {remedy.keyword.replace('_', ' ')} option of the garmin command"
    value = remedy.value[0] if isinstance(remedy.value, tuple) else remedy.value
    where = " in the connection settings" if remedy.call == "connect" else ""
    if value is None or option.control == "tick":
        return f"“{option.label}”{where}"
    return f"“{option.label}: {option.choices.get(value, value)}”{where}"
