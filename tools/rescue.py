"""Keeping what a unit may have lost when an upload broke off."""

from datetime import UTC, datetime
from pathlib import Path

import garmin
from garmin import storage


def save_rescued(data: garmin.Collection) -> Path:
    """Into a new file in the current folder."""
    path = storage.free_name(f"garmin-rescued-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.json")
    garmin.write(data, path)
    return path
