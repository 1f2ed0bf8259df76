"""What a shell is offered."""

import subprocess

import pytest
from click.testing import CliRunner
from garmin_tools.main import main

from garmin.ports.system import PortInfo
from tests.support import need_program


def ask(request, **variables):
    return CliRunner().invoke(main, prog_name="garmin", env={"_GARMIN_COMPLETE": request, **variables}).stdout


def offers(line):
    """As bash asks, which makes a word of each colon."""
    words = line.replace(":", " : ").removesuffix(": ").split(" ")
    return ask("bash_complete", COMP_WORDS=" ".join(["garmin", *words]), COMP_CWORD=str(len(words))).split()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("conv", ["plain,convert"]),
        ("convert tr", ["file,tr"]),
        ("show ", ["file,"]),
        ("get -o tr", ["file,tr"]),
        ("map put ", ["file,"]),
        ("restore a.zip --save-in ", ["dir,"]),
        ("get wa", ["plain,waypoints"]),
        ("put a.gpx --only ro", ["plain,routes"]),
        ("convert a.gpx --as r", ["plain,routes"]),
        ("convert a.gpx --to km", ["plain,kml"]),
        ("convert a.gpx --from oz", ["plain,ozi"]),
        ("get -p ", ["plain,/dev/test0", "plain,usb:"]),
        ("backup -p sim://forerunner305", ["plain,//forerunner305"]),
        ("get -p sim://etrex rou", ["plain,routes"]),
        ("info -p /media/", ["file,/media/"]),
    ],
)
def test_offers(ports_present, monkeypatch, line, expected):
    ports_present.append(PortInfo("/dev/test0", "FTDI"))
    monkeypatch.setattr("garmin.connect", lambda *_, **__: pytest.fail("a port was opened"))
    assert offers(line) == expected


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_each_shell_accepts_its_script(shell):
    script = ask(f"{shell}_source")
    assert "_garmin_completion" in script
    subprocess.run([need_program(shell), "-n"], input=script, text=True, check=True)
