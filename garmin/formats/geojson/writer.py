"""Writing the model's own features, with the attributes that ride in the extras."""

from ...model import Collection, Route, Track, geo
from ...model.navigation import Extras
from ...model.plain import to_plain
from ..common.features import attributes, free_name, own_extras
from ..common.json import safe_json
from ..common.target import Target


def write(collection: Collection, target: Target) -> None:
    features = [
        *(_with_extras(geo.point_feature(waypoint), waypoint.extras) for waypoint in collection.waypoints),
        *(_with_extras(geo.route_feature(route), route.extras) for route in collection.routes),
        *(_with_extras(geo.track_feature(track), track.extras) for track in collection.tracks),
    ]
    lines: list[Route | Track] = [*collection.routes, *collection.tracks]
    count = sum(bool(attributes(point.extras)) for line in lines for point in line.points)
    target.leave_out(count, "point", "the other attributes of {} of lines")
    # A JSON file of an earlier release may hold a `crs`, which no longer describes the coordinates.
    members = {key: value for key, value in own_extras(collection.extras, "geojson").items() if key != "crs"}
    target.write_text(safe_json.dump({"type": "FeatureCollection", **to_plain(members), "features": features}))


def _with_extras(feature: geo.Feature, extras: Extras | None) -> geo.Feature:
    values = feature["properties"]
    others = to_plain(attributes(extras))
    for key, value in others.items():
        if isinstance(value, dict) and isinstance(values.get(key), dict):
            values[key] = value | values[key]
        elif values.setdefault(key, value) != value and value not in (None, ""):  # A field of the model has its name.
            values[free_name(key, values | others)] = value
    kept = own_extras(extras, "geojson")
    return {"type": "Feature", "id": to_plain(kept["id"]), **feature} if "id" in kept else feature
