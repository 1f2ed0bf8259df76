"""Remedies stay data from the library to the command."""

import copy

import pytest
from garmin_tools.terminal.flags import as_flag, with_flags

import garmin
from garmin import FormatError, Message, Remedy
from garmin.messages.words import listed

SPLIT = Remedy("put", "split", True)


def test_the_library_names_a_keyword_and_the_command_a_flag():
    message = Message('"split=True" was thinned; ', SPLIT, " keeps all")
    assert message == '"split=True" was thinned; split=True keeps all'
    assert with_flags(message) == '"split=True" was thinned; --split keeps all'


def test_remedies_survive_wrapping_and_copying():
    inner = FormatError(Message("give ", SPLIT))
    outer = FormatError(Message("trip.gpx: ", inner, "."))
    assert str(outer) == "trip.gpx: give split=True."
    assert outer.remedies == copy.deepcopy(outer).remedies == (SPLIT,)
    assert FormatError("plain").remedies == ()


def test_a_wrapped_notice_stays_partial():
    assert Message("a.gpx: ", Message("skipped", partial=True)).partial
    assert not Message("a.gpx: ", Message("repaired")).partial


@pytest.mark.parametrize(
    ("remedy", "keyword", "flag"),
    [
        (Remedy("put", "max_points"), "max_points=...", "--max-points"),
        (Remedy("put", "verify", False), "verify=False", "--no-verify"),
        (Remedy("connect", "rollover", 1), "rollover=1", "--rollover 1"),
        (Remedy("connect", "port", "/media/MY GPS"), "port='/media/MY GPS'", '-p "/media/MY GPS"'),
        (Remedy("connect", "encoding"), "encoding=...", "--encoding"),
        (Remedy("read", "encoding", "cp1251"), "encoding='cp1251'", "--file-encoding cp1251"),
        (Remedy("set_clock", ""), "set_clock()", "`garmin clock --set`"),
        (Remedy("restore", "only", ("icons",)), "only=('icons',)", "--only icons"),
    ],
)
def test_wording(remedy, keyword, flag):
    assert (str(remedy), as_flag(remedy)) == (keyword, flag)


def test_a_long_list_ends_in_a_count():
    assert listed("abc", most=3) == "a, b and c"
    assert listed("abcde", "or", most=2) == "a, b or 3 more"


def test_a_thinned_route_names_only_some_of_its_lost_points():
    points = [garmin.Waypoint(f"P{n}", garmin.Position(47 + n / 100, 9 + n % 2 / 100)) for n in range(200)]
    with garmin.connect("sim://etrex?empty") as gps:
        report = gps.put_routes([garmin.Route("Long", points)], max_points=20, dry_run=True)
    (note,) = (note for note in report.notes if note.action == "thinned")
    assert "and 170 more" in note.detail


def test_doctor_says_that_a_drive_is_not_recorded(cli):
    assert "nothing is recorded in unit.txt" in cli("doctor", "-p", "sim://etrex32x", "--record", "unit.txt").stderr
