import re
from dataclasses import replace

import pytest

import garmin
from garmin import backup
from garmin.link.ids import Command
from garmin.simulator import Simulator
from tests.backup.units import back_up, edit, records, restore, small


def nights(unit, folder, count, **options):
    """Each night finds another comment."""
    outcomes = []
    for _ in range(count):
        edit(unit, "waypoints", 0, comment=records(unit)["waypoints"][0].value.comment + "X")
        outcomes.append(back_up(unit, folder, **options))
    return [outcome.archive.path for outcome in outcomes]


def files(folder):
    return set(folder.iterdir())


def test_archives_are_named_by_unit_and_time(tmp_path):
    assert re.fullmatch(r"etrex-3300000130_\d{8}T\d{6}Z\.zip", back_up(small(), tmp_path / "new").archive.path.name)


def test_almanac_clock_and_padding_are_no_change(tmp_path):
    first, unit = back_up(small(), tmp_path).archive.path, small(clock="2026-01-01")
    edit(unit, "almanac", 0, week=2400)
    unit.unit.profile = replace(unit.unit.profile, track_padding=b"xyz")
    outcome = back_up(unit, tmp_path)
    assert (outcome.status, outcome.archive.path, files(tmp_path)) == ("unchanged", first, {first})


def test_a_damaged_archive_is_no_proof_and_is_left_alone(tmp_path):
    first = back_up(small(), tmp_path).archive.path
    first.write_bytes(first.read_bytes()[:-30])
    outcome = back_up(small(), tmp_path, keep=1)
    assert (outcome.status, files(tmp_path)) == ("saved", {first, outcome.archive.path})
    assert "cut off" in outcome.notices[0]


def test_keep_prunes_only_the_oldest_of_that_unit(tmp_path):
    others = {*nights(small(unit_id=33), tmp_path, 2), *nights(small("gps12", unit_id=3), tmp_path, 1)}
    (note := tmp_path / "etrex-3_notes.zip").write_text("mine")
    paths = nights(small(unit_id=3), tmp_path, 5, keep=2)
    assert files(tmp_path) == {*others, note, *paths[-2:]}


def test_a_partial_backup_says_so_and_prunes_nothing(tmp_path):
    paths = nights(small(), tmp_path, 2)
    outcome = back_up(small(silence=30), tmp_path, keep=1)
    assert (outcome.status, list(outcome.archive.gaps)) == ("partial", ["tracks", "almanac"])
    assert "stopped after 4 of 21 records" in outcome.notices[0]
    assert outcome.archive.path.name.endswith(".partial.zip")
    assert files(tmp_path) == {*paths, outcome.archive.path}
    assert not backup.verify(outcome.archive.path).ok


def test_a_partial_backup_does_not_count_as_one_of_those_kept(tmp_path):
    (good,) = nights(unit := small(), tmp_path, 1)
    back_up(small(silence=30), tmp_path)
    nights(unit, tmp_path, 1, keep=2)
    assert good.exists()


def test_a_unit_that_dies_at_any_point_never_looks_complete(tmp_path):
    whole = back_up(small(), path := tmp_path / "unit.zip").archive.path.read_bytes()
    with pytest.raises(garmin.TransferError, match="Nothing was backed up"):
        back_up(small(silence=0), path)
    for silence in range(1, 79, 7):
        outcome = back_up(small(silence=silence), path)
        assert (outcome.status, ".partial" in outcome.archive.path.name) == ("partial", True)
    assert path.read_bytes() == whole


def test_a_kind_that_the_unit_ignores_does_not_cost_the_others(tmp_path):
    unit = small()
    del unit.unit.command_handlers[Command.ROUTES]
    archive = back_up(unit, tmp_path).archive
    assert (list(archive.gaps), archive.counts["tracks"]) == (["routes"], 1)


def test_a_loss_blocks_the_pruning_until_the_unit_is_restored(tmp_path):
    good = nights(small(), folder := tmp_path / "backups", 2)
    unit = Simulator("etrex", empty=True)
    for night in range(5):
        if night > 1:  # Life goes on, and soon the unit holds more records than ever.
            records(unit)["tracks"] = records(small(points=100 * night))["tracks"]
        outcome = back_up(unit, folder, keep=1)
        assert (outcome.status, outcome.pruned) == ("data lost", [])
        assert f"since {good[-1]}" in outcome.notices[0]
    restore(good[-1], unit, save_in=tmp_path)
    outcome = back_up(unit, folder, keep=1)
    assert (outcome.status, files(folder)) == ("saved", {outcome.archive.path})


def test_two_units_without_an_id_do_not_prune_each_other_even_on_one_cable(tmp_path):
    one, other = small("gps75"), small("gps75")
    edit(other, "waypoints", 1, comment="THE OTHER")
    paths = [path for _ in range(2) for unit in (one, other) for path in nights(unit, tmp_path, 1, keep=1)]
    assert files(tmp_path) == set(paths)
    assert "name=..." in back_up(other, tmp_path, keep=1).notices[0]
    named = [nights(unit, tmp_path, 2, keep=1, name=name)[-1] for unit, name in ((one, "Boat"), (other, "Car"))]
    assert files(tmp_path) == {*paths, *named}


def test_a_unit_without_an_id_prunes_what_the_new_archive_holds_too(tmp_path):
    back_up(small("gps75", waypoints=8), tmp_path)
    elsewhere = back_up(small("gps75", waypoints=8), tmp_path, port="second").archive.path
    latest = back_up(small("gps75", waypoints=9), tmp_path, keep=1).archive.path
    assert files(tmp_path) == {elsewhere, latest}


def test_the_only_archive_with_the_map_stays(tmp_path):
    back_up(unit := small("gpsmap196"), tmp_path)
    with_map = back_up(unit, tmp_path, maps=True).archive.path
    assert back_up(unit, tmp_path).unchanged
    latest = nights(unit, tmp_path, 2, keep=1)[-1]
    assert files(tmp_path) == {with_map, latest}


@pytest.mark.parametrize(("options", "status"), [({"empty": True}, "data lost"), ({"unit_id": 7}, "saved")])
def test_a_file_that_is_the_last_good_backup_is_copied_aside(tmp_path, options, status):
    good = back_up(small(), path := tmp_path / "unit.zip").archive.path.read_bytes()
    assert back_up(small(**options), path).status == status
    (aside,) = files(tmp_path) - {path}
    assert aside.read_bytes() == good


@pytest.mark.parametrize(
    ("output", "options", "reason"),
    [
        ("/dev/null/folder", {}, "Cannot make the folder"),
        ("/dev/null/unit.zip", {}, "Cannot make the folder"),
        ("unit.zip", {"keep": 2}, "need a folder"),
        ("folder", {"keep": 0}, "At least one"),
        ("folder", {"name": "?"}, "no letter or digit"),
    ],
)
def test_a_bad_output_fails_before_the_port_is_opened(tmp_path, output, options, reason):
    with pytest.raises(garmin.GarminError, match=reason):
        backup.make(tmp_path / "no-such-port", tmp_path / output, **options)
