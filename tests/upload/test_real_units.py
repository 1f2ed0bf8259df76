"""Units that round positions, cut names and have rules of their own."""

import json
from dataclasses import replace

import pytest

import garmin
from garmin import Collection, Position, Route, Track, TrackPoint, Waypoint, WaypointClass, backup
from garmin.link.ids import Pid
from garmin.simulator import Simulator
from tests.backup.units import back_up, edit, restore, small
from tests.units import place, route, track, variant, waypoints

GRIDS = [{}, {"truncates": True}, {"merges_points": True}, {"truncates": True, "merges_points": True}]


def put(unit, data, *only, **options):
    with garmin.connect(unit.port()) as gps:
        return gps.put(data, *only, **options)


def verify(archive, unit):
    with garmin.connect(unit.port()) as gps:
        return backup.verify(archive, gps)


def stroll(name, count=40):
    """South and west of zero, in steps of which several fall on one spot of a Geko's grid."""
    points = [TrackPoint(Position(-33.9 + step * 7e-6, -70.6 + (step % 9) * 6e-6)) for step in range(count)]
    return Track(name, [points[: count // 2], points[count // 2 :]])


@pytest.mark.parametrize("quirks", GRIDS)
@pytest.mark.parametrize(("model", "name"), [("geko201", "WALK"), ("geko201", "ACTIVE LOG"), ("gps45", "")])
@pytest.mark.parametrize("limit", [None, 15])
def test_a_rounded_track_is_stored_and_goes_once(model, name, quirks, limit):
    unit, data = Simulator(model, points=10, **quirks), Collection(tracks=[stroll(name)])
    assert put(unit, data, max_points=limit, read_back=True).complete
    held = unit.contents()
    assert held.tracks[-1].points[-1].position.distance_to(data.tracks[0].points[-1].position) > 0.05
    again = put(unit, data, max_points=limit)
    assert (again.sent, again.complete, unit.contents()) == ({}, True, held)


def test_a_rounded_log_goes_on_at_the_very_point_where_it_broke_off():
    unit, (points, _) = Simulator("geko201", empty=True), stroll("", 60).segments
    for size in (11, 30):
        assert put(unit, Collection(tracks=[Track("ACTIVE LOG", [points[:size]])])).complete
    assert [len(segment) for segment in unit.contents().tracks[0].segments] == [11, 20]


def test_a_track_a_few_metres_away_is_another():
    unit, walk = Simulator("geko201", empty=True), stroll("WALK")
    moved = [replace(one, position=one.position._replace(latitude=one.position.latitude + 5e-5)) for one in walk.points]
    put(unit, Collection(tracks=[walk]))
    assert put(unit, Collection(tracks=[Track("WALK", [moved])])).sent == {"tracks": 1}


def test_what_a_rounding_unit_drops_is_still_told():
    unit = variant("geko201", options={"empty": True}, saved_track_points=10)
    data = Collection(tracks=[track("T", 30)])
    assert "lacks 20 of its 30 points" in str(put(unit, data))
    assert [note.action for note in put(unit, data).notes] == ["omitted"]


@pytest.mark.parametrize("quirks", [*GRIDS, {"track_name_length": 8}])
def test_restore_verify_and_diff_allow_for_the_unit(tmp_path, quirks):
    put(source := small(), Collection(tracks=[stroll("LONG STROLL"), stroll("ACTIVE LOG")]))
    archive, unit = back_up(source, tmp_path / "old.zip").archive, Simulator("geko201", empty=True, **quirks)
    assert restore(archive, unit).report.complete
    assert restore(archive, unit).report.sent == {}
    assert verify(archive, unit).changes == []
    now = back_up(unit, tmp_path / "new.zip").archive
    given = Collection(tracks=[stroll("LONG STROLL")])
    assert [change.name for change in backup.diff(given, now, "tracks")] == ["ACTIVE LOG"]
    given.tracks[0].points[5].position = Position(-33.8, -70.6)
    assert len(backup.diff(given, now, "tracks")) > 1


def test_a_track_that_was_renamed_and_rounded_is_the_same_track(tmp_path):
    put(unit := Simulator("geko201", empty=True), given := Collection(tracks=[stroll("Walk")]))
    changes = backup.diff(given, back_up(unit, tmp_path).archive, "tracks")
    assert [change.detail for change in changes] == ['name "Walk" -> "WALK"']


@pytest.mark.parametrize("model", ["gps12", "gps150", "gpsmap60"])
def test_points_on_the_map_go_on_to_another_model(model):
    put(source := Simulator("etrex", empty=True), Collection(routes=[route("R", 3)]))
    unit = Simulator(model, empty=True)
    assert put(unit, source.contents()).complete
    assert put(unit, source.contents()).sent == {}
    assert len(unit.contents().waypoints) == (0 if model == "gpsmap60" else 3)


def test_a_name_that_its_owner_shortened_is_a_difference(tmp_path):
    put(unit := small("gpsmap60"), Collection([Waypoint("Harbour wall", place(0))]))
    archive = back_up(unit, tmp_path).archive
    edit(unit, "waypoints", -1, name="Harbour")
    assert [change.action for change in verify(archive, unit).changes] == ["changed"]


def test_names_cut_shorter_than_our_table_says():
    unit = Simulator("gpsmap196", empty=True, name_length=7, track_name_length=7)
    hut = Waypoint("OLD REFUGE", place(0))
    data = Collection([hut], [Route("R", [hut, *waypoints(3)[1:]])], [track("RIDGE WALK", 5)])
    report = put(unit, data)
    assert (report.complete, 'the unit cut its name to "RIDGE W"' in str(report)) == (True, True)
    assert put(unit, data).sent == {}


@pytest.mark.parametrize("model", ["gps75", "gps150", "geko201", "forerunner305"])
def test_conversions_are_no_differences(tmp_path, model):
    archive, unit = back_up(small("gpsmap60"), tmp_path).archive, Simulator(model, empty=True)
    restore(archive, unit)
    assert verify(archive, unit).changes == []
    edit(unit, "waypoints", 1, position=place(0))
    assert [change.action for change in verify(archive, unit).changes] == ["moved"]


@pytest.mark.parametrize("model", ["etrex", "gpsmap196", "gpsmap60"])
def test_route_points_take_no_waypoint_slot(model):
    unit = Simulator(model, empty=True)
    assert put(unit, Collection(waypoints(1, "R"), [route("R", 4)])).notes == []
    held = unit.contents()
    assert [point.name for point in held.waypoints] == ["R0"]
    kinds = [(point.waypoint_class, point.subclass) for point in held.routes[0].points]
    assert kinds == [(WaypointClass.USER, None), *[(WaypointClass.MAP_POINT, None)] * 3]


def test_a_unit_that_makes_waypoints_of_all_route_points():
    unit, data = Simulator("etrex", empty=True, map_points=False), Collection(routes=[route("R", 20)])
    assert put(unit, data).complete
    assert (put(unit, data).sent, len(unit.contents().waypoints)) == ({}, 20)
    full = variant("etrex", options={"empty": True, "map_points": False}, waypoints=15)
    assert "lacks 5 of its 20" in str(put(full, data))


@pytest.mark.parametrize(("class_rules", "city"), [(True, ""), (False, "BERN")])
def test_the_simulated_class_rules(class_rules, city):
    unit = Simulator("etrex", empty=True, class_rules=class_rules)
    unit.unit.memory.store("waypoints", [unit.unit.codec.write(Pid.WAYPOINT, Waypoint("A", place(0), city="BERN"))])
    assert unit.contents().waypoints[0].city == city


def test_the_slots_that_route_points_take_are_told():
    assert "takes 3 waypoint slots" in str(put(Simulator("gps12"), Collection(waypoints(1, "R"), [route("R", 4)])))


def test_overwrite_spares_what_matches_only_after_cutting():
    unit = Simulator("etrex", empty=True)
    for number, name in enumerate(["first", "second"]):
        far = Route(f"A very long name, {name}", waypoints(2 + number))
        caches = [Waypoint(f"GC3K7Q{name[0]}", place(50 + number)), Waypoint(f"GC9999{name[0]}", place(60))]
        assert "replaced" not in str(put(unit, Collection(caches, [far]), overwrite=True, verify=False))
    held = unit.contents()
    assert [point.comment for point in held.waypoints] == ["GC3K7QF", "GC9999F", "GC3K7QS", "GC9999S"]
    assert len(held.routes) == 2


@pytest.mark.parametrize(
    ("comment", "stored"), [("", "HARBOUR WALL"), ("Dry", "HARBOUR WALL DRY"), ("Wet at noon", "WET AT NOON")]
)
def test_a_cut_name_goes_into_the_comment_where_there_is_room(comment, stored):
    put(unit := Simulator("gps12", empty=True), Collection([Waypoint("Harbour wall", place(0), comment=comment)]))
    assert unit.contents().waypoints[0].comment == stored


@pytest.mark.parametrize(
    ("model", "kind", "only", "sent"),
    [
        ("gps150", "tracks", (), "routes"),
        ("gps150", "courses", (), "routes"),
        ("etrex", "tracks", ("routes",), "routes"),
        ("etrex", "routes", ("tracks",), "tracks"),
        ("forerunner301", "tracks", (), "routes"),
        ("forerunner305", "routes", ("courses",), "courses"),
    ],
)
def test_a_line_goes_as_what_is_called_for(model, kind, only, sent):
    lines = {"tracks": track("L", 40), "routes": route("L", 4), "courses": garmin.Course("L", track("", 4))}
    unit, data = Simulator(model, empty=True), Collection(**{kind: [lines[kind]]})
    assert put(unit, data, *only).sent == {sent: 1}
    assert put(unit, data, *only).unchanged == {sent: 1}


def test_nothing_sent_is_no_success():
    assert not put(Simulator("etrex"), Collection(tracks=[track("T", 3)]), "waypoints").complete
    assert not put(Simulator("etrex"), Collection(routes=[Route("EMPTY")])).complete


@pytest.mark.parametrize(("model", "split"), [("gps12", False), ("gps12", True), ("etrex", True), ("gpsmap60", False)])
@pytest.mark.parametrize("name", ["", "A turn with far too long a name, number {}"])
def test_the_report_folds_repeats(cli, model, split, name):
    details = {
        "altitude": 5.0,
        "symbol": garmin.Symbol.SUMMIT,
        "comment": "A turn",
        "description": "Left",
        "depth": 1.0,
    }
    points = [Waypoint(name.format(number), place(number), **details) for number in range(300)]
    garmin.write(Collection(routes=[Route("", points)]), "in.gpx")
    words = ["put", "in.gpx", "-p", f"sim://{model}?empty", "--dry-run", *(["--split"] if split else [])]
    folded, whole = (cli(*words, *more).output.splitlines() for more in ([], ["-v"]))
    notes = json.loads(cli(*words, "--json").stdout)["notes"]
    assert len(folded) < 10
    assert all(any(line.endswith(note["detail"]) for line in whole) for note in notes)
    if name:  # Each name that is cut has a note of its own. Points without one share a note.
        assert len(notes) > 10
    assert folded[0].startswith("split" if split else "thinned")


def test_counts_spare_reading_back():
    reports = [put(Simulator("etrex"), Collection(routes=[route("R", 20)]), read_back=flag) for flag in (False, True)]
    assert [(report.verified, report.by_count) for report in reports] == [(True, True), (True, False)]


@pytest.mark.parametrize(
    ("unit", "data", "told"),
    [
        (lambda: variant("etrex", route_points=10), Collection(routes=[route("R", 20)]), "lacks 10 of its 20"),
        (lambda: variant("etrex", waypoints=20), Collection(waypoints(13)), "did not store it"),
        (lambda: variant("gps12", waypoints=20), Collection(routes=[route("R", 20)]), "lacks 8 of its 20"),
        (lambda: variant("etrex", log_points=425), Collection(tracks=[track("ACTIVE LOG", 20)]), "gave up 15 old"),
        (
            lambda: variant("etrex", options={"logging": 1}, saved_track_points=19),
            Collection(tracks=[track("T", 20)]),
            "lacks 1 of its 20",
        ),
        (
            lambda: variant("etrex", comment_length=20),
            Collection([*waypoints(20), Waypoint("A", place(99), comment="X" * 21)]),
            "changed its comment",
        ),
    ],
)
def test_doubt_is_settled_by_reading_back(unit, data, told):
    report = put(unit(), data)
    assert (report.by_count, told in str(report)) == (False, True)


def test_a_long_name_of_a_map_point_does_not_vouch_for_a_waypoints():
    unit = Simulator("gpsmap196", empty=True, name_length=7)
    put(unit, Collection(routes=[route("R", 3, "JUNCTION ")]))
    assert "the unit cut its name" in str(put(unit, Collection([*waypoints(20), Waypoint("OLD REFUGE", place(99))])))


@pytest.mark.parametrize(
    ("model", "name", "is_read"), [("etrex", "R", False), ("etrex", "A name that is cut", True), ("gps12", "R", True)]
)
def test_the_unit_is_not_read_where_nothing_depends_on_it(model, name, is_read):
    unit, asked = Simulator(model), []
    data = Collection(routes=[route(name, 3)])
    put(unit, data, overwrite=True, verify=False, progress=lambda label, *_: asked.append(label))
    assert ("waypoints" in asked, len(unit.contents().routes)) == (is_read, 2)
