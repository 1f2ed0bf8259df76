"""The options that `get`, `put`, `convert` and `show` share, and the manual's recipes."""

import json
import re
import shlex
from itertools import permutations
from pathlib import Path

import pytest

import garmin
from tests.support import ROOT

UNIT = "sim://etrex?points=60"
COMMANDS = {
    "get": ["get", "-p", UNIT, "-o", "out.gpx"],
    "put": ["put", "in.gpx", "-p", "sim://etrex?empty"],
    "convert": ["convert", "in.gpx", "-o", "out.gpx"],
    "show": ["show", "in.gpx"],
}


@pytest.fixture(autouse=True)
def trip(cli):
    garmin.write(garmin.simulator.Simulator("etrex", points=60).contents().only(garmin.KINDS[:3]), "in.gpx")


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("choice", "hint"),
    [
        (["--name", "nowhere"], '"SUMMIT LOOP"'),
        (["--bbox", "-10,-10,10,10"], "within 10.6"),
        (["--near", "-33.9,18.4,3mi"], "km away"),
        (["--time", "2030-01-01.."], "from 2024-06-1"),
    ],
)
def test_a_choice_that_matches_nothing(cli, command, choice, hint):
    result = cli(*COMMANDS[command], *choice)
    assert (result.exit_code, hint in result.stderr, Path("out.gpx").exists()) == (1, True, False)


def test_one_name_of_several_that_matches_nothing(cli):
    result = cli(*COMMANDS["convert"], "--name", "hut", "--name", "hat")
    assert (result.exit_code, 'Nothing is named "hat"' in result.stderr) == (3, True)
    assert garmin.read("out.gpx").summary() == "1 waypoint"


@pytest.mark.parametrize(
    "option",
    [
        *(f"--bbox={text}" for text in ("1,2,3", "1,2,3,x", "1,5,3,4", "0,0,181,1", "nan,0,1,1")),
        *(f"--near={text}" for text in ("1,2,3", "1,2,3 leagues", "95,2,3km", "1,2,-3km", "1,2,0m")),
        *(f"--time={text}" for text in ("..", "saturday", "2024-02-30..", "2024-06-16..2024-06-15", "1..2..3")),
        *(f"--split-at={text}" for text in ("6", "0h", "week", "99999999999999d")),
        "--max-points=1",
    ],
)
def test_a_bad_value_is_wrong_usage(cli, option):
    result = cli(*COMMANDS["convert"], option)
    assert (result.exit_code, option.partition("=")[0] in result.stderr) == (2, True)


def test_the_order_on_the_command_line_does_not_matter(cli):
    options = [["--near", "51.78,10.65,1.5km"], ["--max-points", "5"], ["--as", "routes"]]
    results = {cli("convert", "in.gpx", "-o", "-", *a, *b, *c).stdout for a, b, c in permutations(options)}
    assert [text.count("<rtept") for text in results] == [10]


def test_a_date_is_a_local_day(cli, local_zone):
    local_zone("Pacific/Honolulu")  # Where the log passes midnight.
    parts = []
    for day in ("2024-06-14", "2024-06-15..2024-06-15"):
        (row,) = json.loads(cli("show", "in.gpx", "--json", "--time", day).stdout)["tracks"]
        parts.append(row)
    assert parts[0]["end"] < "2024-06-15T10:00:00Z" <= parts[1]["start"]
    assert parts[0]["points"] + parts[1]["points"] == 60


def test_an_input_that_is_edited_in_place_is_set_aside(cli):
    whole = Path("in.gpx").read_bytes()
    cli("convert", "in.gpx", "--max-points", "5", "-o", "in.gpx")
    assert Path("in.1.gpx").read_bytes() == whole


@pytest.mark.parametrize("only", ["tracks", "routes"])
def test_put_converts_as_it_is_told(cli, only):
    options = ["--name", "active*", "--as", "routes", "--only", only, "--max-points", "6"]
    result = cli(*COMMANDS["put"], *options)
    assert (result.exit_code, "1 route" in result.output, "track" in result.output) == (0, True, False), result.output


def test_advice_that_was_followed_is_not_given(cli):
    cli("convert", "in.gpx", "--only", "tracks", "--as", "waypoints", "-o", "table.csv")
    assert "--as tracks" in cli("show", "table.csv").stderr
    assert not cli("show", "table.csv", "--as", "tracks").stderr


def test_the_recipes(cli, local_zone):
    """Each runs in the page's order, on a simulated unit, and must print what the page shows."""
    local_zone("Europe/Berlin")
    page = (ROOT / "docs/recipes.md").read_text()
    recipes = re.findall(r"(?m)^\$ garmin (.*)\n((?:(?!\$|```).*\n)*)", page)
    assert len(recipes) == page.count("$ garmin") > 10
    for command, shown in recipes:
        words = shlex.split(command)
        result = cli(*words, *(["-p", "sim://etrex"] if words[0] in ("get", "put", "backup") else []))
        assert result.exit_code == 0, result.output
        assert " ".join(shown.split()) in " ".join(result.output.split()), command
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, {})
