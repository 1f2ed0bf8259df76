"""Units that pause, are still recording, or have a damaged history."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest

import garmin
from garmin import Activity, Collection, Lap, Track, TrackPoint
from garmin.protocols.download import get
from garmin.simulator import Simulator
from tests.units import place, route, spots, track, waypoints, wire

START = datetime(2025, 5, 1, tzinfo=UTC)


def log(twins=(1, 18, 19, 30, 39), length=40):
    numbers = [0]
    for position in range(1, length):
        numbers.append(numbers[-1] + (position not in twins))
    points = [TrackPoint(place(number), START + timedelta(seconds=number)) for number in numbers]
    return Collection(tracks=[Track("ACTIVE LOG", [points]), track("SAVED", 5, start=100)])


def download(unit, progress=None):
    with garmin.connect(unit.port()) as gps:
        return gps.get_tracks(progress=progress)


@pytest.mark.parametrize("pause", [2, 9, 30])
@pytest.mark.parametrize("every", [7, 47, 21])  # With 47 records, the pauses of each reading come at the same place.
@pytest.mark.parametrize("more", [{}, {"pause_in_frame": True}, {"noise": 0.1}], ids=str)
def test_pauses_in_a_download(pause, every, more):
    unit = Simulator("etrex", load=log(twins=(2, 18, 19, 30, 39)), pause=pause, pause_every=every, **more)
    assert download(unit) == unit.contents().tracks
    assert more.get("noise") or unit.unit.heard.count((10, b"\6\0")) == 2


@pytest.mark.parametrize("pause", [2, 14, 30])
@pytest.mark.parametrize("pause_in_frame", [False, True])
def test_a_slow_ack_doubles_nothing(pause, pause_in_frame):
    unit = Simulator("etrex", empty=True, pause=pause, pause_every=7, pause_in_frame=pause_in_frame)
    data = Collection(waypoints=waypoints(10), routes=[route("TOUR", 10, "P")], tracks=[track("HIKE", 20)])
    with garmin.connect(unit.port()) as gps:
        assert gps.put(data).complete
    assert spots(unit.contents().tracks[0].points) == spots(data.tracks[0].points)
    assert sum(packet.id in (30, 34) for packet in unit.unit.heard) == 30


@pytest.mark.parametrize("quirks", [{}, {"interrupt_pipe": True}, {"alternating_pipes": True}], ids=str)
def test_pauses_on_usb(caplog, quirks):
    unit = Simulator("vistahcx", load=log(), pause=30, pause_every=7, **quirks)
    assert download(unit) == unit.contents().tracks
    assert unit.unit.heard.count((10, b"\6\0")) == 2
    assert caplog.text.count("in case it is only busy") == 1
    with garmin.connect(unit.port()) as gps:
        assert gps.put_tracks([track("HIKE", 20)]).complete
        assert gps.session.link.clock() > 600


@pytest.mark.parametrize("model", ["etrex", "vistahcx"])
def test_the_wait_for_a_dead_unit_is_explained_and_can_be_broken_off(caplog, model):
    port, waits = Simulator(model, silence=5).port(), []
    read = port.read
    port.read = lambda timeout: waits.append(timeout) or read(timeout)
    with pytest.raises(garmin.TransferError), garmin.connect(port) as gps:
        gps.get_tracks()
    assert (max(waits), "in case it is only busy" in caplog.text) == (1, True)
    assert port.clock() < 45 and "read again" not in caplog.text


@pytest.mark.parametrize("latency", [0.016, 0.255])
def test_an_adapter_that_holds_bytes_back(latency):
    unit = Simulator("gpsmap60", load=log(), latency=latency)
    with garmin.connect(unit.port()) as gps:
        assert gps.get_tracks() == unit.contents().tracks
        assert gps.session.link.clock() > 94 * latency
        assert gps.put_tracks([track("HIKE", 20)]).complete
    assert unit.line.baud == 9600


@pytest.mark.parametrize("growth", [(1, 0), (3, 0), (0, 1), (0, 5), (2, 2)], ids=str)
@pytest.mark.parametrize("standing", [False, True])
@pytest.mark.parametrize("wraps", [False, True])
@pytest.mark.parametrize("faults", [0, 0.01])
def test_a_unit_that_is_still_recording(caplog, growth, standing, wraps, faults):
    between, during = growth
    options = {"logging": between, "logging_during": during, "standing": standing, "log_wraps": wraps}
    unit = Simulator("etrex", load=log(), faults=faults, **options)
    active, saved = download(unit)
    whole = Simulator("etrex", load=log(), logging=40, standing=standing)
    download(whole)
    history, points = whole.contents().tracks[0].points, active.points
    first = next((at for at in range(30 if wraps else 1) if history[at : at + len(points)] == points), None)
    assert first is not None and len(points) >= 40
    assert saved == unit.contents().tracks[1]
    assert "being read again" in caplog.text


@pytest.mark.parametrize("options", [{"twice": 0.2}, {"pause": 9, "pause_every": 5, "noise": 0.2}], ids=str)
def test_a_partial_download_holds_no_doubled_points(options):
    with pytest.raises(garmin.TransferError) as caught:
        download(Simulator("etrex", load=log(twins=()), silence=30, **options))
    points = caught.value.partial.tracks[0].points
    assert len(points) > 15 and all(one != other for one, other in pairwise(points))


def runs(days):
    def run(number, day):
        start = START + timedelta(days=day)
        points = [TrackPoint(place(10 * number + step), start + timedelta(seconds=step)) for step in range(4)]
        return Activity(laps=[Lap(start_time=start, duration=3, distance=10 + number)], track=Track("", [points]))

    return Collection(activities=[run(number, day) for number, day in enumerate(days)])


@pytest.mark.parametrize("model", ["forerunner201", "forerunner305"])
@pytest.mark.parametrize("days", [(0, 1, 2), (0, 0, 0)], ids=["one index", "one start time too"])
@pytest.mark.parametrize("dropped", [0, 1])
def test_a_damaged_history_keeps_every_run_and_track(model, days, dropped):
    data = runs(days)
    with garmin.connect(Simulator(model, load=data, damaged_history=True, dropped_tracks=dropped).port()) as gps:
        got = gps.get_activities()
    assert [activity.laps[0].distance for activity in got] == [10, 11, 12]
    arrived = [spots(activity.track.points) if activity.track else [] for activity in got]
    expected = [[]] * dropped + [spots(activity.track.points) for activity in data.activities[dropped:]]
    assert arrived == expected if days[1] else sorted(arrived) == sorted(expected)


def test_laps_that_share_a_number_go_to_their_runs_in_turn():
    unit = Simulator("forerunner305", load=runs((0, 1)))
    held, codec = unit.unit.memory.records, unit.unit.codec
    for name, joins in (("laps", {"index": 0}), ("runs", {"first_lap": 0, "last_lap": 0})):
        held[name] = [codec.write(one.pid, replace(one.value), **one.joins | joins) for one in held[name]]
    assert [[lap.distance for lap in one.laps] for one in unit.contents().activities] == [[10], [11]]


@pytest.mark.parametrize("model", ["forerunner201", "forerunner305"])
def test_runs_without_tracks_are_counted(caplog, model):
    assert len(download(Simulator(model, load=runs((0, 1, 2)), dropped_tracks=2))) == 1
    assert "no track for 2 runs" in caplog.text


def test_laps_and_tracks_come_over_serial_with_a_notice_of_the_runs(caplog):
    with garmin.connect(Simulator("forerunner305", load=runs((0, 1)), serial=True).port()) as gps:
        data = gps.get()
    assert (len(data.laps), len(data.tracks), "runs need USB" in caplog.text) == (2, 2, True)


def test_the_simulated_log_can_jump(caplog):
    assert download(Simulator("etrex", load=log(), log_jump=True)) == Simulator("etrex", load=log()).contents().tracks
    assert "1024 weeks" in caplog.text


def test_an_old_unit_gets_no_nak_while_an_array_may_come(tmp_path):
    garmin.connect("sim://gps75?empty&repeats_on_nak", record=tmp_path / "log").close()
    assert [entry.id for entry in garmin.trace.read(tmp_path / "log")] == [254, 6, 255, 6]


@pytest.mark.parametrize("record", [2, 10], ids=["at a twin", "elsewhere"])
def test_resends_that_pile_up_during_a_pause(record):
    unit = Simulator("etrex", load=log(twins=(2, 30)))
    port, stalled = unit.port(), wire(34, unit.unit.memory.records["tracks"][record].payload + b" Ve")
    read = port.read

    def held_up(timeout):
        data = read(timeout)
        return data + read(3) + read(3) if data == stalled else data

    port.read = held_up
    with garmin.connect(port) as gps:
        assert gps.get_tracks() == unit.contents().tracks


def test_a_resend_in_two_readings_does_not_pass_for_a_new_point():
    line = {"seed": 287, "faults": 0.05, "resend_after": 0.3, "pause": 3, "pause_every": 6, "pause_in_frame": True}
    unit = Simulator("etrex", load=log(), logging=3, standing=True, log_wraps=True, **line)
    with suppress(garmin.LinkError):
        assert download(unit) == unit.contents().tracks


def test_a_cancelled_download_hands_over_what_had_arrived():
    kept = []

    def cancel(label, done, total):
        if done == 11:
            raise asyncio.CancelledError

    with pytest.raises(asyncio.CancelledError), garmin.connect("sim://etrex?points=20") as gps:
        gps.run(get(gps.session, "tracks", progress=cancel, on_partial=kept.append))
    assert [len(data.tracks[0].points) for data in kept] == [10]
