import csv

import pytest

import garmin
from garmin.link.ids import Pid
from garmin.protocols.unit import products
from garmin.protocols.unit.capabilities import Capabilities
from garmin.simulator import MODELS, Simulator
from tests.units import Scripted, ack, command, identifying, wire


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE))


def test_the_product_table(shared):
    for row in rows(shared / "reference/products.tsv"):
        columns = ("link", "command", "waypoint", "route", "track", "proximity", "almanac")
        expected = " ".join([*(row[column] for column in columns), "A600 D600 A700 D700"])
        for version in (row["version_min"], row["version_max"] or 999):
            assert products.look_up(int(row["product_id"]), int(version)) == Capabilities.parse(expected)
    assert products.look_up(130, 200) is None


def test_every_known_array(shared):
    for row in rows(shared / "reference/capabilities.tsv"):
        with garmin.connect(Scripted(identifying(row["array"]))) as gps:
            assert gps.info.protocols == tuple(row["array"].split())
            assert ("waypoints" in gps.info.downloads) == ("A100 " in row["array"])


def test_types_bind_to_their_own_protocol():
    array = "A907 D907 D908 A100 D105 A200 D202 D106 A101 D120 D110 D210 A301 D310 A400 T001 D400"
    assert {name: one.types for name, one in Capabilities.parse(array).bindings.items()} == {
        "waypoints": {Pid.WAYPOINT: 105},
        "routes": {Pid.ROUTE_HEADER: 202, Pid.ROUTE_POINT: 106},
        "categories": {Pid.CATEGORY: 120},
        "proximity": {Pid.PROXIMITY: 400},
    }


@pytest.mark.parametrize("model", MODELS)
def test_every_model_gives_all_it_holds(connect, model):
    unit = Simulator(model)
    gps = connect(unit)
    assert gps.info.protocols == tuple(unit.unit.profile.protocols.split())
    assert gps.info.lists_protocols == (model not in ("gps45", "gps75", "gps150"))
    assert gps.get() == unit.contents()


def test_the_array_before_the_product(connect):
    script = identifying("L001 A010 A100 D108")
    product = script[wire(254)][0].removeprefix(ack(254))
    assert connect(Scripted({wire(254): script[ack(255)], ack(253): [product]})).info.downloads == ("waypoints",)


def test_an_array_overrides_the_table(connect):
    assert connect(Scripted(identifying("L001 A010 A500 D501", product=23))).info.downloads == ("almanac",)


def test_a_stray_byte_and_a_bad_checksum(connect):
    script = identifying("L001 A010 A100 D108")
    (array,) = script[ack(255)]
    changes = {
        wire(254): [b"\x86" + script[wire(254)][0]],
        ack(255): [array.replace(b"L", b"M")],
        wire(21, b"\xff\0"): [array],
    }
    assert connect(Scripted(script | changes)).info.downloads == ("waypoints",)


def test_an_unknown_unit_without_an_array_gets_no_command(connect):
    port = Scripted(identifying("") | {ack(255): [b""]})
    with pytest.raises(garmin.UnsupportedError, match="product 999"):
        connect(port)
    assert {frame[1] for frame in port.written} == {254, 6}
    assert port.closed


@pytest.mark.parametrize(
    ("idle", "error", "text"),
    [
        (b"", garmin.NoAnswerError, "No answer.*cable"),
        (b"$GPGGA,123519,4807.038,N*47\r\n", garmin.NmeaModeError, "NMEA.*Interface.*GARMIN"),
        (b"\x10\x99\xfe" * 20, garmin.NoAnswerError, "no Garmin packets"),
        (wire(51, bytes(64)), garmin.NoAnswerError, "sends packets but does not answer"),
        (wire(34, bytes(13)), garmin.NoAnswerError, "sends packets but does not answer"),
    ],
)
def test_no_identification_ends_in_time(idle, error, text):
    port = Scripted({}, idle)
    with pytest.raises(error, match=text):
        garmin.connect(port)
    assert port.now < 15
    assert port.closed


def test_nmea_at_4800(connect):
    with pytest.raises(garmin.NmeaModeError):
        connect("sim://etrex?nmea_mode=1&fix_interval=1")


@pytest.mark.parametrize("model", ["etrex", "gps150", "gpsmap60"])
@pytest.mark.parametrize("deaf", [False, True])
def test_after_a_program_that_died_in_mid_transfer(connect, model, deaf):
    unit = Simulator(model, waypoints=120, points=0)

    def die(label, done, total):
        if done == 10:
            raise SystemExit

    dead = garmin.connect(unit.port())
    dead.session.recover = lambda: iter(())
    with pytest.raises(SystemExit):
        dead.get_waypoints(progress=die)
    if deaf:  # It hears nothing but ACK, NAK and abort until the transfer is over.
        handle = unit.line._handle
        unit.line._handle = lambda packet: None if packet.id == 254 and unit.unit.outbox else handle(packet)
    assert unit.unit.outbox
    assert connect(unit).get_waypoints() == unit.contents().waypoints


def test_a_unit_left_streaming(connect):
    unit = Simulator("gpsmap60", streaming=True, fix_interval=0.05)
    assert connect(unit).get_waypoints() == unit.contents().waypoints
    assert not unit.unit.streaming


@pytest.mark.parametrize(
    ("port", "call", "text"),
    [
        ("sim://gps150", "get_tracks", "no transfer for tracks. It offers waypoints, routes, proximity"),
        ("sim://gps75", "get_flights", "no transfer for flights"),
        ("sim://gps150", "get_position", "not asked"),
        ("sim://forerunner305?serial=1", "get_activities", "needs USB"),
        ("sim://forerunner305?serial=1", "get_courses", "needs USB"),
        ("sim://forerunner301?serial=1", "get_workout_limits", "needs USB"),
    ],
)
def test_a_unit_that_lacks_a_transfer_is_not_asked(connect, port, call, text):
    model, _, serial = port.removeprefix("sim://").partition("?")
    unit = Simulator(model, serial=bool(serial), empty=True)
    with pytest.raises(garmin.UnsupportedError, match=text):
        getattr(connect(unit), call)()
    assert not unit.unit.heard


def test_an_unknown_data_type(connect):
    with pytest.raises(garmin.UnsupportedError, match="D111"):
        connect(Scripted(identifying("L001 A010 A100 D111"))).get_waypoints()


def test_a_unit_that_cannot_abort_is_heard_out(connect, caplog):
    unit = Simulator("etrex", points=1000)
    unit.port().write(command(6))
    handle = unit.line._handle
    unit.line._handle = lambda packet: None if packet.id in (10, 254) and unit.unit.outbox else handle(packet)
    assert connect(unit).info.model == "eTrex"
    assert "Waiting for it to finish" in caplog.text
