from dataclasses import replace
from datetime import date

import pytest

import garmin
from garmin import backup
from garmin.link.ids import Pid
from garmin.model.courses import as_course
from garmin.protocols.records.codec import Record
from garmin.simulator import MODELS, Simulator
from garmin.simulator.profiles import PROFILES
from tests.backup.units import actions, back_up, edit, payloads, records, restore, small, snapshot

ELSEWHERE = garmin.Position(48.0, 9.0)


@pytest.fixture
def saved(tmp_path):
    return lambda unit, **options: back_up(unit, tmp_path / "unit.zip", **options).archive


def put(unit, **data):
    with garmin.connect(unit.port()) as gps:
        assert gps.put(garmin.Collection(**data)).complete


def line(name, size, north=40.0):
    return garmin.Track(name, [[garmin.TrackPoint(garmin.Position(north, step / 1000)) for step in range(size)]])


@pytest.mark.parametrize("model", MODELS)
def test_an_empty_unit_gets_every_writable_record_byte_for_byte_and_once(model, saved, tmp_path):
    unit, empty = small(model), Simulator(model, empty=True)
    for record in records(unit)["waypoints"]:
        record.payload += b"\x01\x02"  # What no conversion would carry over. The routes' copies lack it.
    if "profile" in records(unit):
        edit(unit, "profile", 0, weight=99.0)
    archive = saved(unit)
    result = restore(archive, empty, almanac=True)
    assert (result.report.complete, result.report.verified, result.converted) == (True, True, False)
    for name, binding in unit.unit.codec.bindings.items():
        if binding.writable:
            assert payloads(empty, name) == payloads(unit, name), name
    assert ("discard the times" in str(result.report)) == ("tracks" in archive.info.uploads)
    before, files = snapshot(empty), sorted(tmp_path.iterdir())
    again = restore(archive, empty, almanac=True, overwrite=True)
    assert (again.report.sent, again.saved, snapshot(empty), sorted(tmp_path.iterdir())) == ({}, None, before, files)


def test_the_unit_is_saved_before_anything_is_sent(saved, tmp_path):
    archive, unit = saved(small()), small(waypoints=3)
    before, on_disk = unit.contents(), []

    def watch(label, done, total):
        if label.startswith("sending"):
            on_disk.append(len(list(tmp_path.glob("unit.before-restore_*.zip"))))

    assert garmin.read(restore(archive, unit, progress=watch).saved) == before
    assert set(on_disk) == {1}


def test_a_unit_that_cannot_be_saved_is_not_changed(saved):
    archive, unit = saved(small()), small(waypoints=3, silence=15)
    before = snapshot(unit)
    with pytest.raises(garmin.TransferError, match="Nothing was changed"):
        restore(archive, unit)
    assert snapshot(unit) == before


def test_only_dry_run_and_almanac(saved):
    archive, unit = saved(small()), Simulator("etrex", empty=True)
    trial = restore(archive, unit, dry_run=True)
    assert (trial.report.sent, trial.saved) == ({"waypoints": 8, "routes": 1, "tracks": 1}, None)
    assert not unit.contents()
    restore(archive, unit, "waypoints")
    assert unit.contents().counts() == {"waypoints": 8}
    restore(archive, unit)
    assert not unit.contents().almanac
    assert restore(archive, unit, "almanac").report.sent == {"almanac": 32}
    with pytest.raises(garmin.UnsupportedError, match="no transfer for courses"):
        restore(archive, unit, "courses")


def test_another_waypoint_of_that_name_stays_and_no_route_moves_it(saved):
    archive, unit = saved(small()), Simulator("etrex", empty=True)
    put(unit, waypoints=[garmin.Waypoint("HUT", ELSEWHERE)])
    (own,) = payloads(unit, "waypoints")
    result = restore(archive, unit)
    assert {("kept", "waypoints", "HUT"), ("omitted", "routes", "SUMMIT LOOP")} <= actions(result)
    assert (payloads(unit, "waypoints")[0], len(records(unit)["waypoints"]), records(unit)["routes"]) == (own, 8, [])
    result = restore(archive, unit, overwrite=True)
    assert (actions(result), result.report.complete) == ({("replaced", "waypoints", "HUT")}, True)
    assert sorted(payloads(unit, "waypoints")) == sorted(payloads(small(), "waypoints"))


def test_a_restored_route_does_not_undo_an_edit_of_its_waypoint(saved):
    archive = saved(unit := small())
    edit(unit, "waypoints", 5, comment="BURNT DOWN")
    routes, waypoints = payloads(unit, "routes"), payloads(unit, "waypoints")
    records(unit)["routes"] = []
    assert restore(archive, unit).report.complete
    assert (payloads(unit, "routes"), payloads(unit, "waypoints")) == (routes, waypoints)


def test_another_route_under_that_number_stays(saved):
    archive = saved(unit := small("gps12"))
    original = payloads(unit, "routes")
    edit(unit, "routes", 0, name="MINE")
    assert actions(restore(archive, unit)) == {("kept", "routes", "MINE")}
    assert unit.contents().routes[0].name == "MINE"
    restore(archive, unit, overwrite=True)
    assert payloads(unit, "routes") == original


def test_an_alarm_gets_a_free_index_where_its_own_is_taken(saved):
    archive, unit = saved(small("gps150")), Simulator("gps150", empty=True)
    put(unit, proximity=[garmin.Waypoint("MAST", ELSEWHERE, proximity=500.0)])
    restore(archive, unit)
    assert [(one.value.name, one.joins["index"]) for one in records(unit)["proximity"]] == [("MAST", 1), ("CRAGS", 2)]


def test_categories_go_back_to_their_own_slots(saved):
    archive, unit = saved(small("gpsmap276c")), Simulator("gpsmap276c", empty=True)
    put(unit, categories=["FUEL"])
    assert ("kept", "categories", "FUEL") in actions(restore(archive, unit))
    assert unit.contents().categories[:2] == ["FUEL", "SHELTER"]
    restore(archive, unit, overwrite=True)
    assert unit.contents().categories[:2] == ["WATER", "SHELTER"]


def test_a_saved_track_whose_name_is_taken_gets_another_once(saved):
    put(source := small(), tracks=[line("WALK", 5), line("RIDE", 6, north=42)])
    put(unit := small(), tracks=[line("WALK", 7, north=41)])
    archive = saved(source)
    for _ in range(2):
        assert restore(archive, unit).report.complete
        assert [(one.name, len(one.points)) for one in unit.contents().tracks[1:]] == [
            ("WALK", 7),
            ("WALK 2", 5),
            ("RIDE", 6),
        ]


@pytest.mark.parametrize("model", ["gps75", "etrex"])
def test_a_log_that_has_grown_since_is_not_appended_again(model, saved):
    archive = saved(unit := small(model))
    put(unit, tracks=[line("ACTIVE LOG", 5)])
    assert restore(archive, unit).report.sent == {}


def test_the_lost_start_of_a_log_comes_back_as_a_segment_of_its_own(saved):
    archive = saved(unit := small("gps75"))
    del records(unit)["tracks"][:6]
    for _ in range(2):
        assert restore(archive, unit).report.complete
        assert list(map(len, unit.contents().tracks[0].segments)) == [4, 10, 6]


def test_a_log_is_never_overflowed(saved):
    archive, unit = saved(small("gps75")), Simulator("gps75", empty=True)
    put(unit, tracks=[line("", 760)])
    before = payloads(unit, "tracks")
    assert ("omitted", "tracks", "ACTIVE LOG") in actions(restore(archive, unit, overwrite=True))
    assert payloads(unit, "tracks") == before


@pytest.mark.parametrize(("model", "dies_after"), [("etrex", 4), ("etrex", 33), ("etrex", 42), ("forerunner305", 45)])
def test_a_restore_that_broke_off_is_finished_by_the_next(model, dies_after, saved):
    archive, unit = saved(source := small(model)), Simulator(model, empty=True, silence=dies_after)
    with pytest.raises(garmin.UploadError, match=r"held before is in .*before-restore"):
        restore(archive, unit)
    unit.unit.powered, unit.unit.records_left = True, None
    assert restore(archive, unit).report.complete
    for name in records(unit).keys() & {"waypoints", "routes", "tracks", "course_tracks", "course_points"}:
        assert payloads(unit, name) == payloads(source, name) or (model, name) == ("forerunner305", "tracks")


def test_a_full_unit_is_found_out_by_reading_back(saved):
    unit = Simulator(replace(PROFILES["etrex"], waypoints=7, log_points=15), empty=True)
    result = restore(saved(small()), unit)
    assert {("dropped", "waypoints", "CAMP"), ("dropped", "tracks", "ACTIVE LOG")} <= actions(result)
    assert not result.report.complete


def test_a_noisy_line_gives_the_same_waypoints(saved):
    archive, unit = saved(source := small()), Simulator("etrex", empty=True, faults=0.03, seed=4)
    restore(archive, unit, "waypoints")
    assert payloads(unit, "waypoints") == payloads(source, "waypoints")


def test_courses_are_merged_with_fresh_indexes_only_where_they_collide(saved):
    source, unit = small("forerunner305"), Simulator("forerunner305", empty=True)
    put(source, courses=[as_course(line("Second", 5))])
    put(unit, courses=[as_course(line("Mine", 4, north=41))])
    own = unit.contents().courses
    assert restore(saved(source), unit).report.complete
    assert unit.contents().courses == own + source.contents().courses
    assert [record.joins["index"] for record in records(unit)["courses"]] == [0, 2, 1]
    assert not unit.unit.memory.corrupted


def test_never_two_courses_of_one_name(saved):
    archive = saved(source := small("forerunner305"))
    (course,), unit = source.contents().courses, Simulator("forerunner305", empty=True)
    put(unit, courses=[as_course(line(course.name.upper(), 4))])
    assert ("kept", "courses", course.name.upper()) in actions(restore(archive, unit, "courses"))
    restore(archive, unit, "courses", overwrite=True)
    assert (unit.contents().courses, unit.unit.memory.corrupted) == ([course], False)


def test_courses_stay_within_the_limits(saved):
    archive, unit = saved(small("forerunner305")), Simulator("forerunner305", empty=True)
    put(unit, courses=[as_course(line("Mine", 4))])
    edit(unit, "course_limits", 0, courses=1)
    assert "it would make 2 courses, and the unit holds 1" in str(restore(archive, unit).report)
    assert [course.name for course in unit.contents().courses] == ["Mine"]


def test_workouts_are_merged_and_keep_their_days(saved):
    archive, unit = saved(source := small("forerunner301")), Simulator("forerunner301", empty=True)
    (workout,), day = source.contents().workouts, date(2030, 1, 1)
    put(unit, workouts=[replace(workout, name="Mine"), replace(workout, schedule=[day])])
    for sent in ({"workouts": 1}, {}):
        assert restore(archive, unit, "workouts").report.sent == sent
    assert unit.contents().workouts == [
        replace(workout, name="Mine"),
        replace(workout, schedule=[day, *workout.schedule]),
    ]


def test_the_profile_of_a_unit_in_use_stays(saved):
    archive = saved(unit := small("forerunner305"))
    edit(unit, "profile", 0, weight=99.0)
    assert ("kept", "profile", "") in actions(restore(archive, unit))
    assert unit.contents().profile.weight == 99
    restore(archive, unit, "profile")
    assert unit.contents().profile == archive.read().profile


def test_another_model_gets_converted_data_and_each_loss_is_told(saved):
    archive, unit = saved(small("gpsmap60")), Simulator("gps75", empty=True)
    result = restore(archive, unit)
    assert (result.converted, result.report.verified, bool(result.saved)) == (True, True, True)
    assert ("renamed", "waypoints", "Start") in actions(result)
    assert "altitude left out for 8 waypoints" in str(result.report)
    assert unit.contents().counts() == {"waypoints": 8, "routes": 1, "tracks": 1, "proximity": 1}
    assert restore(archive, unit).report.sent == {}


def test_another_model_with_the_same_types_gets_the_records_only_if_they_fit(saved):
    source, unit = small("gpsmap276c"), Simulator("gpsmap60", empty=True)
    assert not restore(saved(source), unit, "waypoints", "routes").converted
    assert payloads(unit, "waypoints") == payloads(source, "waypoints")
    put(unit, waypoints=[garmin.Waypoint(f"HARBOUR WALL {n}", ELSEWHERE._replace(latitude=n)) for n in (1, 2)])
    assert restore(saved(unit), source).converted
    assert len(source.contents().waypoints) == 10


def test_names_in_another_code_page_go_back_as_they_are_or_are_transliterated(saved):
    source, same, other = small(), Simulator("etrex", empty=True), Simulator("gps75", empty=True)
    record = records(source)["waypoints"][0]
    record.payload = record.payload.replace(b"START", "ДОМ".encode("cp1251"))
    archive = saved(source, link={"encoding": "cp1251"})
    restore(archive, same, "waypoints")
    restore(archive, other, "waypoints")
    assert (payloads(same, "waypoints")[0], other.contents().waypoints[0].name) == (record.payload, "DOM")


def test_a_watch_on_a_serial_cable_is_told_what_needs_usb(saved):
    result = restore(saved(small("forerunner305")), Simulator("forerunner305", empty=True, serial=True))
    assert {("omitted", "workouts", ""), ("omitted", "courses", "")} <= actions(result)
    assert (result.report.sent, "needs USB" in str(result.report)) == ({"waypoints": 8, "routes": 1}, True)


def test_runs_do_not_become_courses_on_another_watch(saved):
    unit = Simulator("forerunner305", empty=True)
    assert restore(saved(Simulator("forerunner301")), unit).report.complete
    assert unit.contents().counts() == {"waypoints": 8, "routes": 1, "workouts": 1, "profile": 1}


def test_records_of_an_unknown_type_go_back_unseen_if_nothing_can_be_lost(saved):
    profile = replace(
        PROFILES["forerunner301"], protocols=PROFILES["forerunner301"].protocols.replace("D1002", "D1099")
    )
    source, unit, other = (Simulator(profile, empty=True) for _ in range(3))
    records(source)["workouts"], records(other)["workouts"] = (
        [Record(Pid.WORKOUT, b"new")],
        [Record(Pid.WORKOUT, b"own")],
    )
    archive = saved(source)
    assert [restore(archive, unit).report.sent for _ in range(2)] == [{"workouts": 1}, {}]
    assert ("omitted", "workouts", "") in actions(restore(archive, other))
    assert (payloads(unit, "workouts"), payloads(other, "workouts")) == ([b"new"], [b"own"])


def test_a_damaged_record_stays_behind_and_is_told(saved):
    source, unit = small(), Simulator("etrex", empty=True)
    records(source)["waypoints"][0].payload = b"cut"
    result = restore(saved(source), unit, "waypoints")
    assert (actions(result), len(unit.contents().waypoints)) == ({("omitted", "waypoints", "")}, 7)


def test_a_partial_backup_gives_what_is_whole(saved):
    unit = Simulator("etrex", empty=True)
    result = restore(saved(small(silence=14)), unit)
    assert (unit.contents().counts(), result.report.complete) == ({"waypoints": 8}, False)


def test_icons_come_back_after_a_reset_and_otherwise_on_request(saved):
    source = small("gpsmap60", usb=True)
    source.graphics.icons[5].rows = source.graphics.icons[0].rows
    archive, reset, in_use = saved(source), Simulator("gpsmap60", usb=True, empty=True), small("gpsmap60", usb=True)
    assert actions(restore(archive, in_use)) == {("kept", "icons", "")}
    assert (restore(archive, reset).icons, restore(archive, in_use, "icons").icons) == ([5], [5])
    assert reset.graphics.icons[5].rows == in_use.graphics.icons[5].rows == source.graphics.icons[0].rows


def test_the_map_goes_only_on_request(saved):
    source, unit = small("gpsmap196"), Simulator("gpsmap196", empty=True)
    with pytest.raises(garmin.DataError, match="holds no map"):
        restore(saved(source), unit, maps=True)
    archive = saved(source, maps=True)
    assert (restore(archive, unit).map, unit.maps.image) == (False, b"")
    result = restore(archive, unit, maps=True)
    assert (result.map, unit.maps.image, backup.open(result.saved).map) == (True, source.maps.image, b"")
    assert not restore(archive, unit, maps=True).map
