import json
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import polyline
import pytest
from hypothesis import given
from hypothesis import strategies as st

import garmin
from garmin import Collection, DataError, FormatError, Position, Route, Track, Waypoint
from tests.formats.training_data import grid_positions, parsed, point, through, written


def place(north):
    return {"lat": north, "lng": 10.5}


def step(north, mode="WALKING", **members):
    return {"travel_mode": mode, "start_location": place(north), **members}


def trip():
    meta = {"title": "To work", "start_location": "Home", "end_location": "Work", "resource": "photo"}
    meta |= {"start_latitude": 59.0, "start_longitude": 10.5, "end_latitude": 59.3, "end_longitude": 10.5}
    walk = [
        step(59.0, customTextInstructions="Go <left>\nhere", customAudioPath="a.mp3", customFilePath="a.jpg"),
        step(59.1, html_instructions="Turn <b>right</b> &amp; stop<div>It is red</div>", maneuver="turn"),
    ]
    bus = {"start_address": "Stop", "start_location": place(59.2), "end_address": "Work", "end_location": place(59.3)}
    legs = [{"steps": walk, "end_location": place(59.2)}, {}, bus | {"polyline": {"points": "_p~iF~ps|U"}}]
    return {"meta": meta, "routes": [{"legs": legs, "x": None}, {"legs": [{"steps": [step(59, "TRANSIT")]}]}], "v": [1]}


def saved(collection):
    return json.loads(written(collection, "poseidon"))


def test_the_sample(shared, caplog):
    path = shared / "samples/poseidon/example-repaired.json"
    (route,) = (held := garmin.read(path)).routes
    assert (route.name, route.points[0].name) == ("Test route", "Karde")
    assert route.points[0].position == pytest.approx((59.9438667, 10.7163861))
    assert [len(point.path) for point in route.points] == [0, 8, 11, 9, 1]
    assert route.points[1].path[0] == (59.94311, 10.71598)

    def with_numbers(members):
        return {key: float(value) if key in ("lat", "lng", "value") else value for key, value in members.items()}

    assert saved(held) == json.loads(path.read_text(), object_hook=with_numbers)
    assert not caplog.messages


def test_steps_and_the_ends_of_legs_become_points():
    first, second = parsed(json.dumps(trip())).routes
    assert [point.name for point in first.points] == ["Go <left> here", "Turn right & stop It is red", "Stop", "Work"]
    assert first.points[2].path == ((38.5, -120.2),)
    assert (second.name, second.points[0].name) == ("To work (2)", "Step 1")


def test_nothing_is_lost_even_by_way_of_our_json(caplog):
    assert saved(parsed(written(parsed(json.dumps(trip())), "json"))) == trip()
    assert not caplog.messages


def test_edits_win_and_the_media_stay():
    held = parsed(json.dumps(trip()))
    route = held.routes[0]
    route.name, route.points = (
        "Short",
        [replace(route.points[0], position=Position(58, 10), name="Out"), route.points[1]],
    )
    document = saved(held)
    first, second = document["routes"][0]["legs"][0]["steps"]
    assert (first["start_location"]["lat"], first["customTextInstructions"], first["customAudioPath"]) == (
        58,
        "Out",
        "a.mp3",
    )
    assert second == trip()["routes"][0]["legs"][0]["steps"][1]
    meta = document["meta"]
    assert (meta["title"], meta["start_latitude"], meta["end_latitude"], meta["resource"]) == (
        "Short",
        58,
        59.1,
        "photo",
    )


names = st.text(min_size=1).map(lambda text: " ".join(text.split())).filter(bool)
stops = st.builds(Waypoint, names, grid_positions(10**7))


@given(st.lists(st.builds(Route, names, st.lists(stops, min_size=1, max_size=4)), min_size=1, max_size=3))
def test_round_trip(routes):
    back = through("poseidon", routes=routes).routes
    assert [Route(route.name, [replace(point, extras=None) for point in route.points]) for route in back] == routes


def test_a_track_is_the_path_between_two_steps():
    track = Track("Walk", [[point(second) for second in (0, 50, 100)]])
    start, end = through("poseidon", tracks=[track]).routes[0].points
    assert [bend.latitude for bend in start.path] == pytest.approx(
        [p.position.latitude for p in track.points], abs=1e-5
    )
    assert end.position == track.points[-1].position


def test_close_steps_get_a_warning_both_ways(caplog):
    through("poseidon", routes=[Route("R", [Waypoint("s", Position(north, 0)) for north in (1, 1.1, 1.1004)])])
    assert caplog.text.count("1 step under 50 m from the one before (the first is step 3, at 44 m)") == 2


def test_all_missing_fields_are_named():
    document = trip()
    del document["meta"]["title"], document["routes"][0]["legs"][0]["steps"][1]["travel_mode"]
    document["routes"][1]["legs"] = []
    message = r"meta.title, routes\[0\].legs\[0\].steps\[1\].travel_mode and routes\[1\].legs\.$"
    with pytest.raises(FormatError, match=message):
        parsed(json.dumps(document))


@pytest.mark.parametrize(
    ("old", "new", "message", "status", "points"),
    [
        ('"lat": 59.1', '"lat": "north"', "steps[1].start_location.lat: skipped a step: 'north'", 3, 3),
        ('"start_location": {"lat": 59.1, "lng": 10.5}', '"x": 1', "steps[1].start_location.lat: skipped a step", 3, 3),
        ('"end_latitude": 59.3', '"end_latitude": ""', "meta.end_latitude: skipped a route point", 3, 4),
        ('"lat": 59.1', '"lat": "59,1"', "as a decimal point", 0, 4),
        ("ps|U", "ps|", "is not an encoded polyline, so it is left out", 0, 4),
        ('"a.mp3"', "7", "customAudioPath: ", 0, 4),
        ('"maneuver": "turn"', '"distance": {"text": "far"}', "distance.value: it is missing, so it is left", 0, 4),
    ],
)
def test_one_bad_spot_does_not_cost_the_file(cli, old, new, message, status, points):
    Path("in.json").write_text(json.dumps(trip()).replace(old, new))
    result = cli("convert", "in.json", "--to", "poseidon", "-o", "out.json")
    assert result.exit_code == status
    assert message in result.stderr
    assert len(garmin.read("out.json").routes[0].points) == points


@pytest.mark.parametrize("old", ["59.1", '"end_latitude": 59.3'])
def test_a_position_out_of_range_is_an_error(old):
    with pytest.raises(FormatError, match=r"latitude 99.*swapped"):
        parsed(json.dumps(trip()).replace(old, old.replace("59", "99")))


BENDS = [(59.0, 10.5), (59.05, 10.6), (59.1, 10.5), (59.15, 10.4), (59.2, 10.5), (59.25, 10.6), (59.3, 10.5)]


def line(bends):
    return {"points": polyline.encode(bends)}


def shape(route):
    return [at for at, _ in groupby(at for point in route.points for at in (point.position, *point.path))]


STEPS = [step(59.0), step(59.1), step(59.2)]
PARTS = [{"polyline": line(BENDS[:2])}, {"start_location": place(59.1), "polyline": line(BENDS[3:])}]
LEVELS = {
    "step": {"legs": [{"steps": [step(BENDS[at][0], polyline=line(BENDS[at : at + 3])) for at in (0, 2, 4)]}]},
    "sub-steps": {"legs": [{"steps": [step(59.0, steps=PARTS)]}]},
    "sub-steps of sub-steps": {"legs": [{"steps": [step(59.0, steps=[{"steps": PARTS}])]}]},
    "sub-steps under a point": {"legs": [{"steps": [step(59.0, polyline=line(BENDS[:1]), steps=PARTS)]}]},
    "step that stops short": {"legs": [{"steps": [step(59.0, polyline=line(BENDS[:2]))], "polyline": line(BENDS)}]},
    "overview of a leg": {"legs": [{"steps": STEPS, "overview_polyline": line(BENDS)}]},
    "overview as bare text": {"legs": [{"steps": STEPS}], "overview_polyline": line(BENDS)["points"]},
    "leg": {"legs": [{"steps": STEPS, "polyline": line(BENDS)}]},
    "leg, from before its first step": {"legs": [{"steps": STEPS[1:], "polyline": line(BENDS)}]},
    "leg and step": {"legs": [{"steps": [step(59.0, polyline=line(BENDS[:3])), step(59.1)], "polyline": line(BENDS)}]},
    "leg alone": {"legs": [{"polyline": line(BENDS)}]},
    "overview": {"legs": [{"steps": STEPS[:2]}, {"steps": STEPS[2:]}], "overview_polyline": line(BENDS)},
    "overview alone": {"legs": [{}], "overview_polyline": line(BENDS)},
}


@pytest.mark.parametrize("level", LEVELS)
def test_geometry_is_kept_at_every_level(level):
    document = trip() | {"routes": [LEVELS[level]]}
    held = parsed(json.dumps(document))
    assert (shape(held.routes[0]), held.routes[0].points[-1].name) == (BENDS, "Work")
    assert saved(held) == document
    held.routes[0].points[0].name = "Edited"
    assert shape(parsed(written(held, "poseidon")).routes[0]) == BENDS


def test_a_way_there_and_back_is_shared_out_in_order():
    bends = [*BENDS[:5], *BENDS[3::-1]]
    document = trip() | {"routes": [{"legs": [{"steps": [*STEPS, *STEPS[1::-1]], "polyline": line(bends)}]}]}
    document["meta"]["end_latitude"] = 59.0
    assert shape(parsed(json.dumps(document)).routes[0]) == bends


def test_every_route_runs_from_the_named_start_to_the_named_destination():
    routes = [{"legs": [{"steps": [step(59.1, end_location=place(59.2))]}]}] * 2
    held = parsed(json.dumps(trip() | {"routes": routes}))
    for route in held.routes:
        assert [point.position.latitude for point in route.points] == [59.0, 59.1, 59.2, 59.3]
        assert (route.points[0].name, route.points[-1].name) == ("Home", "Work")
    del held.routes[0].points[2:]
    first, second = parsed(written(held, "poseidon")).routes
    assert (shape(first), shape(second)) == (BENDS[:3:2], BENDS[::2])


def test_damaged_extras():
    with pytest.raises(DataError, match="damaged"):
        saved(Collection(routes=[Route("R", extras={"poseidon": {"route": {"legs": 7}}})]))
