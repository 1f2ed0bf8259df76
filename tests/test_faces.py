"""The two faces of a device, as a programmer meets them in help() and in an editor."""

import inspect
import pydoc
import re
import typing
from datetime import date, datetime

import pytest

import garmin
import garmin.aio
from garmin.simulator import Simulator

CALLS = [name for name, member in vars(garmin.Device).items() if callable(member) and not name.startswith("_")]


def test_both_faces_have_the_same_calls():
    assert [name for name in vars(garmin.aio.Device) if not name.startswith("_")] == CALLS
    assert {f"get_{kind}" for kind in garmin.KINDS} < set(CALLS)


@pytest.mark.parametrize("name", CALLS)
def test_a_call_shows_its_true_signature_and_says_what_it_returns_and_raises(name):
    blocking, awaited = getattr(garmin.Device, name), getattr(garmin.aio.Device, name)
    assert inspect.signature(blocking).parameters.keys() == inspect.signature(awaited).parameters.keys()
    assert "session" not in inspect.signature(blocking).parameters
    assert blocking.__doc__ == awaited.__doc__
    assert re.search("[Rr]aises", blocking.__doc__)
    if typing.get_type_hints(blocking)["return"] is not type(None):
        assert re.search("[Rr]eturn|Yield", blocking.__doc__)
    if name not in ("live", "run"):
        assert inspect.signature(blocking) == inspect.signature(awaited)
        assert inspect.iscoroutinefunction(awaited)
    assert f"def {name}(" in inspect.getsource(blocking)


def test_a_device_names_its_unit():
    with garmin.connect("sim://etrex") as gps:
        assert repr(gps) == "<eTrex on sim://etrex>"
    assert repr(gps) == "<eTrex on sim://etrex, closed>"


def test_help_and_completion_show_the_names_that_load_lazily():
    assert {*garmin.__all__, "edit"} <= set(dir(garmin))
    assert "connect(port" in pydoc.render_doc(garmin, renderer=pydoc.plaintext)


def test_a_wrong_argument_is_refused_before_any_transfer(connect):
    unit = Simulator("forerunner305", empty=True)
    gps = connect(unit)
    with pytest.raises(garmin.DataError, match="not Activity"):
        gps.put_courses([garmin.Activity()])
    assert not unit.unit.heard


@pytest.mark.parametrize("since", [datetime.fromisoformat("2024-06-18"), date(2024, 6, 18)])
def test_a_since_without_a_zone_is_in_utc(connect, since):
    gps = connect(Simulator("forerunner305"))
    assert len(gps.get_activities(since=since)) == 2
    assert len(gps.get("waypoints", since=since).waypoints) == 8
