from dataclasses import is_dataclass
from datetime import UTC, datetime

from garmin import Collection, Position, Route, Symbol, Track, TrackPoint, Waypoint, model

HUT = Waypoint("Hut", Position(47.25, 9.34))


def test_defaults_are_left_out():
    assert repr(HUT) == "Waypoint(name='Hut', position=Position(latitude=47.25, longitude=9.34))"
    assert repr(Collection()) == "Collection()"
    point = TrackPoint(None, datetime(2024, 5, 13, 8, tzinfo=UTC), 0.0)
    assert repr(point) == "TrackPoint(position=None, time=<2024-05-13T08:00:00+00:00>, altitude=0.0)"


def test_points_and_long_lists_are_counted():
    track = Track("Walk", [[TrackPoint(HUT.position)] * 420] * 2)
    assert repr(Collection([HUT] * 500, [Route("Up", [HUT])], [track])) == (
        "Collection(waypoints=<500 items>, routes=[Route(name='Up', points=<1 point>)], "
        "tracks=[Track(name='Walk', segments=<840 points in 2 segments>)])"
    )


def test_long_values_are_cut():
    cache = Waypoint("GC", HUT.position, description="x" * 5000, symbol=Symbol.ANCHOR, extras={"gpx": ["y"] * 5000})
    assert repr(cache).endswith(f"description='{'x' * 60}'..., symbol=Symbol.ANCHOR, extras={{'gpx': ...}})")


def test_every_class_of_the_model_has_it():
    classes = [cls for name in model.__all__ if is_dataclass(cls := getattr(model, name))]
    assert {cls.__repr__ for cls in classes} == {Waypoint.__repr__}


def test_a_few_long_items_are_counted_too():
    assert repr(Collection([Waypoint("x" * 50, HUT.position)] * 3)) == "Collection(waypoints=<3 items>)"
