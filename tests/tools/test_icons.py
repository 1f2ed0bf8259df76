import json
from pathlib import Path

import PIL.Image
import pytest

from garmin.simulator import Simulator

PORT = ("-p", "sim://gpsmap60?usb=1")


@pytest.fixture
def icons(monkeypatch):
    """The icons of one unit that lasts from command to command."""
    unit = Simulator("gpsmap60", usb=True)
    monkeypatch.setattr("garmin.simulator.Simulator", lambda *_, **__: unit)
    return unit.graphics.icons


def test_list(cli):
    assert cli("icons", "list", *PORT).stdout.splitlines()[3] == "  3  16 x 16  256 colours  Waypoint Symbol 003"
    assert len(json.loads(cli("icons", "list", "--json", *PORT).stdout)) == 24


def test_a_downloaded_icon_goes_to_the_number_in_its_name(cli, icons):
    assert cli("icons", "get", 2, "-o", "mine", *PORT).exit_code == 0
    Path("mine/icon-02.png").rename("Waypoint Symbol 007.png")
    result = cli("icons", "put", "Waypoint Symbol 007.png", "--yes", *PORT)
    assert (result.exit_code, result.stderr) == (0, "Uploaded and read back icon 7.\n")
    assert icons[7].image == icons[2].image


@pytest.mark.parametrize(("flags", "status"), [((), 1), (("--dry-run",), 0)])
def test_colours_are_reported_before_anything_changes(cli, icons, flags, status):
    PIL.Image.new("RGB", (16, 16), "#fa0101").save("red.bmp")
    before = icons[0].image
    result = cli("icons", "put", "red.bmp", "--number", 0, *flags, *PORT, input="y\n")
    assert "#fa0101 becomes #ff0000 (256 pixels)" in result.stderr
    assert (result.exit_code, icons[0].image) == (status, before)


def test_mirror_works_in_both_directions(cli, icons):
    assert cli("icons", "get", 2, "--mirror", "-o", "deep/mine", *PORT).exit_code == 0
    for number, flags in (7, ["--mirror"]), (8, []):
        assert cli("icons", "put", "deep/mine/icon-02.png", "--number", number, "--yes", *flags, *PORT).exit_code == 0
    assert icons[7].image == icons[2].image != icons[8].image


def test_a_size_in_the_name_is_no_number(cli):
    result = cli("icons", "put", "flag16x16.png", *PORT)
    assert result.exit_code == 2
    assert "--number" in result.stderr
