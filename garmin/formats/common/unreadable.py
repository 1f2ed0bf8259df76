"""The former place of `formats.unsupported`."""

from ..unsupported import UNSUPPORTED as UNREADABLE

__all__ = ["UNREADABLE"]
