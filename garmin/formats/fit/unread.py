"""What a FIT file has recorded beyond the model, so that a notice can name it."""

from . import locations
from . import vocabulary as words
from .messages import DEVELOPER_FIELD, Message

_SERIES = {
    "hrv": "heart-rate variability",
    "hr": "a strap's stored heart rates",
    "length": "pool lengths",
    "set": "sets",
}
_READ = {"timestamp", "position_lat", "position_long", "altitude", "distance", "heart_rate", "cadence", "temperature"}
_READ |= {*words.EXTRA_FIGURES, "enhanced_altitude", "enhanced_speed", "compressed_speed_distance"}
_FIGURES = {*_READ, *words.LAP_FIGURES} - {"compressed_speed_distance"}


def unread_in(message: Message) -> set[str]:
    unread = _beyond_the_model(message)
    if message.name in ("record", "lap", "session"):
        unread |= {f"all but the first value in each array of {name}" for name in message.arrays.keys() & _FIGURES}
        unread |= {f"{name} of the wrong size" for name in message.odd_sized() & _FIGURES}
        unread |= {f"all but the last of several values for {name}" for name in message.repeated() & _FIGURES}
    return unread


def _beyond_the_model(message: Message) -> set[str]:
    if message.name == "record":
        return message.field_names() - _READ
    if message.global_number == locations.LOCATION:
        return set() if message.raw(locations.SYMBOL) is None else {"the symbols of locations"}
    if message.name in _SERIES:
        return {_SERIES[message.name]}
    unread = {name for name in message.field_names() if name.endswith(DEVELOPER_FIELD)}
    sport = message.word("sport") if message.name in ("session", "sport", "workout") else ""
    if sport not in ("", "transition", "multisport", *words.SPORTS.values()):
        unread.add(f"the sport {sport}")
    return unread
