"""Moved to `garmin.edit.differences`."""

from ..edit.differences import Change

__all__ = ["Change"]
