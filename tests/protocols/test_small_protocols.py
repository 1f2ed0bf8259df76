from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import islice
from struct import pack, unpack

import pytest
from pytest import approx

import garmin
from garmin import FixQuality, Position
from garmin.simulator import Simulator
from tests.units import Scripted, ack, command, identifying, nak, variant, wire

THEN = datetime(2024, 2, 29, 23, 59, 58, tzinfo=UTC)


@pytest.mark.parametrize("model", ["gps75", "gps150", "etrex", "forerunner305"])
def test_clock_and_position(connect, model):
    unit = Simulator(model, empty=True, clock="2001-02-03T04:05:06")
    gps = connect(unit)
    assert gps.get_clock() == datetime(2001, 2, 3, 4, 5, 6, tzinfo=UTC)
    gps.set_clock(THEN)
    gps.set_position(Position(-33.5, 151.25))
    assert (gps.get_clock(), unit.unit.receiver.position) == (THEN, approx((-33.5, 151.25)))
    if model != "gps150":
        assert gps.get_position() == approx((-33.5, 151.25))


@pytest.mark.parametrize("knows_position", [True, False])
def test_a_unit_that_asks_back_gets_its_own_position_or_none(connect, knows_position):
    time, position = wire(14, pack("<BBHHBB", 2, 29, 2024, 23, 59, 58)), wire(17, pack("<dd", 0.5, 0.25))
    answer = ack(10) + position * knows_position
    script = {command(2): [nak(10), answer], time: [ack(14) + command(2)], position: [ack(17)]}
    port = Scripted(identifying("L001 A010 A600 D600 A700 D700") | script)
    connect(port).set_clock(THEN)
    assert [frame for frame in port.written if frame[1] in (14, 17)] == [time, *[position] * knows_position]


def test_time_sync(connect):
    unit = variant("forerunner305", "L001 A010 A1051 D1051")
    connect(unit).set_clock(datetime.fromisoformat("2024-03-01T01:59:58+02:00"))
    (packet,) = unit.unit.heard
    assert (packet.id, unpack("<Ii", packet.payload[:8])) == (6724, (THEN.timestamp() - 631065600, 7200))


@pytest.mark.parametrize(
    ("model", "told"), [("etrex", True), ("forerunner305", True), ("gps75", False), ("gps150", False)]
)
def test_unit_id(connect, model, told):
    unit = Simulator(model, empty=True, unit_id=4242)
    assert connect(unit).get_unit_id() == (4242 if told else None)
    assert bool(unit.unit.heard) == (model == "etrex")


@pytest.mark.parametrize("model", ["gps150", "gpsmap60", "forerunner305"])
def test_power_off(connect, model):
    unit = Simulator(model, points=200)
    gps = connect(unit)
    gps.get()
    gps.power_off()
    assert (unit.unit.powered, unit.line.baud) == (False, 9600)


def test_power_off_is_sent_once_and_needs_no_ack(connect):
    port = Scripted(identifying("L001 A010"))
    connect(port).power_off()
    assert port.written.count(command(8)) == 1


@pytest.mark.parametrize("kind", [500, 501, 550, 551])
def test_almanacs(connect, kind):
    protocols = f"L001 A010 A500 D{kind} A600 D600 A700 D700"
    almanac = connect(variant("etrex", protocols)).get_almanac()
    assert [(entry.prn, entry.week) for entry in almanac] == [*((prn, 2318) for prn in range(1, 32)), (32, None)]
    unit = variant("etrex", protocols, {"empty": True})
    gps = connect(unit)
    assert gps.put_almanac(almanac[4:6]).complete
    assert [entry for entry in gps.get_almanac() if entry.week] == almanac[4:6]
    assert [packet.id for packet in unit.unit.heard if packet.id in (12, 14, 17)][:3] == [12, 14, 17]
    assert not gps.put_almanac(almanac[4:6]).sent


def test_categories(connect):
    gps = connect(Simulator("gpsmap276c"))
    spring = next(point for point in gps.get_waypoints() if point.name == "SPRING")
    assert spring.categories == ("WATER",)
    ford = replace(spring, name="FORD", categories=("Crossings", "WATER"))
    report = gps.put(garmin.Collection(waypoints=[ford], categories=["Crossings", "WATER"]))
    assert (report.sent, report.unchanged) == ({"categories": 1, "waypoints": 1}, {"categories": 1})
    assert gps.get_categories()[:4] == ["WATER", "SHELTER", "CROSSINGS", ""]
    assert gps.get_waypoints()[-1].categories == ("WATER", "CROSSINGS")


@pytest.mark.parametrize("model", ["etrex", "gpsmap60", "forerunner305"])
def test_live_stops_when_the_loop_is_left(connect, model):
    unit = Simulator(model, empty=True, fix_interval=0.002, clock=THEN)
    gps = connect(unit)
    stream = gps.live()
    first, second = islice(stream, 2)
    assert (first.time, second.time, first.quality) == (THEN, THEN + timedelta(seconds=0.2), FixQuality.THREE_D)
    assert first.altitude == approx(620)
    assert len(first.satellites) == (0 if model == "etrex" else 7)
    assert unit.unit.streaming
    stream.close()
    assert not unit.unit.streaming
    unfinished = gps.live()
    next(unfinished)
    gps.close()
    assert not unit.unit.streaming
    unfinished.close()


def pvt(fix=3, tow=103842.0, leap=13, days=4774, latitude=0.5):
    return wire(51, pack("<ffffHdddffffhI", 100, 1, 1, 1, fix, tow, latitude, 0.25, 3, -4, 0, -30, leap, days))


def fixes(*packets, product=999, **settings):
    port = Scripted(identifying("L001 A010 A800 D800", product) | {command(49): [ack(10) + b"".join(packets)]})
    with garmin.connect(port, **settings) as gps:
        return list(islice(gps.live(), len(packets)))


def test_what_is_derived():
    plain, rounded, week_start = fixes(pvt(), pvt(tow=103841.9991), pvt(tow=5))
    assert plain.time == rounded.time == datetime(2003, 1, 27, 4, 50, 29, tzinfo=UTC)
    assert week_start.time == datetime(2003, 1, 25, 23, 59, 52, tzinfo=UTC)
    assert (plain.altitude, plain.geoid_height, plain.speed, plain.course) == approx((70, 30, 5, 143.1301))


def test_an_invalid_fix_has_no_position():
    for fix in fixes(pvt(0), pvt(1), pvt(9), pvt(latitude=2.0), pvt(tow=float("nan"))):
        assert (fix.position, fix.altitude, fix.time) == (None, None, None)


def test_the_old_fix_numbering():
    assert [fix.quality for fix in fixes(pvt(2), pvt(4), product=130)] == [FixQuality.INVALID, FixQuality.THREE_D]
    assert [fix.quality for fix in fixes(pvt(2), pvt(6), pvt(2))] == [2, 5, 1]


def test_live_rollover(connect):
    fix = next(iter(fixes(pvt(leap=18), rollover="off")))
    assert (fix.time.year, fixes(pvt(leap=18))[0].time.year) == (2003, 2022)
    stream = connect(Simulator("etrex", empty=True, rollover=1, fix_interval=0.002)).live()
    assert abs(next(stream).time - datetime.now(UTC)) < timedelta(days=1)
    stream.close()


def test_a_stream_that_dries_up():
    with pytest.raises(garmin.NoAnswerError):
        fixes(pvt(), wire(114, bytes(84)))


@pytest.mark.parametrize("subject", ["unknown", "Waypoints", ""])
@pytest.mark.parametrize("upload", [False, True])
def test_an_unknown_subject_is_an_obstacle(subject, upload):
    with garmin.connect("sim://etrex?empty") as gps:
        assert gps.info.obstacle(subject, upload=upload) == f"There is no kind of data called {subject!r}"
