"""Figures and times as text, in the units and the time zone that the user asked for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

FOOT, MILE, POUND = 0.3048, 1609.344, 0.45359237

_Spellings = dict[str, Callable[[float], str]]


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}:{second:02}"


def _feet(metres: float) -> str:
    return f"{metres / FOOT:.0f} ft"


# By the last word of a figure's name.
_METRIC: _Spellings = {
    "latitude": "{:.6f}".format,
    "longitude": "{:.6f}".format,
    "altitude": "{:.0f} m".format,
    "radius": "{:.0f} m".format,
    "climb": "{:.0f} m".format,
    "length": lambda metres: f"{metres / 1000:.2f} km" if metres >= 1000 else f"{metres:.0f} m",
    "duration": _clock,
    "rate": "{} bpm".format,
    "calories": "{} kcal".format,
    "energy": "{} kJ".format,
    "weight": "{:.1f} kg".format,
}
_IMPERIAL: _Spellings = _METRIC | {
    "altitude": _feet,
    "radius": _feet,
    "climb": _feet,
    "length": lambda metres: f"{metres / MILE:.2f} mi" if metres >= MILE / 10 else _feet(metres),
    "weight": lambda kilograms: f"{kilograms / POUND:.1f} lb",
}
UNITS = {"metric": _METRIC, "imperial": _IMPERIAL}


@dataclass(frozen=True)
class Measures:
    units: str = "metric"
    local_time: bool = False

    def figure(self, name: str, value: float) -> str:
        return UNITS[self.units].get(name.rpartition("_")[2], str)(value)

    def time(self, time: datetime) -> str:
        if self.local_time:
            with suppress(OverflowError, OSError, ValueError):  # The system knows no zone for the year 1.
                time = time.astimezone()
        return time.isoformat(" ", "seconds").replace("+00:00", "Z")
