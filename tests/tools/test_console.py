"""Errors that name their cause, and names that a console cannot show."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import garmin
from garmin import Collection, Position, Waypoint


def run(*words, **options):
    return subprocess.run([sys.executable, *words], stderr=subprocess.PIPE, text=True, check=False, **options)


def places(path, *names):
    garmin.write(Collection(waypoints=[Waypoint(name, Position(50, 10)) for name in names]), path)
    return path


def test_names_outside_the_code_page(tmp_path):
    path, env = places(tmp_path / "Мир.gpx", "Мир", "Süd"), os.environ | {"PYTHONIOENCODING": "cp1252"}
    result = run("-m", "garmin_tools", "show", path, stdout=subprocess.PIPE, env=env, encoding="cp1252")
    *_, first, second = result.stdout.splitlines()
    assert (result.returncode, first.split()[0], second.split()[0]) == (0, r"\u041c\u0438\u0440", "Süd")
    assert len(first) == len(second)


def test_line_breaks_in_names(cli):
    places("odd.json", "ONE\nTWO\r\nSIX\u2028TEN")
    places("none.json")
    for command in ("show odd.json", "diff none.json odd.json", "put odd.json -p sim://etrex --dry-run"):
        lines = cli(*command.split()).stdout.splitlines()
        assert [line for line in lines if "ONE" in line and "TEN" in line], command


def test_lack_of_memory_is_no_fault_of_ours(cli, monkeypatch):
    def exhaust(*arguments):
        raise MemoryError

    monkeypatch.setattr("garmin.formats.writing.reduction.reduce", exhaust)
    result = cli("get", "-p", "sim://gps12?points=3", "-o", "out.gpx")
    assert (result.exit_code, "not enough memory" in result.stderr, list(Path().iterdir())) == (1, True, [])


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this needs /dev/full")
def test_a_full_disk_behind_standard_output(tmp_path):
    with Path("/dev/full").open("w") as full:
        result = run("-m", "garmin_tools", "show", places(tmp_path / "a.gpx", "HUT"), stdout=full)
    assert (result.returncode, result.stderr) == (1, "Error: Cannot go on: the disk is full.\n")


def test_ctrl_c_while_the_modules_load():
    script = """
import sys
from garmin_tools.__main__ import run

def interrupt(event, arguments):
    if event == "import" and arguments[0] == "click":
        raise KeyboardInterrupt

sys.addaudithook(interrupt)
run()
"""
    result = run("-c", script)
    assert (result.returncode, result.stderr) == (130, "")
