import pytest

import garmin
from garmin.simulator import Simulator
from tests.units import variant

UNDOCUMENTED = {28, 48}


def download(connect, unit, **settings):
    gps, rates = connect(unit, **settings), set()
    tracks = gps.get_tracks(progress=lambda *_: rates.add(unit.line.baud))
    gps.close()
    assert tracks == unit.contents().tracks
    return rates


@pytest.mark.parametrize("cable", [115200, 57600, 19200, 9600])
def test_the_highest_rate_that_works_and_back(connect, cable):
    unit = Simulator("gpsmap60", points=200, max_baud=cable)
    assert download(connect, unit) == {cable}
    assert unit.line.baud == 9600


def test_the_bytes_of_the_change(tmp_path):
    with garmin.connect("sim://gpsmap60", record=tmp_path / "log") as gps:
        gps.get_tracks()
    sent = "".join(line.split()[2] for line in (tmp_path / "log").read_text().splitlines() if " > " in line)
    steps = "101c020000e21003 10300400c20100091003 1006023100c71003 100a023a00ba1003 100a023a00ba1003"
    assert steps.replace(" ", "") in sent


def test_a_named_rate_is_the_ceiling(connect):
    assert download(connect, Simulator("gpsmap60", points=200), baud=38400) == {38400}


@pytest.mark.parametrize(("model", "points"), [("gpsmap60", 20), ("etrex", 300)])
def test_short_transfers_and_other_units_stay_at_9600(connect, model, points):
    unit = Simulator(model, points=points)
    assert download(connect, unit) == {9600}
    assert not UNDOCUMENTED & {packet.id for packet in unit.unit.heard}


def test_9600_sends_nothing_undocumented(cli, tmp_path):
    for words in (["get", "-o", "trip.gpx"], ["info"]):
        assert cli(*words, "-p", "sim://gpsmap60", "--baud", 9600, "--record", "log").exit_code == 0
        sent = [entry for entry in garmin.trace.read(tmp_path / "log") if entry.direction == ">"]
        assert {entry.id for entry in sent} == {6, 10, 254}
        assert {entry.value for entry in sent if entry.id == 10} <= {
            "stop_pvt",
            "time",
            "waypoints",
            "routes",
            "tracks",
        }


def test_a_unit_that_lists_the_feature_and_lacks_it(connect):
    unit = Simulator("gpsmap60", points=200)
    unit.line._handle_baud = lambda packet: None
    assert download(connect, unit) == {9600}


def test_a_unit_that_ignores_abort_is_read_on(connect):
    unit = Simulator("gpsmap60", points=200)
    is_request = unit.unit.is_request
    unit.unit.is_request = lambda packet: packet.payload != b"\0\0" and is_request(packet)
    assert download(connect, unit) == {9600}
    assert sum(packet == (10, b"\6\0") for packet in unit.unit.heard) == 1


@pytest.mark.parametrize("error", [KeyboardInterrupt, RuntimeError])
def test_9600_is_restored_after_an_error(error):
    unit = Simulator("gpsmap60")

    def fail(label, done, total):
        if done == 50:
            assert unit.line.baud == 115200
            raise error

    with pytest.raises(error), garmin.connect(unit.port()) as gps:
        gps.get_tracks(progress=fail)
    assert (unit.line.baud, list(unit.unit.outbox)) == (9600, [])


@pytest.mark.parametrize("rate", [115200, 57600, 38400, 19200])
def test_a_unit_left_at_a_high_rate_is_found_and_brought_back(connect, rate):
    unit = Simulator("gpsmap60", baud=rate, empty=True)
    connect(unit).close()
    assert unit.line.baud == 9600


@pytest.mark.parametrize("rate", [115200, 4800])
def test_a_unit_with_a_rate_of_its_own_keeps_it(connect, rate):
    unit = variant("etrex", options={"baud": rate, "points": 100})
    assert download(connect, unit) == {rate}
    assert unit.line.baud == rate


def test_on_a_bad_line():
    for seed in range(25):
        unit = Simulator("gpsmap60", points=120, waypoints=0, faults=0.02, seed=seed)
        with garmin.connect(unit.port()) as gps:
            assert gps.get_tracks() == unit.contents().tracks
        assert unit.line.baud == 9600
