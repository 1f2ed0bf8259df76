"""What follows the damage in a FIT file is found again, and what is skipped in JSON is named with its line."""

from datetime import timedelta
from random import Random

import pytest

from garmin import Collection, FormatError, Position, Track, TrackPoint
from tests.formats.kinds.reading import may, read
from tests.formats.navigation_data import written


@pytest.mark.parametrize("junk", [b"", b"\xff" * 50, b"\x0f" * 50, Random(1).randbytes(50)])
def test_fit_goes_on_after_the_damage(junk):
    points = [TrackPoint(Position(47 + n / 1000, 9), may(13, 8) + timedelta(seconds=n)) for n in range(60)]
    data = written(Collection(tracks=[Track(segments=[points])]), "fit")
    whole = read(data)[0].activities[0]
    broken = data[: len(data) // 2] + junk + data[len(data) // 2 + 50 :]
    with pytest.raises(FormatError, match="recover"):
        read(broken)
    collection, _, partial = read(broken, recover=True)
    (activity,) = collection.activities
    saved = activity.track.points
    assert (partial, saved[-1], activity.laps) == (True, whole.track.points[-1], whole.laps)
    assert len(saved) >= 53
    assert all(point in whole.track.points for point in saved)


def test_blank_memory_in_fit_is_no_record_whatever_its_length():
    points = [TrackPoint(Position(47 + n / 1000, 9), may(13, 8) + timedelta(seconds=n)) for n in range(24)]
    data = written(Collection(tracks=[Track(segments=[points])]), "fit")
    whole = read(data)[0].activities[0].track.points
    start = data.index(round(47.005 / 180 * 2**31).to_bytes(4, "little")) + 2  # In the middle of a latitude.
    for length in range(80, 110):
        (activity,) = read(data[:start] + bytes(length) + data[start + length :], recover=True)[0].activities
        saved = activity.track.points
        assert saved[-1] == whole[-1] and all(point in whole for point in saved), length


@pytest.mark.parametrize(
    ("start", "good", "bad"),
    [
        ('"type": "FeatureCollection", "features"', '{"type": "Point",\n"coordinates": [9, 47]}', '{"type": "Point"}'),
        ('"locations"', '{"latitudeE7": 1, "note": "]}",\n"longitudeE7": 2}', "{}"),
        (
            '"format": "garmin-link", "version": 1, "waypoints"',
            '{"name": "A",\n"position": {"latitude": 1, "longitude": 2}}',
            '{"name": "B"}',
        ),
    ],
)
def test_json_names_the_line(start, good, bad):
    _, notices, partial = read(f"{{{start}: [\n{good},\n{bad},\n{good}]}}")
    assert partial
    assert "line 4, " in notices
