"""The former place of `nmea.reader`."""

from ..nmea.reader import read

__all__ = ["read"]
