"""FIT output against the rules of Garmin's activity validator, and the file_id by which units tell files apart."""

from collections import defaultdict
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

import fitdecode
import pytest
from hypothesis import given
from pytest import approx

import garmin
from garmin import Collection, Route, Track, Waypoint
from garmin.simulator import Simulator
from tests.formats.test_fit import decoded
from tests.formats.training_data import activities, duathlon, intervals, lap, parsed, point, run, written


def chained(data):
    """Each whole file of a chain."""
    while data:
        size = data[0] + int.from_bytes(data[4:8], "little") + 2
        yield data[:size]
        data = data[size:]


def end(period):
    return period["start_time"] + timedelta(seconds=int(period["total_elapsed_time"]))


def validate(file):
    messages = defaultdict(list)
    for frame in fitdecode.FitReader(file, check_crc=fitdecode.CrcCheck.RAISE):
        if frame.frame_type == fitdecode.FIT_FRAME_DATA:
            messages[frame.name].append({field.name: field.value for field in frame.fields})
    (file_id,), (activity,) = messages["file_id"], messages["activity"]
    sessions, laps, times = messages["session"], messages["lap"], [one["timestamp"] for one in messages["record"]]
    assert (file_id["type"], activity["num_sessions"]) == ("activity", len(sessions))
    assert -12 <= (activity["local_timestamp"] - activity["timestamp"]) / timedelta(hours=1) <= 14
    assert activity["total_timer_time"] == approx(sum(one["total_timer_time"] for one in sessions), abs=1)
    for periods in sessions, laps:
        assert [one["message_index"] for one in periods] == list(range(len(periods)))
        assert all(one["total_timer_time"] <= one["total_elapsed_time"] for one in periods)
        assert all(abs(after["start_time"] - end(one)).total_seconds() <= 2 for one, after in pairwise(periods))
    for session in sessions:
        own = laps[session["first_lap_index"] :][: session["num_laps"]]
        for name in "total_timer_time", "total_elapsed_time":
            assert session[name] == approx(sum(one[name] for one in own), abs=1)
        assert all(session["start_time"] <= one["start_time"] and end(one) <= end(session) for one in own)
    assert sum(session["num_laps"] for session in sessions) == len(laps)
    assert times == sorted(times)
    assert all(sessions[0]["start_time"] <= time <= end(sessions[-1]) for time in times)


def valid_files(collection):
    files = list(chained(written(collection, "fit")))
    for file in files:
        validate(file)
    return files


def test_each_outing_is_a_valid_file_and_all_read_back(caplog):
    held = [run(-90_000), *duathlon(), run(90_000, track=None)]
    files = valid_files(Collection(activities=held))
    assert [len(decoded(file, "session")) for file in files] == [1, 4, 1]
    assert parsed(b"".join(files)).activities == held
    assert "a chain of 3 files" in caplog.text
    assert "overlap" not in caplog.text


def test_a_lap_whose_timer_ran_a_split_second_into_the_next():
    valid_files(Collection(activities=[run(laps=[lap(start, 30.9) for start in (0.95, 30, 60)])]))


@pytest.mark.parametrize("model", ["forerunner305", "etrex"])
def test_downloads(model):
    assert valid_files(Simulator(model).contents().only(["activities", "tracks"]))


@pytest.mark.parametrize(
    "name", ["samples/fit/fenix-5-run.fit", "captures/run-with-pause.gmn", "captures/run-16-laps-no-track.gmn"]
)
def test_real_files(shared, name):
    assert len(valid_files(garmin.read(shared / name))) == 1


@given(activities())
def test_whatever_fits_in_its_laps_is_valid(activity):
    for one, after in pairwise(activity.laps):
        one.duration = min(one.duration, (after.start_time - one.start_time).total_seconds())
    assert len(valid_files(Collection(activities=[activity]))) == 1


@pytest.mark.parametrize(
    "activity",
    [run(laps=[lap(-2, 500), lap(60, 30)]), run(laps=[lap(0, 9)], track=Track(segments=[[point(9), point(3)]]))],
)
def test_times_that_cannot_be_valid_are_kept_with_a_notice(caplog, activity):
    assert parsed(written(Collection(activities=[activity]), "fit")).activities == [activity]
    assert "laps overlap or times run backwards" in caplog.text


def test_different_content_has_a_different_file_id_and_the_same_content_the_same():
    def file_id(**kinds):
        (fields,) = decoded(written(Collection(**kinds), "fit"), "file_id")
        return fields["serial_number"], fields["time_created"]

    routes = [Route("Tour", [Waypoint("", point(0).position), Waypoint("", point(n).position)]) for n in (1, 2)]
    ids = [file_id(routes=[route]) for route in [*routes, replace(routes[0], name="Other")]]
    ids += [file_id(workouts=[intervals(name)]) for name in "ab"]
    serial_numbers, times = zip(*ids, strict=True)
    assert len(set(serial_numbers)) == len(set(times)) == 5
    assert file_id(routes=routes[:1]) == ids[0]
    assert file_id(activities=[run()]) != file_id(activities=[run(track=None)])
