from itertools import combinations

import pytest

from garmin import Activity, Collection, Position, Route, Track, TrackPoint, Waypoint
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
    waypoints += [Waypoint("東京", Position(1, 1 + index / 1000)) for index in range(10)]
    (axes,) = compose(Collection(waypoints=waypoints), "").axes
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


def test_a_few_far_off_points_are_named_and_the_trip_is_framed(caplog):
    trip = line((0, 0), *((47 + step / 1000, 9) for step in range(50)))
    trip.waypoints = [Waypoint("Hut", Position(47.05, 9.05)), Waypoint("GARMIN", Position(38.86, -94.8))]
    figure = compose(trip, "")
    assert 46.9 < min(figure.axes[0].get_ylim()) < max(figure.axes[0].get_ylim()) < 47.1
    remark = "Far off, and left out of the picture: GARMIN (7,850 km away) and 1 point of Track (5,299 km away)."
    assert remark in [text.get_text() for text in figure.texts]
    assert caplog.messages == [remark]


def test_far_off_points_at_several_distances():
    assert (
        "3 points"
        in scene_of(line(*((47 + step / 1000, 9) for step in range(50)), (47.4, 9), (49, 9), (57, 9))).outside
    )


def test_factory_waypoints_do_not_hide_a_handful_of_others():
    factory = [(38.86, -94.8), (50.98, -1.46), (25.06, 121.64), (33.33, -111.95)]
    own = [(47 + step / 1000, 9) for step in range(8)]
    scene = scene_of(Collection(waypoints=[Waypoint("", Position(*place)) for place in factory + own]))
    assert scene.positions == own


def test_a_stray_fix_in_a_very_short_track_is_left_out_too():
    trip = line(*((47 + step / 1000, 9) for step in range(50))) + line((0, 0), (47, 9))
    assert "1 point of Track" in scene_of(trip).outside


def test_a_long_route_is_not_cut_down_to_the_short_track_at_its_start():
    trip = line(*((47 + step / 100_000, 9) for step in range(100)))
    trip.routes = [Route("Tour", [Waypoint("", Position(north, 9)) for north in (47, 48, 49)])]
    assert not scene_of(trip).outside


@pytest.mark.parametrize(
    "positions",
    [
        [(47, 9), (47.001, 9), (50, 12)],
        [(47 + step / 1000, east) for step in range(20) for east in (9, 14)],
        [(47 + 1.5**step / 1000, 9) for step in range(20)],
        [(-17, (step / 100 + 359.9) % 360 - 180) for step in range(12)],
    ],
)
def test_a_trip_that_is_merely_spread_out_is_shown_whole(positions):
    assert not scene_of(line(*positions)).outside
