"""The one table of simulator options. Each is a keyword, a part of a sim:// URL and a flag of `garmin simulate`."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any
from urllib.parse import unquote

from ..errors import PortError
from ..messages.words import listed
from ..model.plain import in_utc
from ..protocols.unit.identify import USUAL_RATES


def switch(text: object) -> bool:
    return {"1": True, "true": True, "yes": True, "": True, "0": False, "false": False, "no": False}[str(text).lower()]


def chance(text: Any) -> float:
    if not 0 <= float(text) <= 1:
        raise ValueError
    return float(text)


def count(text: Any) -> int:
    if int(text) < 0:
        raise ValueError
    return int(text)


def rate(text: Any) -> int:
    if int(text) not in USUAL_RATES:
        raise ValueError
    return int(text)


def seconds(text: Any) -> float:
    if not 0.001 <= float(text) <= 1e6:
        raise ValueError
    return float(text)


def time(text: object) -> datetime:
    return in_utc(datetime.fromisoformat(str(text)))


def file(source: Any) -> Any:
    return source


def _option(default: Any, parse: Callable[[Any], Any], description: str) -> Any:
    return field(default=default, metadata={"parse": parse, "description": description})


_LARGEST = {"unit_id": 2**32 - 1, "rollover": 100}  # Beyond these, an id fits no packet and a date no calendar.


@dataclass(frozen=True)
class Options:
    empty: bool = _option(False, switch, "Start with no stored data.")
    load: Any = _option(None, file, "Start with the data of this file or backup.")
    points: int | None = _option(None, count, "Make the hike in the log this many points long.")
    waypoints: int | None = _option(None, count, "Start with this many waypoints.")
    unit_id: int | None = _option(None, count, "Report this unit id.")
    clock: datetime | None = _option(None, time, "Stop the unit's clock at this time.")
    rollover: int = _option(0, count, "Put the clock and the hike this many 1024-week eras behind.")
    fix_interval: float = _option(1.0, seconds, "Seconds between live fixes.")
    serial: bool = _option(False, switch, "Connect a USB model by a serial cable.")
    usb: bool = _option(False, switch, "Connect a serial model by USB, as a GPSMAP 60CSx can be.")
    baud: int = _option(9600, rate, "Start at this rate.")
    max_baud: int = _option(115200, rate, "Let the cable garble all rates above this.")
    nmea_mode: bool = _option(False, switch, "Print NMEA at 4800 baud and ignore packets.")
    streaming: bool = _option(False, switch, "Start with live fixes switched on.")
    resend_after: float = _option(2.0, seconds, "Seconds before an unacknowledged packet is sent again.")
    any_ack: bool = _option(False, switch, "Take an ACK whatever packet it names, as a GPS 45 does.")
    pause: float | None = _option(None, seconds, "Pause this long now and then, and keep what arrives meanwhile.")
    pause_every: int = _option(20, count, "Records, sent or received, from one pause to the next.")
    pause_in_frame: bool = _option(False, switch, "Pause in the middle of a frame.")
    ignores_abort: bool = _option(False, switch, "Go on with a list after Abort.")
    hangs_after_abort: bool = _option(False, switch, "Hang if asked to change the rate straight after Abort.")
    fast_records: int | None = _option(None, count, "Above 9600 baud, drop back to it after this many records.")
    repeats_on_nak: bool = _option(False, switch, "Answer a NAK with the last packet, even if that had its ACK.")
    restart: int = _option(0, count, "Restart for this many seconds after a new map; a byte then ruins the unit.")

    logging: int = _option(0, count, "Log this many new points before each reading of the tracks.")
    logging_during: int = _option(0, count, "Log this many more during each reading, beyond its count.")
    standing: bool = _option(False, switch, "Make each new point equal to the last.")
    log_wraps: bool = _option(False, switch, "Drop the oldest point for each new one.")
    log_jump: bool = _option(False, switch, "Date the second half of the track points 1024 weeks early.")
    dropped_tracks: int = _option(0, count, "Have dropped this many of the oldest tracks, but not their runs.")
    damaged_history: bool = _option(False, switch, "Give all fitness tracks the same index.")

    track_grid: int = _option(0, count, "Store track positions on a grid of this many semicircles.")
    truncates: bool = _option(False, switch, "Cut positions down to that grid instead of rounding them.")
    merges_points: bool = _option(False, switch, "Store neighbours that fall on one spot of that grid as one point.")
    track_name_length: int | None = _option(None, count, "Keep only this many letters of a track's name.")
    name_length: int | None = _option(None, count, "Keep only this many letters of a waypoint's name.")
    map_points: bool = _option(True, switch, "D108 to D110: make no waypoint of a route point of a map class.")
    class_rules: bool = _option(True, switch, "D108 to D110: keep no facility, city or street for a user waypoint.")
    mirrored_pictures: bool = _option(False, switch, "Store the rows of the screen and the icons from left to right.")

    interrupt_pipe: bool = _option(False, switch, "USB: answer on the interrupt pipe, as Forerunners do.")
    alternating_pipes: bool = _option(False, switch, "USB: change pipe on every packet, with empty bulk phases.")
    missed_starts: int = _option(0, count, "USB: miss this many requests to start a session.")
    lost_first_bulk: bool = _option(False, switch, "USB: lose the first packet on the bulk pipe of each connection.")
    lost_first_byte: bool = _option(False, switch, "USB: now and then lose the first byte of a track point.")
    stalls_when_asked_twice: bool = _option(False, switch, "USB: stall on the product request of a second session.")
    unread_bulk: bool = _option(False, switch, "USB: start with the bulk pipe left unread, as by a killed program.")
    once_per_reset: bool = _option(False, switch, "USB: answer only after the configuration is set, as on macOS.")

    seed: int = _option(0, count, "Seed for the faults.")
    faults: float = _option(0.0, chance, "The chance, for each frame, of each of the next nine faults.")
    corrupt: float | None = _option(None, chance, "A byte of a frame is changed, in either direction.")
    drop: float | None = _option(None, chance, "A data frame is lost, in either direction.")
    lost_ack: float | None = _option(None, chance, "An ACK is lost, in either direction.")
    nak: float | None = _option(None, chance, "The unit refuses a good frame.")
    noise: float | None = _option(None, chance, "Random bytes come before a frame.")
    nmea: float | None = _option(None, chance, "An NMEA sentence comes before a frame.")
    pvt: float | None = _option(None, chance, "An unasked fix comes before a frame.")
    unknown: float | None = _option(None, chance, "An undocumented packet comes before a frame.")
    short_ack: float | None = _option(None, chance, "An ACK has one byte instead of two.")
    twice: float = _option(0.0, chance, "The unit sends a record twice.")
    skip: float = _option(0.0, chance, "The unit passes over a record that it has counted.")
    echo: bool = _option(False, switch, "The adapter sends the host's bytes back to it.")
    lossy: bool = _option(False, switch, "The adapter loses every second byte from the unit.")
    latency: float | None = _option(None, seconds, "The adapter holds back the unit's bytes; 0.016 for an FTDI one.")
    silence: int | None = _option(None, count, "The unit dies after this many records, sent or received.")

    @classmethod
    def checked(cls, given: dict[str, Any], **quirks: Any) -> "Options":
        """What is not given, or is None, is as the model's `quirks` have it."""
        parsers = {option.name: option.metadata["parse"] for option in fields(cls)}
        chosen = {}
        for name, value in given.items():
            if name not in parsers:
                raise PortError(f"The simulator has no option {name!r}. It has {listed(parsers)}.")
            try:
                if value is not None:
                    chosen[name] = parsers[name](value)
            except (ValueError, KeyError):
                expected = parsers[name].__name__
                raise PortError(f"{value!r} is no valid {expected} for the simulator's option {name}.") from None
            if name in _LARGEST and chosen.get(name, 0) > _LARGEST[name]:
                raise PortError(f"The simulator's option {name} can be at most {_LARGEST[name]}, not {value}.")
        return cls(**quirks | chosen)


def parse_url(url: str) -> tuple[str, dict[str, str]]:
    model, _, query = url.partition(":")[2].removeprefix("//").partition("?")
    pairs = (part.partition("=") for part in query.split("&") if part)
    return model.rstrip("/"), {name.replace("-", "_"): unquote(value) for name, _, value in pairs}
