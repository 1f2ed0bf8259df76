"""Fitting a picture to the fixed palette of an icon's slot."""

import math
from collections import Counter

from ..datatypes.graphics import CLEAR, OPAQUE, pieces
from ..model import ColorChange, Icon


def fit_to_palette(icon: Icon, palette: list[bytes], transparent: bytes) -> tuple[list[int], list[ColorChange]]:
    """The palette's index for each pixel, and the colours that this changes.

    A pixel of the transparent colour itself counts as clear, as it does in icons made for Garmin's own tools.
    """
    pixels = pieces(icon.image.pixels, 4)
    visible = [index for index, color in enumerate(palette) if color != transparent] or [0]
    indexes, changes = {}, []
    for pixel, count in Counter(pixels).most_common():
        color, alpha = pixel[:3], pixel[3]
        if (alpha < 128 or color == transparent) and transparent in palette:
            indexes[pixel], stored = palette.index(transparent), transparent + CLEAR
            exact = not alpha or color == transparent
        else:
            indexes[pixel] = min((math.dist(color, palette[index]), index) for index in visible)[1]
            stored = palette[indexes[pixel]] + OPAQUE
            exact = stored == pixel
        if not exact:
            changes.append(ColorChange(icon=icon.number, wanted=_spelled(pixel), stored=_spelled(stored), pixels=count))
    return [indexes[pixel] for pixel in pixels], changes


def _spelled(pixel: bytes) -> str:
    return f"#{pixel.removesuffix(OPAQUE).hex()}"
