import io
from copy import deepcopy
from dataclasses import replace

import pytest

import garmin
from garmin import Collection, Position, Waypoint, backup
from garmin.simulator import Simulator
from tests.backup.units import back_up, edit, members_of, records, restore, small


def lines(old, new, *only):
    return list(map(str, backup.diff(old, new, *only)))


def verify(archive, unit, **options):
    with garmin.connect(unit.port()) as gps:
        return backup.verify(archive, gps, **options)


def test_added_removed_moved_changed_and_renamed():
    old = [Waypoint(name, Position(50, east)) for east, name in enumerate("ABCDE")]
    new = [
        replace(old[4], position=Position(50.0000001, 4)),
        replace(old[1], position=Position(50.001, 1)),
        replace(old[2], comment="dry", altitude=12.5),
        replace(old[3], name="Z"),
        Waypoint("F", Position(1, 1)),
    ]
    changes = backup.diff(Collection(waypoints=old), Collection(waypoints=new))
    assert sorted(map(str, changes)) == [
        'added: waypoint "F"',
        'changed: waypoint "C": altitude none -> 12.5; comment none -> "dry"',
        'changed: waypoint "D": name "D" -> "Z"',
        'moved: waypoint "B": by 111.2 m',
        'removed: waypoint "A"',
    ]
    assert [change.metres for change in changes if change.metres] == [111.2]


def test_namesakes_are_told_apart():
    twins = [Waypoint("A", Position(1, 1)), Waypoint("A", Position(2, 2))]
    assert lines(Collection(waypoints=twins), Collection(waypoints=twins[1:])) == ['removed: waypoint "A"']


def test_changes_inside_lines_and_fitness_data():
    old = Simulator("forerunner305").contents().only(["routes", "workouts", "courses", "profile"])
    old.tracks = small().contents().tracks
    new = deepcopy(old)
    new.routes[0].points.pop()
    point = new.tracks[0].points[3]
    point.position, point.altitude = point.position._replace(latitude=point.position.latitude + 0.0001), 1.0
    new.tracks[0].segments = [new.tracks[0].points]
    new.courses[0].track.points[0].heart_rate = 201
    new.workouts[0].schedule.clear()
    new.profile.running.max_heart_rate = 1
    assert [change.detail for change in backup.diff(old, new)] == [
        "points 9 -> 8",
        "1 of its points moved by up to 11.1 m; the altitude of 1 of its points; its segments break at other points",
        f"schedule {len(old.workouts[0].schedule)} -> 0",
        "track: the heart rate of 1 of its points",
        f"running: max heart rate {old.profile.running.max_heart_rate} -> 1",
    ]


@pytest.mark.parametrize("model", ["gps12", "gpsmap276c", "forerunner305"])
def test_an_archive_equals_its_gpx_copy(model, tmp_path):
    path = back_up(small(model), tmp_path).archive.path
    assert lines(path, io.BytesIO(members_of(path)["data.gpx"])) == []


def test_the_almanac_counts_only_on_request_and_unreadable_records_always(tmp_path):
    old = back_up(unit := small(), tmp_path / "old.zip").archive
    edit(unit, "almanac", 0, week=2400)
    records(unit)["waypoints"].append(replace(records(unit)["waypoints"][0], payload=b"cut"))
    new = back_up(unit, tmp_path / "new.zip").archive
    assert lines(old, new) == ["added: waypoint: 1 unreadable record"]
    assert lines(old, new, "almanac") == ['changed: almanac entry "1": week 2318 -> 2400']


def test_verify_compares_with_the_unit(tmp_path):
    archive = back_up(unit := small("gpsmap196", rollover=1), tmp_path, maps=True).archive
    assert verify(archive, unit, maps=True).changes == []
    unit.unit.receiver.time = archive.time  # Its clock is set right.
    edit(unit, "waypoints", 0, comment="NEW")
    unit.maps.image = b""
    result = verify(archive, unit, maps=True)
    assert ([(one.kind, one.name) for one in result.changes], result.ok) == (
        [("waypoints", "START"), ("map", "")],
        False,
    )


def test_a_restored_unit_verifies_with_a_notice_of_the_times(tmp_path):
    archive, unit = back_up(small(), tmp_path).archive, Simulator("etrex", empty=True, unit_id=5)
    restore(archive, unit)
    result = verify(archive, unit)
    assert result.ok
    assert "this is the eTrex with id 5" in result.notices[0]
    assert "no times for 20 track points" in result.notices[1]


def test_what_needs_usb_is_not_called_removed_over_a_serial_cable(tmp_path):
    result = verify(back_up(small("forerunner305"), tmp_path).archive, small("forerunner305", serial=True))
    assert result.changes == []
    assert "workouts, courses and profile" in result.notices[0]


def test_a_unit_that_dies_is_not_called_different_or_the_same(tmp_path):
    with pytest.raises(garmin.TransferError, match="could not be compared"):
        verify(back_up(small(), tmp_path).archive, small(silence=10))


def test_a_difference_in_the_extras_gets_a_notice(caplog):
    old, new = (f'<gpx><wpt lat="1" lon="2"><type>{kind}</type></wpt></gpx>'.encode() for kind in ("Hut", "Inn"))
    assert lines(io.BytesIO(old), io.BytesIO(old)) == []
    assert not caplog.text
    assert lines(io.BytesIO(old), io.BytesIO(new)) == []
    assert "extras, which are not compared" in caplog.text
