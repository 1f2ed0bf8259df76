"""Screenshots and icons as picture files: PNG out; PNG, BMP or GIF in."""

import io
import warnings

from ..errors import MissingDependencyError
from ..model import Image
from ..storage import PNG
from .common.source import Place, open_source
from .common.target import check_output, open_output

__all__ = ["check_image_output", "read_image", "require_pillow", "write_image"]

_MOST_PIXELS = 2048 * 2048


def require_pillow() -> None:
    """Fail now, before a unit is asked for a picture that could not be saved."""
    try:
        import PIL.Image  # noqa: F401
    except ImportError as error:
        raise MissingDependencyError.of_extra("pictures", "Reading or writing a picture", error) from error


def read_image(place: Place) -> Image:
    """Read a path, "-" or a binary stream. Garmin's own tools keep icons as BMP."""
    require_pillow()
    import PIL.Image
    import PIL.ImageOps

    with open_source(place) as source, warnings.catch_warnings(action="ignore"):
        try:
            opened = PIL.Image.open(io.BytesIO(source.data()), formats=("PNG", "BMP", "GIF"))
            if opened.width * opened.height > _MOST_PIXELS:
                raise PIL.Image.DecompressionBombError
            picture = PIL.ImageOps.exif_transpose(opened) or opened
            if picture.mode.startswith("I"):  # Greys of 16 bits, which `convert` would clip to white.
                picture = picture.point(lambda level: level / 257)
            return Image(picture.width, picture.height, picture.convert("RGBA").tobytes())
        except PIL.Image.DecompressionBombError as error:
            raise source.error("the picture is far too large for a unit. Resize it") from error
        except PIL.UnidentifiedImageError as error:
            raise source.error("this is no PNG, BMP or GIF picture. Save it as PNG") from error
        except (OSError, SyntaxError, ValueError) as error:
            raise source.error(f"the picture is damaged or cut off ({error})") from error


def check_image_output(place: Place) -> None:
    """Fail now, before a unit is asked for a picture, if `write_image` would fail."""
    require_pillow()
    check_output(place, PNG)


def write_image(image: Image, place: Place) -> None:
    """Write PNG to a path, "-" or a binary stream. A file is replaced in one step, and only on success."""
    require_pillow()
    import PIL.Image

    with open_output(place, PNG) as stream:
        PIL.Image.frombytes("RGBA", (image.width, image.height), image.pixels).save(stream, "PNG")
