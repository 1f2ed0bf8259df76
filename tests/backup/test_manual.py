"""The examples of docs/backup.md, taken from the page, with a simulated unit for the port."""

import re
import shlex
import subprocess
import sys
from configparser import ConfigParser
from pathlib import Path

import pytest

from garmin import backup
from tests.support import ROOT, need_program

PAGE = (ROOT / "docs" / "backup.md").read_text(encoding="utf-8")
UNIT = "sim://etrex?points=5"


def examples(language, port=UNIT):
    return [text.replace("/dev/ttyUSB0", port) for text in re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)]


@pytest.fixture
def home(tmp_path):
    (tmp_path / ".local/bin").mkdir(parents=True)
    (tmp_path / ".local/bin/garmin").symlink_to(Path(sys.executable).with_name("garmin"))
    return tmp_path


def assert_backs_up_quietly(command, home):
    run = subprocess.run(command, env={"HOME": str(home)}, stdin=subprocess.DEVNULL, capture_output=True, cwd="/")
    assert (run.returncode, run.stdout, run.stderr) == (0, b"", b"")
    (path,) = (home / "gps-backups").iterdir()
    assert backup.open(path).counts["waypoints"] == 8


def test_the_first_commands(cli):
    for line in examples("sh")[0].splitlines():
        assert cli(*shlex.split(line)[1:]).exit_code == 0


def test_the_cron_line(home):
    *schedule, command = examples("cron")[0].split(maxsplit=5)
    assert all(re.fullmatch(r"\*|\d+", field) for field in schedule)
    assert "%" not in command  # Cron would end the line there.
    assert_backs_up_quietly([need_program("sh"), "-c", command], home)


def test_the_systemd_service(home):
    (service := ConfigParser(interpolation=None)).read_string(examples("ini")[0].replace("%h", str(home)))
    assert_backs_up_quietly(shlex.split(service["Service"]["ExecStart"]), home)


def test_systemd_accepts_the_service_and_the_timer(home):
    paths = [home / text.split()[1] for text in examples("ini")]
    for path, text in zip(paths, examples("ini"), strict=True):
        path.write_text(text.replace("%h", str(home)))
    run = subprocess.run([need_program("systemd-analyze"), "verify", *paths], capture_output=True, text=True)
    assert ([path.suffix for path in paths], run.returncode) == ([".service", ".timer"], 0)
    assert "garmin-backup" not in run.stderr


def test_the_script(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for port in (UNIT, UNIT, "sim://etrex?empty"):
        (script,) = examples("python", port)
        exec(script, {})
    printed = capsys.readouterr().out
    assert len(script.splitlines()) == 10
    assert re.match(r'saved 8 waypoints.*\nunchanged .*\ndata lost nothing\nremoved: waypoint "START"', printed)
    assert printed.endswith("Sent 8 waypoints, 1 route and 1 track. Read back and checked.\n")
