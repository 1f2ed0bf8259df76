"""Taking data from Shapely, GeoPandas and other libraries, which offer it as GeoJSON in memory."""

import io
import json
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from ...errors import DataError
from ...model import Collection
from ..common.source import Source
from ..common.values import quoted
from .reader import read


def from_geo_interface(thing: Any, *, crs: object = None) -> Collection:
    """Return a Collection of anything that has a `__geo_interface__`, of such a mapping, or of a list of either.

    Points become waypoints; lines and the outlines of polygons become tracks. `crs`, such as "EPSG:27700", says what
    the coordinates are in. Without it, the object's own `crs` counts, as a GeoDataFrame has one, or else WGS 84.
    Raises a DataError for any other object, and a FormatError for coordinates that are no place.
    """
    try:
        text = json.dumps(_as_mapping(thing), default=_as_json)
    except (TypeError, ValueError) as error:
        raise DataError(f"The {type(thing).__name__} holds what is no GeoJSON: {error}.") from error
    system = crs or getattr(thing, "crs", None)
    source = Source(f"the {type(thing).__name__}", io.BytesIO(text.encode()), crs=str(system) if system else None)
    with source.opened():
        return read(source)


def _as_mapping(thing: Any) -> Mapping[str, Any]:
    if isinstance(mapping := getattr(thing, "__geo_interface__", thing), Mapping):
        return mapping
    if isinstance(thing, Iterable) and not isinstance(thing, str | bytes):
        features = [feature for part in map(_as_mapping, thing) for feature in part.get("features", [part])]
        return {"type": "FeatureCollection", "features": features}
    raise DataError(f"{quoted(thing)} has no __geo_interface__.")


def _as_json(value: Any) -> Any:
    """For what NumPy and pandas put among the properties."""
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, date):
        return value.isoformat()
    return value.tolist() if hasattr(value, "tolist") else str(value)
