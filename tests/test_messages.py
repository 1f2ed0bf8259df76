"""Remedies stay data from the library to the command."""

import copy

import pytest
from garmin_tools.flags import as_flag, with_flags

from garmin import FormatError, Message, Remedy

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
        (Remedy("restore", "only", ("icons",)), "only=('icons',)", "--only icons"),
    ],
)
def test_wording(remedy, keyword, flag):
    assert (str(remedy), as_flag(remedy)) == (keyword, flag)
