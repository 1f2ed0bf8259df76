import json
from pathlib import Path

import pytest

from garmin.simulator import Simulator
from tests.graphics.vectors import answer, gmapsupp

PORT = ("-p", "sim://gpsmap196")


@pytest.fixture
def unit(cli, monkeypatch):
    """One unit that lasts from command to command, and new.img to send to it."""
    Path("new.img").write_bytes(gmapsupp())
    unit = Simulator("gpsmap196")
    monkeypatch.setattr("garmin.simulator.Simulator", lambda *_, **__: unit)
    return unit


def test_info(cli):
    assert "63240002  Harz Topo: Bad Harzburg" in cli("map", "info", *PORT).stdout
    report = json.loads(cli("map", "info", "--json", "-p", "sim://gpsmap196?empty=1").stdout)
    assert report == {"capacity": {"size": 8 * 2**20, "tiles": 2025}, "installed": None}


def test_up_down_and_away(cli, unit):
    assert "read back" in cli("map", "put", "new.img", "--yes", *PORT).stderr
    assert cli("map", "get", "-o", "-", *PORT).stdout_bytes == gmapsupp()
    assert cli("map", "erase", "--yes", *PORT).exit_code == 0
    assert cli("map", "get", "-o", "new.img", *PORT).exit_code == 1
    assert Path("new.img").read_bytes() == gmapsupp()


@pytest.mark.parametrize("args", [("erase",), ("put", "new.img")])
@pytest.mark.parametrize(("terminal", "reply", "changes"), [(False, "y", False), (True, "", False), (True, "y", True)])
def test_erasing_needs_consent_from_a_terminal(cli, unit, monkeypatch, args, terminal, reply, changes):
    if terminal:
        monkeypatch.setattr("garmin_tools.terminal.console.is_interactive", lambda: True)
    before = unit.maps.image
    result = cli("map", *args, *PORT, input=f"{reply}\n")
    assert 'erases the map "Harz hiking" (2 tiles)' in result.stderr
    assert (result.exit_code == 0, unit.maps.image != before) == (changes, changes)


def test_a_dry_run_changes_nothing(cli, unit):
    before = unit.maps.image
    assert cli("map", "put", "new.img", "--dry-run", "--yes", *PORT).exit_code == 0
    assert unit.maps.image == before


def test_a_bad_file_is_named_before_the_port_is_opened(cli):
    Path("cut.img").write_bytes(gmapsupp()[:9000])
    assert "cut.img cannot be sent as a map: it is cut short" in cli("map", "put", "cut.img", "-p", "sim://none").stderr


def test_a_failed_upload_is_done_in_part(cli, unit):
    answer(unit, (74, b"\1\0"), packet=36)
    result = cli("map", "put", "new.img", "--yes", *PORT)
    assert result.exit_code == 3
    assert "old map is gone" in result.stderr
