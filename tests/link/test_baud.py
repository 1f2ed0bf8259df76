import pytest

import garmin
from garmin.protocols.lists.fetch import read_count
from garmin.simulator import Simulator
from tests.units import track, variant, waypoints

UNDOCUMENTED = {28, 48}
PING = (10, b"\x3a\0")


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


@pytest.mark.parametrize("model", ["gpsmap196", "etrex"])
def test_units_that_do_not_list_the_feature_stay_at_9600(connect, model):
    unit = Simulator(model, points=300)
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


def test_the_rate_changes_without_an_abort(connect):
    unit = Simulator("gpsmap60", points=200, hangs_after_abort=True)
    assert download(connect, unit) == {115200}
    assert (unit.unit.heard.count((10, b"\6\0")), unit.unit.heard.count((10, b"\0\0"))) == (1, 0)


@pytest.mark.parametrize(("baud", "rate"), [("auto", 9600), (57600, 57600)])
def test_records_go_up_at_9600_unless_a_rate_is_named(connect, baud, rate):
    unit, rates = Simulator("gpsmap60", points=5, hangs_after_abort=True), set()

    def note(label, done, total):
        if label.startswith("sending"):
            rates.add(unit.line.baud)

    gps = connect(unit, baud=baud)
    assert gps.put_waypoints(waypoints(20), progress=note).complete
    assert gps.get_tracks() == unit.contents().tracks
    gps.close()
    assert (rates, unit.line.baud, unit.unit.powered) == ({rate}, 9600, True)


def test_a_download_that_fails_at_a_raised_rate_is_tried_at_9600(connect, caplog):
    unit = Simulator("gpsmap60", points=100, fast_records=30)
    assert download(connect, unit) == {115200, 9600}
    assert "read again" in caplog.text


def test_an_upload_that_fails_at_a_named_rate_is_tried_at_9600_unless_that_would_add_a_copy():
    unit = Simulator("gpsmap60", empty=True, fast_records=10)
    with garmin.connect(unit.port(), baud=115200) as gps:
        assert gps.put_waypoints(waypoints(20)).complete
    assert len(unit.contents().waypoints) == 20
    unit = Simulator("gpsmap60", empty=True, fast_records=10)
    with pytest.raises(garmin.UploadError, match="after 10 of"), garmin.connect(unit.port(), baud=115200) as gps:
        gps.put_tracks([track("HIKE", 30)])
    assert sum(packet.id == 99 for packet in unit.unit.heard) == 1


@pytest.mark.parametrize("ignores_abort", [False, True])
def test_a_count_is_read_at_the_units_own_rate(connect, ignores_abort):
    unit = Simulator("gpsmap60", points=300, ignores_abort=ignores_abort, hangs_after_abort=True)
    gps = connect(unit)
    gps.get_waypoints()
    assert gps.run(read_count(gps.session, "tracks")) == len(unit.unit.memory.records["tracks"])
    assert (unit.line.baud, list(unit.unit.outbox)) == (9600, [])
    assert gps.get_routes() == unit.contents().routes


@pytest.mark.parametrize("error", [KeyboardInterrupt, RuntimeError])
@pytest.mark.parametrize("ignores_abort", [False, True])
def test_9600_is_restored_after_an_error(error, ignores_abort):
    unit = Simulator("gpsmap60", hangs_after_abort=True, ignores_abort=ignores_abort)

    def fail(label, done, total):
        if done == 50:
            assert unit.line.baud == 115200
            raise error

    with pytest.raises(error), garmin.connect(unit.port()) as gps:
        gps.get_tracks(progress=fail)
    assert (unit.line.baud, list(unit.unit.outbox)) == (9600, [])


@pytest.mark.parametrize("rate", [115200, 57600, 38400, 19200])
def test_a_unit_at_a_high_rate_is_found_and_left_there(connect, rate):
    unit = Simulator("gpsmap60", baud=rate, points=5)
    assert download(connect, unit) == {rate}
    assert (unit.line.baud, UNDOCUMENTED & {packet.id for packet in unit.unit.heard}) == (rate, set())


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


def asked_rates(unit):
    return [int.from_bytes(packet.payload, "little") for packet in unit.unit.heard if packet.id == 48]


def warnings(caplog):
    return [record.getMessage() for record in caplog.records if record.levelname == "WARNING"]


def raised(connect, unit):
    gps = connect(unit)
    gps.get_waypoints()
    assert unit.line.baud == 115200
    return gps


def test_an_offer_of_another_rate_is_not_accepted(connect, monkeypatch):
    monkeypatch.setattr("garmin.simulator.cables.serial_side.FAST_RATES", (38400, 19200))
    unit = Simulator("gpsmap60", points=5)
    assert download(connect, unit) == {38400}
    assert asked_rates(unit) == [115200, 57600, 38400, 9600]


def test_a_unit_that_falls_silent_in_a_change_is_awaited_at_its_own_rate(connect, caplog):
    unit = Simulator("gpsmap60", points=5)
    unit.line.faults.loses = lambda packet: packet == PING
    assert download(connect, unit) == {9600}
    assert asked_rates(unit) == [115200]
    (warning,) = warnings(caplog)
    assert "fell silent during a change of speed" in warning and "baud=9600" in warning


def test_a_unit_is_found_at_the_new_rate_if_only_the_acks_of_its_pings_were_lost(connect, caplog):
    unit = Simulator("gpsmap60", points=5)
    unit.line.faults.loses = lambda packet: packet == (6, b"\x0a\0") and unit.unit.heard.count(PING) in (1, 2, 3)
    assert download(connect, unit) == {115200}
    assert (asked_rates(unit), unit.line.baud, warnings(caplog)) == ([115200, 9600], 9600, [])


def test_a_unit_that_will_not_come_down_is_told_of(connect, caplog):
    unit = Simulator("gpsmap60", points=5)
    gps = raised(connect, unit)
    unit.line._handle_baud = lambda packet: None
    gps.close()
    assert (asked_rates(unit), unit.line.baud) == ([115200, 9600, 9600], 115200)
    assert warnings(caplog) == ["The unit is still at 115200 baud. Switching it off and on resets that."]


def test_a_unit_that_is_gone_at_a_raised_rate_is_told_of(connect, caplog):
    unit = Simulator("gpsmap60", points=5)
    gps = raised(connect, unit)
    unit.unit.powered = False
    gps.close()
    assert gps.session.link.baud == 9600
    assert warnings(caplog) == ["The unit may still be at a raised baud rate. Switching it off and on resets that."]


def test_a_unit_that_came_down_by_itself_needs_no_notice(connect, caplog):
    unit = Simulator("gpsmap60", points=5)
    gps = raised(connect, unit)
    unit.line.baud = 9600
    gps.close()
    assert (gps.session.link.baud, unit.unit.heard[-1], warnings(caplog)) == (9600, PING, [])
