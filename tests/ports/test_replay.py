from pathlib import Path

import pytest

import garmin
from garmin.protocols.unit.transfers import PARTS, TRANSFERS
from tests.support import FIXTURES
from tests.units import waypoints


@pytest.mark.parametrize("port", ["sim://gps75", "sim://gpsmap60?faults=0.02&seed=3", "sim://forerunner305"])
def test_a_replay_gives_what_the_unit_gave(connect, tmp_path, port):
    gps = connect(port, record=tmp_path / "log")
    data = gps.get()
    gps.close()
    assert connect(f"replay://{tmp_path / 'log'}").get() == data


def test_requests_may_come_in_any_order_but_must_be_in_the_recording(connect, tmp_path):
    with garmin.connect("sim://etrex?points=3", record=tmp_path / "log") as gps:
        data = gps.get("waypoints", "tracks")
    gps = connect(f"replay://{tmp_path / 'log'}")
    assert [gps.get_tracks(), gps.get_waypoints(), gps.get_tracks()] == [data.tracks, data.waypoints, data.tracks]
    with pytest.raises(garmin.GarminError, match="lacks the request for routes"):
        gps.get_routes()


def test_a_strict_replay_checks_each_byte(connect, tmp_path):
    with garmin.connect("sim://gpsmap60?points=3&faults=0.02", record=tmp_path / "log") as gps:
        data = gps.get_waypoints()
    assert connect(f"replay://{tmp_path / 'log'}?strict").get_waypoints() == data
    with pytest.raises(garmin.GarminError, match=r"the host sent 10 0a 02 04 .* has 10 0a 02 07"):
        connect(f"replay://{tmp_path / 'log'}?strict").get_routes()


def test_a_released_download_with_a_baud_change(cli):
    assert cli("get", "-p", f"replay://{FIXTURES / 'recording-v1-baud.txt'}", "-o", "all.json").exit_code == 0
    assert garmin.read("all.json") == garmin.read(FIXTURES / "recording-v1-baud.json")


def test_a_released_upload():
    port, data = f"replay://{FIXTURES / 'recording-v1-put.txt'}", garmin.read(FIXTURES / "recording-v1-put.gpx")
    with garmin.connect(port) as gps:
        report = gps.put(data)
        assert (report.complete, report.verified) == (True, True)
        assert "HUT" in [point.name for point in gps.get_waypoints()]
    with pytest.raises(garmin.GarminError, match="recording lacks"), garmin.connect(port) as gps:
        gps.put_waypoints(waypoints(7))


def test_an_upload_of_other_places_is_not_in_the_recording(tmp_path):
    with garmin.connect("sim://etrex?empty", record=tmp_path / "log") as gps:
        gps.put_waypoints(waypoints(20))
    with garmin.connect(f"replay://{tmp_path / 'log'}") as gps:
        assert gps.put_waypoints(waypoints(20)).complete
    with pytest.raises(garmin.GarminError, match="recording lacks"), garmin.connect(gps.port) as gps:
        gps.put_waypoints(waypoints(21)[1:])


def test_a_released_backup(cli):
    assert cli("backup", "-p", f"replay://{FIXTURES / 'recording-v1-backup.txt'}", "-o", "b.zip").exit_code == 0
    assert garmin.read("b.zip").counts() == {"waypoints": 3, "routes": 1, "tracks": 1, "almanac": 32}


@pytest.mark.parametrize("command", ["info", "doctor"])
def test_the_recording_that_is_replayed_is_not_written_over(cli, command):
    cli("info", "-p", "sim://etrex?empty", "--record", "log")
    before = Path("log").read_bytes()
    result = cli(command, "-p", "replay://log", "--record", "./log")
    assert (result.exit_code, "being read" in result.stderr, Path("log").read_bytes()) == (1, True, before)


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("units/*.txt")), ids=lambda path: path.stem)
def test_recorded_units(path):
    entries = garmin.trace.read(path)
    assert not [entry.error for entry in entries if entry.error]
    asked = {entry.value for entry in entries if (entry.direction, entry.name) == (">", "command")}
    with garmin.connect(f"replay://{path}", rollover="off") as gps:
        needs = {
            kind: [TRANSFERS[name] for name in PARTS[kind] if name in gps.session.bindings]
            for kind in gps.info.downloads
        }
        kinds = [kind for kind, parts in needs.items() if all(one.command.name.lower() in asked for one in parts)]
        assert kinds or not gps.info.downloads, "the recording holds no download"
        data = gps.get(*kinds)
    if "waypoints" in kinds:
        assert {point.name for point in data.waypoints} == {one.value.name for one in entries if one.name == "waypoint"}


def test_a_failure_is_recorded_too(tmp_path):
    with pytest.raises(garmin.NmeaModeError):
        garmin.connect("sim://etrex?nmea_mode&empty", record=tmp_path / "log")
    with pytest.raises(garmin.NmeaModeError):
        garmin.connect(f"replay://{tmp_path / 'log'}")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_replays_however_it_was_saved(tmp_path, encoding):
    text = (FIXTURES / "recording-v1.txt").read_text()
    (tmp_path / "log").write_text(text, encoding, newline="\r\n")
    with garmin.connect(f"replay://{tmp_path / 'log'}") as gps:
        data = gps.get("waypoints", "routes", "tracks")
    assert data.summary() == "8 waypoints, 1 route (9 points) and 1 track (12 points)"
    assert (data.waypoints[4].name, data.waypoints[4].altitude) == ("SUMMIT", 1110)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a recording"),
        ("garmin-link recording 2 radio", "newer"),
        ("garmin-link recording 1 serial\n0.1 > 1", "line 2"),
    ],
)
def test_bad_recordings(tmp_path, text, message):
    (tmp_path / "log").write_text(text)
    with pytest.raises(garmin.FormatError, match=message):
        garmin.connect(f"replay://{tmp_path / 'log'}")
