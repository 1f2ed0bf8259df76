"""The scripts in examples/, each run with the command line that its docstring shows."""

import runpy
import shlex
import sys
from pathlib import Path

import pytest

import garmin
from tests.support import ROOT

PRINTED = {
    "anchor_watch.py": "The anchor is dragging",
    "nightly_backup.py": "saved",
    "save_tracks.py": "ACTIVE LOG: 11.1 km",
    "send_route.py": "Sent 1 route",
    "weekly_distance.py": "2024-W25  biking     10.8 km",
}


@pytest.fixture
def example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(name, *arguments):
        script = ROOT / "examples" / name
        shown = next(line for line in script.read_text().splitlines() if line.startswith("python "))
        monkeypatch.setattr(sys, "argv", [name, *(arguments or shlex.split(shown)[2:])])
        runpy.run_path(str(script), run_name="__main__")
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "examples").glob("*.py")))
def test_an_example_does_its_job(example, name):
    assert PRINTED[name] in example(name)


def test_the_saved_tracks_are_whole(example):
    example("save_tracks.py")
    with garmin.connect("sim://etrex") as gps:
        assert garmin.read(Path("tracks.gpx")).summary() == gps.get("tracks").summary()


def test_a_unit_without_tracks_lists_none(example):
    assert example("save_tracks.py", "sim://etrex?empty", "tracks.gpx") == ""


def test_the_nightly_backup_tells_what_changed(example):
    example("nightly_backup.py", "sim://etrex?waypoints=20", "backups")
    assert example("nightly_backup.py", "sim://etrex?waypoints=21", "backups").count("added") == 1
