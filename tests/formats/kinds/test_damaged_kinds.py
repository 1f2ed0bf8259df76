"""Cut-off and altered files of the further kinds raise only our own error, when read and when written again."""

import io
from contextlib import suppress
from random import Random

import pytest

import garmin
from tests.formats.kinds.reading import read
from tests.formats.kinds.test_logs import logged
from tests.formats.kinds.test_through_gpsbabel import IGC, made
from tests.formats.test_damaged_special_files import damaged

OURS = ["geocaching.loc", "pocket-query.zip", "training-center-v1.hst", "../../captures/run-with-pause.gmn"]
THROUGH_GPSBABEL = ["mapsource.gdb", "custom.gpi", "ozi.wpt", "mapsource-export.txt"]


def outcomes(data, seeds):
    for seed in range(seeds):
        try:
            collection = read(damaged(data, Random(seed)), recover=seed % 2 == 1)[0]
        except garmin.GarminError:
            yield "refused"
            continue
        with suppress(garmin.GarminError):
            garmin.write(collection, io.BytesIO(), "gpx")
        yield "read"


@pytest.mark.parametrize("name", OURS)
def test_our_readers(shared, name):
    assert "read" in set(outcomes((shared / "samples" / "awkward" / name).read_bytes(), 60))


@pytest.mark.parametrize("format", ["nmea", "jsonl"])
def test_logs(format):
    assert "read" in set(outcomes(logged(format), 60))


@pytest.mark.parametrize("name", [*THROUGH_GPSBABEL, "igc", "gtm"])
def test_through_gpsbabel(shared, gpsbabel, name):
    data = {"igc": IGC.encode(), "gtm": made("gtm")}.get(name) or (shared / "samples" / "awkward" / name).read_bytes()
    assert "read" in set(outcomes(data, 10))
