import struct

import pytest

import garmin
from garmin.simulator import Simulator
from tests.graphics.vectors import answer, heard


def header(row_size, depth, width, height):
    return 69, struct.pack("<6I12x", 0, 0, row_size, depth, width, height)


def part(section, offset, data):
    return 69, struct.pack("<II", section, offset) + data


def opaque(*colors):
    return b"".join(bytes.fromhex(color) + b"\xff" for color in colors)


def test_two_bits_are_greys_in_padded_rows_from_the_bottom_right(connect):
    unit = Simulator("etrex")
    bottom, top = part(1, 0, bytes([0b11_11_11, 9, 9, 9])), part(1, 4, bytes([0b10_01_00, 9, 9, 9]))
    answer(unit, header(4, 2, 3, 2), bottom, bottom, top, command=32)
    image = connect(unit).get_screenshot()
    assert image == garmin.Image(3, 2, opaque("808080", "c0c0c0", "ffffff", *["000000"] * 3))
    assert heard(unit, 10) == [(10, b"\x20\0")]


def test_the_other_orientation_starts_at_the_bottom_left(connect):
    unit = Simulator("etrex")
    answer(unit, header(4, 2, 2, 2), part(1, 0, bytes([0b01_00, 0, 0, 0, 0b11_10, 0, 0, 0])), command=32)
    assert connect(unit).get_screenshot(mirror=True).pixels == opaque("808080", "000000", "ffffff", "c0c0c0")


def test_a_palette_comes_as_blue_green_red(connect):
    unit = Simulator("etrex")
    palette = [part(2, 3 * index, struct.pack("3B", index, 0x20, 0x30)) for index in range(16)]
    answer(unit, header(4, 4, 2, 1), *palette, part(1, 0, b"\xf1\0\0\0"), command=32)
    assert connect(unit).get_screenshot().pixels == opaque("30200f", "302001")


@pytest.mark.parametrize(("depth", "row"), [(16, b"\x00\xf8\x1f\x00"), (24, b"\0\0\xff\xff\0\0\0\0")])
def test_deep_screens_have_no_palette(connect, depth, row):
    unit = Simulator("etrex")
    answer(unit, header(len(row), depth, 2, 1), part(1, 0, row), command=32)
    assert connect(unit).get_screenshot().pixels == opaque("0000ff", "ff0000")


@pytest.mark.parametrize("sizes", [(4, 2, 3, 2**31), (2**31, 2, 3, 2), (1, 8, 3, 2), (4, 3, 3, 2), (0, 2, 0, 0)])
def test_impossible_sizes_are_refused(connect, sizes):
    unit = Simulator("etrex")
    answer(unit, header(*sizes), command=32)
    with pytest.raises(garmin.DataError, match="cannot be right"):
        connect(unit).get_screenshot()


def test_a_screen_with_a_row_missing_is_an_error(connect):
    unit = Simulator("etrex")
    answer(unit, header(4, 2, 3, 2), part(1, 0, bytes(4)), command=32)
    with pytest.raises(garmin.NoAnswerError):
        connect(unit).get_screenshot()


@pytest.mark.parametrize("seed", range(3))
def test_a_noisy_line_changes_no_pixel(connect, seed):
    unit, steps = Simulator("etrex", faults=0.03, seed=seed), []
    assert connect(unit).get_screenshot(progress=lambda *step: steps.append(step)) == unit.graphics.screen.image
    assert steps[-1] == ("screen", 128, 128)
    assert unit.line.faults.count["lost_ack"]


def test_usb_takes_the_image_protocol_and_gives_the_same_picture(connect):
    by_usb, by_serial = Simulator("gpsmap60", usb=True), Simulator("gpsmap60")
    assert connect(by_usb).get_screenshot() == connect(by_serial, baud=9600).get_screenshot()
    assert not heard(by_usb, 10)


@pytest.mark.parametrize("model", ["gps75", "gps150"])
def test_old_units_are_never_asked(connect, model):
    unit = Simulator(model)
    with pytest.raises(garmin.UnsupportedError, match="It offers waypoints"):
        connect(unit).get_screenshot()
    assert not unit.unit.heard


def test_a_unit_that_ignores_the_command_is_told_apart(connect):
    with pytest.raises(garmin.NoAnswerError, match="Not every model can"):
        connect(Simulator("gps12")).get_screenshot()
