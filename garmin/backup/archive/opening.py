"""The old place of `unpack`."""

from . import unpack

__all__ = ["unpack"]
