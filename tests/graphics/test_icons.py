import shutil
import struct

import pytest

import garmin
from garmin.simulator import Simulator
from tests.graphics.vectors import answer, heard
from tests.support import FIXTURES

HANDLE = struct.pack("<I", 77)
TABLE = bytes.fromhex("ff00ff00 10203000 ffffff00") + bytes(4 * 253)
RED, CLEAR = b"\xff\0\0\xff", bytes(4)


@pytest.fixture
def unit():
    return Simulator("gpsmap60", usb=True)


@pytest.fixture
def scripted(unit):
    """One icon of 3 x 2 pixels, at index 9, after the screen and an icon that cannot be written."""
    answer(unit, (878, struct.pack("<" + "H?B" * 3, 0, False, 0, 5, False, 2, 9, True, 2)), packet=877)
    answer(unit, (876, b"Mine\0"), packet=875)
    answer(unit, (880, struct.pack("<BBHHHHH4B", 0, 8, 0, 2, 3, 4, 0, 255, 0, 255, 0)), packet=879)
    answer(unit, (882, HANDLE), packet=881)
    answer(unit, (887, HANDLE + TABLE), packet=886)
    answer(unit, (885, HANDLE + bytes([1, 1, 1, 0, 0, 2, 3, 0])), packet=884)
    answer(unit, (886, HANDLE), packet=887)
    answer(unit, (884, HANDLE), packet=885)
    return unit


def icon(number, *pixels, side=16):
    return garmin.Icon(number=number, image=garmin.Image(side, side, b"".join(pixels).ljust(4 * side * side, b"\0")))


def test_listing_and_download(connect, scripted):
    gps = connect(scripted)
    assert gps.list_icons() == [garmin.IconSlot(number=0, name="Mine", width=3, height=2, colors=256)]
    pixels = bytes.fromhex("000000ff ffffffff ff00ff00" + "102030ff" * 3)
    assert gps.get_icons() == [garmin.Icon(number=0, name="Mine", image=garmin.Image(3, 2, pixels))]
    assert heard(scripted, 881, 883, 884, 886) == [(881, b"\x09\0"), (886, HANDLE), (884, HANDLE), (883, HANDLE)]


def test_the_other_orientation(connect, scripted):
    assert connect(scripted).get_icons(mirror=True)[0].image.pixels[:12] == bytes.fromhex("ff00ff00 ffffffff 000000ff")


@pytest.mark.parametrize("mirror", [False, True])
def test_an_upload_returns_the_palette_and_sends_padded_rows(connect, scripted, mirror):
    gps = connect(scripted)
    assert gps.put_icons(gps.get_icons(mirror=mirror), mirror=mirror) == []
    assert heard(scripted, 885, 887) == [
        (887, HANDLE + TABLE),
        (885, HANDLE + b"\1\1\1\0"),
        (885, HANDLE + b"\0\2\3\0"),
    ]


def test_a_model_with_the_other_orientation(connect, unit):
    gps, flag = connect(Simulator("gpsmap60", usb=True, mirrored_pictures=True)), unit.graphics.icons[2].image
    assert gps.get_icons([2], mirror=True)[0].image == flag != gps.get_icons([2])[0].image


def test_a_released_backup_restores_the_bytes_that_its_unit_held(cli, monkeypatch, unit):
    """In that unit, the pole of the flag was the third to fifth byte of the first row."""
    flag = unit.graphics.icons[2]
    before, flag.rows = flag.rows, bytes(256)
    monkeypatch.setattr("garmin.simulator.Simulator", lambda *_, **__: unit)
    archive = shutil.copy(FIXTURES / "backup-v1-gpsmap60.zip", ".")  # A restore writes its safety copy beside it.
    result = cli("restore", archive, "--only", "icons", "--yes", "-p", "sim://gpsmap60")
    assert (result.exit_code, flag.rows) == (0, before)
    assert [place for place in range(16) if flag.rows[place] != flag.rows[0]] == [2, 3, 4]


def test_an_icon_that_the_unit_does_not_keep_is_an_error(connect, scripted):
    with pytest.raises(garmin.UploadError, match="differs"):
        connect(scripted).put_icons([garmin.Icon(number=0, image=garmin.Image(3, 2, CLEAR * 6))])


def test_a_picture_that_ends_early_is_an_error_and_is_closed(connect, scripted):
    answer(scripted, (885, HANDLE), packet=884)
    with pytest.raises(garmin.LinkError, match="after 0 of 8 bytes"):
        connect(scripted).get_icons()
    assert scripted.unit.heard[-1] == (883, HANDLE)


def test_changed_colours_are_reported(connect, unit):
    gps, near_red, near_magenta, faint = connect(unit), b"\xfa\1\1\xff", b"\xfe\0\xff\xff", b"\0\0\0\x10"
    changes = gps.put_icons([icon(5, RED, near_red, near_red, near_magenta, faint, b"\xff\0\xff\xff")])
    assert [(change.wanted, change.stored, change.pixels) for change in changes] == [
        ("#fa0101", "#ff0000", 2),
        ("#fe00ff", "#cc00ff", 1),
        ("#00000010", "#ff00ff00", 1),
    ]
    assert gps.get_icons([5])[0].image.pixels == RED * 3 + b"\xcc\0\xff\xff" + b"\xff\0\xff\0" * 252


@pytest.mark.parametrize(
    ("bad", "complaint"), [(icon(1, side=17), "must be 16 x 16"), (icon(24), "no icon 24"), (icon(0), "same number")]
)
def test_one_bad_icon_stops_all(connect, unit, bad, complaint):
    with pytest.raises(garmin.DataError, match=complaint):
        connect(unit).put_icons([icon(0, RED), bad])
    assert not heard(unit, 885, 887)


@pytest.mark.parametrize(
    ("model", "complaint"),
    [("gpsmap60", r"needs USB \(port='usb:'\).*The unit offers"), ("forerunner305", "not known to have.*It offers")],
)
def test_other_units_and_cables_are_never_asked(connect, model, complaint):
    unit = Simulator(model)
    with pytest.raises(garmin.UnsupportedError, match=complaint):
        connect(unit).get_icons()
    assert not unit.unit.heard
