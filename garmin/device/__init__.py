"""Connecting to a unit, and the calls that it answers."""

from .blocking import Device, connect

__all__ = ["Device", "connect"]
