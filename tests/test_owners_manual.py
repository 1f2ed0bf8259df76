"""The pages for owners say what the program does: their commands, quoted messages and tables."""

import csv
import re
import shlex
import shutil
import tomllib

import pytest

from garmin.drive.info import DriveInfo
from garmin.protocols.unit import limits, products
from garmin.protocols.unit.info import UnitInfo
from garmin.simulator.profiles import PROFILES
from tests.support import ROOT

DOCS = ROOT / "docs"
TIMES = re.compile(r"\d{8}T\d{6}Z|\d{4}-\d\d-\d\d \d\d:\d\d UTC")


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def examples(name):
    """The words of each command that a page shows, with the output below it."""
    found = re.findall(r"(?m)^\$ garmin (.*)\n((?:(?!\$|```).*\n)*)", page(name))
    assert len(found) == page(name).count("$ garmin") > 0
    return [(shlex.split(command), shown) for command, shown in found]


def is_shown(output, shown):
    """A line of three dots stands for any lines, and the time of a backup for any time."""
    parts = TIMES.sub("TIME", shown).split("...\n")
    return re.fullmatch(r"(?:.*\n)*".join(map(re.escape, parts)), TIMES.sub("TIME", output))


def first_steps(cli, port):
    shutil.copy(DOCS / "lakes.gpx", ".")
    ports = dict.fromkeys(["info", "get", "put", "backup"], port) | {"restore": port.partition("?")[0] + "?empty"}
    for words, shown in examples("first-steps.md"):
        result = cli(*words, *(["-p", ports[words[0]]] if words[0] in ports else []))
        assert result.exit_code == 0, result.output
        yield result.output, shown


def test_the_first_steps_give_the_output_shown(cli):
    for output, shown in first_steps(cli, "sim://etrex"):
        assert is_shown(output, shown), output


@pytest.mark.parametrize("model", ["vistahcx", "etrex32x"])
def test_the_first_steps_work_on_usb_and_on_a_drive(cli, model):
    output = "".join(output for output, _ in first_steps(cli, f"sim://{model}?points=5"))
    for outcome in "Downloaded", "Nothing is new", "Sent 1 route.", "is unchanged", "is sound", "held before":
        assert outcome in output


def test_the_line_for_cron_makes_a_backup(cli, tmp_path):
    command = re.search(r"/garmin (.*) >>", page("first-steps.md"))[1].replace("$HOME", ".")
    assert cli(*command.split(), "-p", "sim://etrex?points=5").exit_code == 0
    assert len(list(tmp_path.glob("gps-backups/*.zip"))) == 1


def test_the_check_of_an_installation(cli):
    for words, shown in examples("installing.md"):
        assert cli(*words).output == shown


def rows(name, heading):
    """The rows of the table that has a column of this heading, each by its headings."""
    table = next(table for table in re.findall(r"(?m)(?:^\|.*\n)+", page(name)) if f"| {heading} |" in table)
    headings, _, *body = ([cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines())
    return [dict(zip(headings, cells, strict=True)) for cells in body]


def test_the_extras_are_those_of_the_project():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    shown = sorted(row["Extra"].strip("`") for row in rows("installing.md", "Extra"))
    assert extras["all"] == [f"garmin-link[{','.join(shown)}]"]


def as_quoted(source):
    """Source code with its adjacent strings joined, and three dots for whatever is filled in."""
    return re.sub(r"\{[^{}]*\}|%s", "...", re.sub(r'"\n +f?"', "", source))


def test_troubleshooting_quotes_messages_that_the_program_has():
    sources = [*(ROOT / "garmin").rglob("*.py"), *(ROOT / "tools").rglob("*.py")]
    texts = "".join(as_quoted(path.read_text(encoding="utf-8")) for path in sources)
    quotes = re.findall(r"(?m)^> (.*)", page("troubleshooting.md"))
    assert quotes
    assert [quote for quote in quotes if quote not in texts] == []


def figure(cell):
    return None if cell == "none" else int(cell.replace(",", ""))


def rows_by_product():
    table = rows("models.md", "Product numbers")
    return {int(number): row for row in table for number in row["Product numbers"].split(",")}


def test_every_product_that_the_driver_knows_is_listed():
    too_old_to_tell = {number for number in range(256) if products.look_up(number, 999)}
    with_limits = {number for numbers, _ in limits._BY_PRODUCT for number in numbers}
    assert too_old_to_tell | with_limits <= rows_by_product().keys()


@pytest.fixture
def protocols(shared):
    """What each product speaks, by the driver's table, or else the simulator's, or else published lists."""
    with (shared / "reference/capabilities.tsv").open(encoding="utf-8") as file:
        published = [row for row in csv.DictReader(file, delimiter="\t") if row["product_id"]]
    known = {int(row["product_id"]): row["array"].split() for row in published}
    known |= {profile.product_id: profile.protocols.split() for profile in PROFILES.values()}
    return known | {number: old.entries for number in range(256) if (old := products.look_up(number, 999))}


def test_the_table_of_units_on_a_cable(protocols):
    for number, row in rows_by_product().items():
        unit = UnitInfo(number, 1.0, row["Models"], tuple(protocols.get(number, ())), transport="usb")
        expected = {
            "Name": unit.limits.name_length,
            "Route": unit.limits.route_points,
            "Saved track": unit.limits.saved_track_points,
            "Log": unit.limits.log_points,
        }
        if number in protocols:
            kinds = {"waypoints", "routes", "tracks", "flights", "workouts", "courses"} & set(unit.downloads)
            moves = set(row["What moves"].split(", "))
            assert kinds <= moves <= set(unit.downloads), number
            if "routes" not in unit.uploads:
                expected["Route"] = None
            if "tracks" not in unit.uploads:
                expected["Log"] = None
            if "A301" not in unit.protocols:
                expected["Saved track"] = None
        else:
            assert not unit.limits.guessed, number
        assert {heading: figure(row[heading]) for heading in expected} == expected, number


def test_the_table_of_drives():
    headings = "GPX files", "Waypoints", "Routes", "Saved tracks", "Points in a track"
    for row in rows("models.md", "GPX files"):
        for model in row["Models"].split(", "):
            most = DriveInfo(0, 1.0, model, ()).limits
            expected = [most.files, most.waypoints, most.routes, most.tracks, most.saved_track_points]
            assert [figure(row[heading]) for heading in headings] == expected, model
