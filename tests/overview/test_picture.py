from itertools import combinations

import pytest

from garmin import Activity, Collection, Position, Track, TrackPoint, Waypoint
from garmin.overview import draw
from garmin.overview.scene import scene_of
from tests.formats.training_data import at, run

compose = pytest.importorskip("garmin.overview.picture").compose


def line(*positions):
    return Collection(tracks=[Track("", [[TrackPoint(Position(*position)) for position in positions]])])


def test_the_map_is_to_scale():
    corner, east, north = Position(60, 10), Position(60, 10.02), Position(60.03, 10)
    (axes,) = compose(line(east, corner, north), "").axes
    origin, right, top = axes.transData.transform([position[::-1] for position in (corner, east, north)])
    pixels_a_metre = (right - origin)[0] / corner.distance_to(east)
    assert (top - origin)[1] / corner.distance_to(north) == pytest.approx(pixels_a_metre, rel=0.001)
    (bar,) = axes.artists
    assert bar.txt_label.get_text() == "1 km"
    assert bar.size_bar.get_children()[0].get_window_extent().width == pytest.approx(1000 * pixels_a_metre, rel=0.001)


def test_a_trip_across_180_degrees_stays_in_one_piece():
    (axes,) = compose(line((-17, 179.9), (-17, -179.9)), "").axes
    assert axes.get_xlim() == pytest.approx((179.88, 180.12))
    assert {"179.9°E", "180°", "179.9°W"} <= {label.get_text() for label in axes.get_xticklabels()}


def test_labels_never_overlap():
    waypoints = [Waypoint(f"Place {index}", Position(index / 1000, 0)) for index in range(30)]
    (axes,) = compose(Collection(waypoints=[*waypoints, Waypoint("東京", Position(1, 1))]), "").axes
    assert {"Place 0", "DongJing"} <= {label.get_text() for label in axes.texts}
    assert not any(a.get_window_extent().overlaps(b.get_window_extent()) for a, b in combinations(axes.texts, 2))


def test_profiles_appear_for_what_was_measured():
    activity = run()
    assert [axes.get_ylabel() for axes in compose(Collection(activities=[activity]), "").axes] == [
        "",
        "Heart rate (bpm)",
    ]
    for height, point in enumerate(activity.track.points):
        point.altitude = height
    _, elevation, heart = compose(Collection(activities=[activity]), "").axes
    assert (elevation.get_ylabel(), heart.get_xlabel()) == ("Elevation (m)", "Distance (km)")


def test_an_indoor_session_has_a_time_axis_and_no_map():
    track = Track(segments=[[TrackPoint(None, at(second), heart_rate=120) for second in (0, 600)]])
    (axes,) = compose(Collection(activities=[Activity(track=track)]), "").axes
    assert (axes.get_xlabel(), axes.get_xlim()) == ("Time (min)", (0, 10))


def test_names_stay_text_even_at_the_pole(tmp_path):
    draw(Collection(waypoints=[Waypoint("$x^$ --><script>", Position(90, 180))]), tmp_path / "pole.svg", title="$\\a$")
    assert "<script>" not in (tmp_path / "pole.svg").read_text()


def test_a_watchs_track_is_drawn_once():
    lines = scene_of(Collection(tracks=[run().track], activities=[run()])).lines
    assert [line.name for line in lines] == ["Running 2024-05-01"]
