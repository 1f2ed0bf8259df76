import io

import PIL.Image
import pytest

import garmin
from garmin.formats.pictures import read_image, write_image

IMAGE = garmin.Image(2, 1, bytes.fromhex("ff0000ff 336699ff"))


def saved(picture, kind, **options):
    picture.save(stream := io.BytesIO(), kind, **options)
    return io.BytesIO(stream.getvalue())


def test_png_keeps_every_byte(tmp_path):
    image = garmin.Image(1, 2, bytes.fromhex("ff00ff00 01020380"))
    write_image(image, tmp_path / "a.png")
    assert read_image(tmp_path / "a.png") == image


@pytest.mark.parametrize("kind", ["PNG", "BMP", "GIF"])
@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_however_it_was_saved(kind, mode):
    picture = PIL.Image.frombytes("RGBA", (2, 1), IMAGE.pixels).convert("RGB").convert(mode)
    assert read_image(saved(picture, kind)) == IMAGE


def test_greys_of_16_bits_are_scaled():
    assert read_image(saved(PIL.Image.new("I;16", (1, 1), 0x8080), "PNG")).pixels == b"\x80\x80\x80\xff"


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"", "empty"),
        (b"<gpx/>", "no PNG"),
        (saved(PIL.Image.radial_gradient("L"), "PNG").getvalue()[:200], "cut off"),
        (saved(PIL.Image.new("1", (3000, 3000)), "PNG").getvalue(), "too large"),
    ],
    ids=range(4),
)
def test_bad_files(data, complaint):
    with pytest.raises(garmin.FormatError, match=complaint):
        read_image(io.BytesIO(data))
