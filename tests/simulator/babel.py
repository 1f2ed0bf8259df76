"""GPSBabel's conversations with the simulator. To record them anew: python -m tests.simulator.babel"""

import subprocess
import tempfile
from pathlib import Path

from garmin.simulator import Server, Simulator
from tests.support import FIXTURES

MODELS = ["gps75", "gps12", "etrex", "gpsmap60", "gps150", "forerunner201"]
UPLOAD = "name,lat,lon\nKIOSK,48.5,9.25\nFERRY,-33.75,151.125\n"


def small_unit(model):
    return Simulator(model, points=12, clock="2025-01-02T03:04:05")


def recording_of(model):
    return FIXTURES / f"gpsbabel-{model}.txt"


def converse(port, folder):
    """Download all into a GPX file, then upload two waypoints."""
    (folder / "up.csv").write_text(UPLOAD)
    download = ["-w", "-r", "-t", "-i", "garmin", "-f", port, "-o", "gpx", "-F", folder / "down.gpx"]
    for arguments in (download, ["-w", "-i", "unicsv", "-f", folder / "up.csv", "-o", "garmin", "-F", port]):
        subprocess.run(["gpsbabel", *arguments], check=True, timeout=60)
    return folder / "down.gpx"


if __name__ == "__main__":
    for model in MODELS:
        with tempfile.TemporaryDirectory() as folder, Server(small_unit(model), record=recording_of(model)) as server:
            converse(server.path, Path(folder))
