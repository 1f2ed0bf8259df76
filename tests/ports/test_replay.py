import pytest

import garmin
from tests.support import FIXTURES


@pytest.mark.parametrize("port", ["sim://gps75", "sim://gpsmap60?faults=0.02&seed=3", "sim://forerunner305"])
def test_a_replay_gives_what_the_unit_gave(connect, tmp_path, port):
    gps = connect(port, record=tmp_path / "log")
    data = gps.get()
    gps.close()
    assert connect(f"replay://{tmp_path / 'log'}").get() == data


def test_another_request_fails(connect, tmp_path):
    with garmin.connect("sim://etrex?points=0", record=tmp_path / "log") as gps:
        gps.get_waypoints()
    with pytest.raises(garmin.GarminError, match=r"the host sent 10 0a 02 04 .* has 10 0a 02 07"):
        connect(f"replay://{tmp_path / 'log'}").get_routes()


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
