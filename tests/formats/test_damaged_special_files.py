"""Cut-off and altered fitness and special files raise only our own error, when read and when written again."""

import re
from contextlib import suppress
from functools import cache
from random import Random

import pytest
from fitdecode.utils import compute_crc

from garmin import Collection, GarminError, Route, Waypoint
from garmin.overview import summarize
from tests.formats.training_data import duathlon, intervals, parsed, point, run, written

ROUTE = Route("R", [Waypoint("A", point(0).position, path=(point(9).position,)), Waypoint("B", point(50).position)])
CONTENTS = {
    "activities": Collection(activities=duathlon()),
    "run": Collection(activities=[run()]),
    "route": Collection(routes=[ROUTE]),
    "workout": Collection(workouts=[intervals()]),
}
CASES = [(format, content) for format in ("tcx", "fit") for content in ("activities", "route", "workout")]
CASES += [(format, "run") for format in ("iof", "geodb", "location-csv", "records-json", "activity-csv")]
CASES += [("poseidon", "route")]
VALUES = [b"", b"-1", b"1e308", b"1e999", b"9" * 30, b"NaN", b"null", b"[]", b"{}", b'"x"', b"0001", b"9999", b"\xff"]


@cache
def original(format, content):
    return written(CONTENTS[content], format)


def damaged(data, random):
    start = random.randrange(len(data))
    match random.randrange(5):
        case 0:
            return data[:start]
        case 1:
            return data[:start] + random.randbytes(1) + data[start + 1 :]
        case 2:
            lines = data.split(b"\n")
            lines.insert(random.randrange(len(lines)), lines.pop(random.randrange(len(lines))))
            return b"\n".join(lines)
    value = random.choice(
        list(
            re.finditer(rb'[\d.]+|"[^"]*"|[^\0]', data)
            if b"\0" in data
            else re.finditer(rb'[\d.]+|(?<=: )"[^"]*"', data)
        )
    )
    return (
        data[: value.start()]
        + (random.randbytes(len(value[0])) if b"\0" in data else random.choice(VALUES))
        + data[value.end() :]
    )


def exercise(format, content, seed):
    data = damaged(original(format, content), Random(seed))
    if format == "fit":  # Past the checksum, to the code behind it.
        data = data[:-2] + compute_crc(data[:-2] or b"\0").to_bytes(2, "little")
    try:
        held = parsed(data, format)
    except GarminError:
        return "refused"
    summarize(held)
    for output in {format, "tcx", "fit"}:
        with suppress(GarminError):
            written(held, output)
    return "read"


@pytest.mark.parametrize(("format", "content"), CASES)
def test_only_our_own_error(format, content):
    assert {exercise(format, content, seed) for seed in range(60)} == {"refused", "read"}
