from datetime import UTC, datetime, timedelta

import pytest

from garmin import Collection, Track, TrackPoint
from garmin.protocols.rollover import ERA, Rollover, eras_behind
from garmin.simulator import Simulator
from tests.units import place

NOW = datetime(2026, 3, 1, tzinfo=UTC)


def year(number):
    return datetime(number, 6, 1, tzinfo=UTC)


@pytest.mark.parametrize(
    ("slow_by", "eras"),
    [
        (ERA, 1),
        (2 * ERA, 2),
        (ERA + timedelta(hours=13), 1),
        (timedelta(), 0),
        (ERA - timedelta(days=30), 0),
        (-2 * ERA, 0),
    ],
)
def test_only_whole_eras_count(slow_by, eras):
    assert eras_behind(NOW - slow_by, NOW) == eras


def test_only_times_of_the_units_era_move():
    times = [year(1998), year(2005), year(2012), year(2025), None]
    data = Collection(tracks=[Track("", [[TrackPoint(place(0), time) for time in times]])])
    Rollover.shown_by(NOW - ERA, NOW).correct(data)
    assert [point.time for point in data.tracks[0].points] == [
        year(1998),
        year(2005) + ERA,
        year(2012),
        year(2025),
        None,
    ]


@pytest.mark.parametrize("model", ["gpsmap60", "gpsmap196", "forerunner305"])
def test_every_stamped_kind_is_corrected_with_one_notice(connect, caplog, model):
    gps = connect(Simulator(model, rollover=1))
    gps.get_waypoints()
    assert gps.get() == Simulator(model).contents()
    assert len(caplog.records) == 1
    assert "1024 weeks" in caplog.text


@pytest.mark.parametrize(
    ("behind", "choice", "shift"), [(1, "off", 0), (0, "auto", 0), (1, 1, 1), (1, 0, 0), (0, -1, -1)]
)
def test_overrides(connect, caplog, behind, choice, shift):
    unit = Simulator("etrex", rollover=behind, points=4)
    (log,) = connect(unit, rollover=choice).get_tracks()
    assert log.points[0].time == unit.contents().tracks[0].points[0].time + shift * ERA
    assert bool(caplog.records) == bool(shift)


def test_old_data_on_a_unit_with_a_right_clock_stays_with_a_notice(connect, caplog):
    old = Collection(tracks=[Track("OLD", [[TrackPoint(place(0), year(2005))]])])
    assert connect(Simulator("etrex", load=old)).get_tracks()[0].points[0].time == year(2005)
    assert "may be 1024 weeks early" in caplog.text


@pytest.mark.parametrize(("behind", "choice"), [(0, 1), (1, 2)])
def test_no_time_is_moved_into_the_future(connect, caplog, behind, choice):
    unit = Simulator("etrex", rollover=behind, points=4)
    assert connect(unit, rollover=choice).get_tracks() == unit.contents().tracks
    assert "into the future" in caplog.text


def test_a_fast_clock_moves_nothing_into_the_future():
    shift, time = Rollover.shown_by(NOW - ERA + timedelta(days=2), NOW), NOW - ERA + timedelta(days=1)
    assert (shift.corrected(time), shift.corrected(NOW - ERA)) == (time, NOW)


@pytest.mark.parametrize("days", [-20, 20])
def test_a_clock_that_is_also_days_off_gets_a_notice(cli, days):
    clock = f"{datetime.now(UTC) + timedelta(days=days):%Y-%m-%d}"
    result = cli("get", "tracks", "-p", f"sim://etrex?points=4&rollover=1&clock={clock}", "-o", "log.gpx")
    assert (result.exit_code, "--rollover 1" in result.stderr) == (0, True)


@pytest.mark.parametrize("eras", [(0, 0, 1, 1), (1, 1, 0, 0), (0, 1, 1, 0), (1, 0, 0, 1)])
@pytest.mark.parametrize("choice", ["auto", "off"])
def test_a_log_that_jumps_by_an_era(connect, caplog, eras, choice):
    true = [year(2024) + timedelta(minutes=number) for number in range(4)]
    logged = [time - behind * ERA for time, behind in zip(true, eras, strict=True)]
    data = Collection(tracks=[Track("LOG", [[TrackPoint(place(0), time) for time in logged]])])
    (log,) = connect(Simulator("etrex", load=data), rollover=choice).get_tracks()
    assert [point.time for point in log.points] == (true if choice == "auto" else logged)
    assert ("were moved" in caplog.text, "may be" in caplog.text) == (choice == "auto", False)


def test_a_unit_that_does_not_tell_its_time(connect, caplog):
    unit = Simulator("etrex", points=4)
    del unit.unit.command_handlers[5]
    assert connect(unit).get_tracks() == unit.contents().tracks
    assert "could not be checked" in caplog.text
