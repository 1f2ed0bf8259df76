from dataclasses import replace
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import garmin
from garmin import Collection, Color, LinkClass, Position, Route, RouteLink, Symbol, Track, Waypoint, WaypointClass
from garmin.datatypes import find
from garmin.link.ids import Pid
from garmin.protocols.records.navigation import route_records
from garmin.simulator import Simulator
from tests.units import place, route, spots, track, uploads_heard, variant, waypoints

WAYPOINT_TYPES = [*range(100, 111), 150, 151, 152, 154, 155]


def actions(report):
    return [note.action for note in report.notes]


def names(items):
    return [item.name for item in items]


@pytest.mark.parametrize("kind", WAYPOINT_TYPES)
@pytest.mark.parametrize("routes", ["A200 D200", "A200 D201", "A201 D202"])
def test_waypoints_and_routes_of_every_type(kind, routes):
    protocols = f"L001 A010 A100 D{kind} {routes} D{kind} D210"
    data = Collection(waypoints(3), [route("OUT", 4), route("BACK", 2, "B")])
    with garmin.connect(variant("etrex", protocols, {"empty": True}).port()) as gps:
        assert gps.put(data).complete
        held = gps.get()
        assert not gps.put(data).sent
    assert (names(held.waypoints[:3]), spots(held.waypoints[:3])) == (names(data.waypoints), spots(data.waypoints))
    assert [spots(one.points) for one in held.routes] == [spots(one.points) for one in data.routes]
    assert names(held.routes) == (["", ""] if "D200" in routes else ["OUT", "BACK"])


@pytest.mark.parametrize("kind", [400, 403, 450, *(kind for kind in WAYPOINT_TYPES if find(kind).holds("proximity"))])
def test_proximity_of_every_type(kind):
    alarms = [replace(point, proximity=100.0) for point in waypoints(2)]
    with garmin.connect(variant("etrex", f"L001 A010 A400 D{kind}", {"empty": True}).port()) as gps:
        assert gps.put_proximity(alarms).notes == []
        assert [(one.name, one.proximity) for one in gps.get_proximity()] == [("W0", 100), ("W1", 100)]


@pytest.mark.parametrize("types", ["A300 D300", "A301 D310 D301", "A301 D312 D302", "A301 D310 D302"])
def test_tracks_of_every_type(connect, types):
    hike = Track("HIKE", [*track("", 3).segments, *track("", 4, start=9).segments])
    gps = connect(variant("etrex", f"L001 A010 {types}", {"empty": True}))
    assert gps.put_tracks([hike]).complete
    assert [list(map(spots, one.segments)) for one in gps.get_tracks()] == [list(map(spots, hike.segments))]
    assert not gps.put_tracks([hike]).sent


@pytest.mark.parametrize(
    ("model", "ids"), [("gps12", [29, 30, 30, 30]), ("etrex", [29, 30, 98, 30, 98, 30]), ("gps150", [37, 39, 39, 39])]
)
def test_the_packets_of_a_route(connect, model, ids):
    unit = Simulator(model, empty=True)
    connect(unit).put_routes([route("A", 3)], verify=False)
    count, *records, end = list(unit.unit.heard)[-len(ids) - 2 :]
    assert (count.payload[0], [record.id for record in records]) == (len(ids), ids)
    assert end == (12, b"\x08\0" if model == "gps150" else b"\4\0")


def test_names_collide_after_cutting(connect):
    given = ["HARBOUR1", "HARBOUR2", "HARBO2", "", "", "Zürich"]
    points = [Waypoint(name, place(number)) for number, name in enumerate(given)]
    gps = connect(Simulator("gps12", empty=True))
    report = gps.put_routes([Route("Tour", [*points, points[0]])])
    assert names(gps.get_routes()[0].points) == ["HARBOU", "HARBO3", "HARBO2", "WPT", "WPT2", "ZURICH", "HARBOU"]
    assert 'renamed: waypoint "HARBOUR2": now "HARBO3" (HARBOU is taken)' in str(report)
    assert repr(report).startswith(f"<Report with {len(report.notes)} notes: Sent 1 route.")


def test_another_waypoint_of_the_same_name(connect):
    unit = Simulator("etrex", points=0)
    gps, before, other = connect(unit), unit.contents(), Waypoint("Summit", place(1))
    assert actions(gps.put_waypoints([other])) == ["renamed"]
    assert gps.get_waypoints()[:-1] == before.waypoints
    assert gps.put_waypoints([other]).unchanged == {"waypoints": 1}
    assert "replaced" in actions(gps.put_waypoints([replace(other, position=place(2))], overwrite=True))
    assert {point.name: spots([point]) for point in gps.get_waypoints()}["SUMMIT"] == spots(waypoints(3))[2:]


def test_other_details_at_the_same_place(connect):
    gps = connect(Simulator("etrex", points=0))
    own = gps.get_waypoints()[0]
    edited = replace(own, comment="NEW")
    assert actions(gps.put_waypoints([edited])) == ["kept"]
    assert gps.get_waypoints()[0] == own
    assert actions(gps.put_waypoints([edited], overwrite=True)) == ["replaced"]
    assert gps.get_waypoints()[0] == edited


@pytest.mark.parametrize("model", ["gps12", "etrex", "gpsmap60"])
def test_route_points_harm_no_waypoint(connect, model):
    gps = connect(Simulator(model, points=0))
    before = gps.get_waypoints()
    bare, elsewhere = Waypoint(before[0].name, before[0].position), Waypoint(before[1].name, place(0))
    gps.put_routes([Route("NEW", [bare, elsewhere])])
    assert gps.get_waypoints()[: len(before)] == before


@pytest.mark.parametrize("model", ["gps75", "gps12", "etrex"])
def test_another_route_of_the_same_name_or_number(connect, model):
    gps = connect(Simulator(model, points=0))
    (own,) = gps.get_routes()
    other = replace(route(own.name, 3), number=own.number)
    gps.put_routes([other])
    first, second = gps.get_routes()
    assert first == own
    assert (second.name, second.number) != (own.name, own.number)
    assert not gps.put_routes([other]).sent
    assert "replaced" in actions(gps.put_routes([replace(other, points=waypoints(2))], overwrite=True))
    assert [len(one.points) for one in gps.get_routes()] == [2, 3]


def test_route_numbers_run_out(connect):
    report = connect(Simulator("gps12", empty=True)).put_routes([route(f"R{number}", 2) for number in range(20)])
    assert (report.sent, actions(report), report.complete) == ({"routes": 19}, ["omitted", "converted"], False)


def test_database_points_and_links_go_back_unchanged(connect):
    link = RouteLink(link_class=LinkClass.LINE, subclass=bytes(range(18)), name="A7")
    town = Waypoint("TOWN", place(0), waypoint_class=WaypointClass.MAP_POINT, subclass=bytes(range(1, 19)), link=link)
    gps = connect(Simulator("gpsmap60", empty=True))
    assert gps.put_routes([Route("A", [town, *waypoints(2)[1:]])]).notes == []
    stored = gps.get_routes()[0].points[0]
    assert (stored.waypoint_class, stored.subclass, stored.link) == (town.waypoint_class, town.subclass, link)


def test_symbols_and_colours_are_mapped_and_told(connect):
    point = Waypoint("A", place(0), symbol=Symbol.FLAG_BLUE, color=Color.DARK_BLUE, altitude=5.0)
    gps = connect(variant("gps12", "L001 A010 A100 D107", {"empty": True}))
    report = gps.put_waypoints([point])
    (stored,) = gps.get_waypoints()
    assert (stored.symbol, stored.color) == (Symbol.FLAG, Color.BLUE)
    assert {note.detail.split()[0] for note in report.notes} == {"symbol", "color", "altitude"}


def test_a_code_page_in_both_directions(connect):
    unit = Simulator("gpsmap60", empty=True)
    gps = connect(unit, encoding="cp1251")
    station = Waypoint("Автово", place(0), comment="Выход")
    assert gps.put(Collection([station], [Route("Метро", [station])])).notes == []
    (held,) = gps.get_routes()
    assert (held.name, held.points[0].name, held.points[0].comment) == ("Метро", "Автово", "Выход")
    assert "Автово".encode("cp1251") in unit.unit.memory.records["waypoints"][0].payload


def test_the_longest_texts_fit_a_serial_packet(connect):
    long = dict.fromkeys(["comment", "facility", "city", "address", "cross_road"], "x" * 99)
    assert connect(Simulator("gpsmap276c", empty=True)).put_waypoints([Waypoint("x" * 99, place(0), **long)]).complete


def test_long_routes(connect):
    long = Route("LONG", [replace(point, name="KEEP" * (number == 33)) for number, point in enumerate(waypoints(70))])
    gps = connect(Simulator("gps12", empty=True))
    assert "thinned" in actions(gps.put_routes([long]))
    assert "split" in actions(gps.put_routes([long], split=True))
    thinned, *parts = gps.get_routes()
    assert (len(thinned.points), "KEEP" in names(thinned.points)) == (30, True)
    assert spots(thinned.points)[::29] == spots(long.points)[::69]
    assert [(part.name, len(part.points)) for part in parts] == [("LONG 1", 30), ("LONG 2", 30), ("LONG 3", 12)]
    assert not gps.put_routes([long], split=True).sent


@pytest.mark.parametrize(("options", "sizes"), [({}, [500]), ({"max_points": 40}, [40]), ({"split": True}, [500, 101])])
def test_long_tracks(options, sizes):
    with garmin.connect(Simulator("gpsmap60", empty=True).port()) as gps:
        assert gps.put_tracks([track("Long", 600)], **options).complete
        assert not gps.put_tracks([track("Long", 600)], **options).sent
        assert [len(one.points) for one in gps.get_tracks()] == sizes


def test_the_log_is_never_overflowed():
    unit = Simulator("gps75", points=700)
    (own,) = unit.contents().tracks
    with garmin.connect(unit.port()) as gps:
        assert "to 68, the room in the log" in str(gps.put_tracks([track("", 100)]))
        assert not gps.put_tracks([track("", 100)]).sent
        assert actions(gps.put_tracks([track("", 5, start=500)])) == ["omitted"]
        assert gps.get_tracks()[0].points[:700] == own.points
        assert "gave up 5 old points" in str(gps.put_tracks([track("", 5, start=500)], overwrite=True))


def test_what_a_full_unit_drops_is_reported(connect):
    gps = connect(variant("etrex", options={"empty": True}, waypoints=5, saved_tracks=1, saved_track_points=10))
    report = gps.put(Collection(waypoints(7), [Route("R", waypoints(7)[5:])], [track("A", 12), track("B", 3)]))
    assert [note.name for note in report.notes if note.action == "dropped"] == ["W5", "W6", "R", "A", "B"]
    assert not report.complete
    assert gps.put_waypoints(waypoints(9), verify=False).complete


def test_what_a_unit_changes_is_reported(connect):
    gps = connect(variant("etrex", options={"empty": True}, comment_length=4))
    assert "the unit changed its comment" in str(gps.put_waypoints([Waypoint("A", place(0), comment="TOO LONG")]))


def test_a_dry_run_tells_the_same_and_sends_nothing(connect):
    unit, data = (
        Simulator("gps12", points=10),
        Collection([Waypoint("Summit", place(0))], [route("R", 40)], [track("T", 9)]),
    )
    gps = connect(unit)
    rehearsal = gps.put(data, dry_run=True)
    assert not uploads_heard(unit)
    report = gps.put(data)
    assert (rehearsal.notes, rehearsal.sent) == (report.notes, report.sent)


@pytest.mark.parametrize(
    ("bad", "text"),
    [
        (Waypoint("BAD", Position(95, 0)), "latitude 95"),
        (Waypoint("BAD", Position(0, float("nan"))), "longitude nan"),
        (Waypoint("BAD", place(0), time=datetime.fromisoformat("2020-01-01")), "no time zone"),
    ],
)
def test_bad_input_sends_nothing(connect, bad, text):
    unit = Simulator("etrex", empty=True)
    with pytest.raises(garmin.DataError, match=text):
        connect(unit).put(Collection(waypoints(3), [Route("R", [bad])]))
    assert not unit.unit.heard


def test_a_kind_that_the_unit_lacks(connect):
    gps = connect(Simulator("gps150", empty=True))
    workouts = [garmin.Workout("W", [garmin.WorkoutStep()])]
    report = gps.put(Collection(waypoints(1), workouts=workouts))
    assert (report.sent, actions(report)) == ({"waypoints": 1}, ["omitted"])
    with pytest.raises(garmin.UnsupportedError, match="no transfer for workouts"):
        gps.put(Collection(workouts=workouts))


points = st.builds(
    Waypoint,
    st.sampled_from(["", "A", "a", "A2", "Summit", "SUMMI2", "Harbour east", "Harbour west"]),
    st.integers(0, 3).map(place),
    comment=st.sampled_from(["", "X", "Y"]),
    proximity=st.sampled_from([None, None, 50.0]),
)
routes = st.builds(
    Route,
    st.sampled_from(["", "R", "Summit loop"]),
    st.lists(points, min_size=1, max_size=4),
    number=st.sampled_from([None, 1, 2]),
)


@pytest.mark.parametrize("model", ["gps75", "gps12", "gpsmap60"])
@given(st.lists(points, max_size=8), st.lists(routes, max_size=3))
def test_no_upload_harms_loses_or_repeats(model, given_points, given_routes):
    unit, data = Simulator(model, points=0), Collection(given_points, given_routes)
    before = unit.contents()
    with garmin.connect(unit.port()) as gps:
        assert gps.put(data).complete
        after = unit.contents()
        assert not gps.put(data).sent
    for kind in ("waypoints", "routes", "proximity"):
        assert after.items(kind)[: len(before.items(kind))] == before.items(kind)
    assert set(spots(given_points)) <= set(spots(after.waypoints))
    assert [spots(one.points) for one in after.routes[1:]] == [spots(one.points) for one in given_routes]
    stored = {point.name: point.position for point in after.waypoints}
    own = [point for one in after.routes for point in one.points if point.waypoint_class == WaypointClass.USER]
    assert all(stored[point.name] == point.position for point in own)


@pytest.mark.parametrize("as_route", [False, True])
def test_a_waypoint_lost_to_a_cut_name_is_put_back(connect, as_route):
    unit = variant("gpsmap196", options={"points": 0}, name_length=6)
    before, hut = unit.contents().waypoints, Waypoint("SUMMITHUT", place(0))
    report = connect(unit).put(Collection([hut], [Route("R", [hut])] if as_route else []))
    assert unit.contents().waypoints == before
    assert (report.complete, "it was put back" in str(report)) == (False, True)


def test_a_track_with_a_new_detour_is_another_track(connect):
    (line,), (detour,) = track("", 10).segments, track("", 40, start=500).segments
    gps = connect(Simulator("gps12", empty=True))
    gps.put_tracks([Track("", [line])])
    assert gps.put_tracks([Track("", [line[:5] + detour + line[5:]])]).sent == {"tracks": 1}


def test_a_line_that_the_unit_cut_short_does_not_pile_up(connect):
    gps = connect(variant("etrex", options={"empty": True}, route_points=5, saved_track_points=5))
    data = Collection(routes=[route("R", 9)], tracks=[track("T", 9)])
    assert actions(gps.put(data)) == ["dropped", "dropped"]
    assert actions(gps.put(data)) == ["omitted", "omitted"]
    assert names(gps.get_routes() + gps.get_tracks()) == ["R", "T"]


def test_a_log_goes_on_where_an_upload_broke_off(connect):
    gps = connect(Simulator("gps12", empty=True))
    gps.put_tracks([track("", 6)])
    assert gps.put_tracks([track("", 20)]).complete
    assert [len(segment) for segment in gps.get_tracks()[0].segments] == [6, 15]
    assert not gps.put_tracks([track("", 20)]).sent


def test_a_units_own_data_adds_nothing_even_with_names_alike(connect):
    unit = Simulator("gpsmap60", empty=True)
    codec, records = unit.unit.codec, unit.unit.memory.records
    streets = [Waypoint("Main St", place(number), waypoint_class=WaypointClass.MAP_LINE) for number in (0, 1)]
    records["waypoints"] = [
        codec.write(Pid.WAYPOINT, Waypoint(name, place(n))) for n, name in enumerate(["Camp", "CAMP"])
    ]
    records["routes"] = route_records(Route("Tour", streets), codec)
    report = connect(unit).put(unit.contents())
    assert (report.sent, report.notes) == ({}, [])


def test_overwrite_brings_a_route_points_new_details(connect):
    gps = connect(Simulator("etrex", empty=True))
    old = Waypoint("A", place(0), comment="OLD", altitude=5.0)
    gps.put(Collection([old], [Route("R", [old])]))
    edited = [Route("R", [Waypoint("A", place(0), comment="NEW")])]
    assert gps.put_routes(edited, overwrite=True).complete
    assert [(point.comment, point.altitude) for point in gps.get_waypoints()] == [("NEW", 5)]
    assert not gps.put_routes(edited, overwrite=True).sent


def test_a_dropped_route_hides_no_note_on_a_waypoint_of_its_name(connect):
    gps = connect(variant("etrex", options={"empty": True, "map_points": False}, waypoints=3))
    gps.put_waypoints([Waypoint("A", place(20))])
    report = gps.put(Collection([Waypoint("A", place(21))], [route("A", 6)]), overwrite=True)
    notes = {(note.kind, note.action) for note in report.notes if note.name == "A"}
    assert notes == {("waypoints", "replaced"), ("routes", "dropped")}


def test_a_split_track_without_a_name_is_one_item_in_the_report(connect):
    report = connect(Simulator("etrex", empty=True)).put_tracks([track("", 9)], split=True, max_points=5, dry_run=True)
    assert 'split: track "(no name)": 9 points into 2 tracks' in str(report)
