import sys
from pathlib import Path

import PIL.Image


def test_the_default_name(cli):
    assert cli("screenshot", "-p", "sim://etrex").exit_code == 0
    (path,) = Path().glob("screen-*.png")
    with PIL.Image.open(path) as picture:
        assert (picture.format, picture.size) == ("PNG", (64, 128))


def test_standard_output(cli):
    assert cli("screenshot", "-p", "sim://gpsmap60?usb=1", "-o", "-").stdout_bytes.startswith(b"\x89PNG")


def test_mirror(cli):
    for name, flags in ("plain.png", []), ("mirrored.png", ["--mirror"]):
        assert cli("screenshot", "-p", "sim://etrex", "-o", name, *flags).exit_code == 0
    with PIL.Image.open("plain.png") as plain, PIL.Image.open("mirrored.png") as mirrored:
        assert plain.transpose(PIL.Image.Transpose.FLIP_LEFT_RIGHT).tobytes() == mirrored.tobytes() != plain.tobytes()


def test_another_suffix_is_wrong_usage(cli):
    assert cli("screenshot", "-p", "sim://etrex", "-o", "a.jpg").exit_code == 2


def test_without_pillow_the_port_is_not_opened(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "PIL.Image", None)
    result = cli("screenshot", "-p", "sim://no-such-model")
    assert result.exit_code == 1
    assert '".[pictures]"' in result.stderr
