"""The project's own JSON: the whole collection, with nothing lost."""

from ..model import Collection
from ..model.plain import to_plain
from .common.json import lenient, safe_json
from .common.source import Source
from .common.target import Target
from .common.values import quoted

KEEPS: dict[type, str] = {}
NAME = "garmin-link"
VERSION = 1


def read(source: Source) -> Collection:
    document = safe_json.load(source)
    if not isinstance(document, dict) or document.pop("format", None) != NAME:
        raise source.error(f"this is not the JSON of {NAME}, nor GeoJSON, POSEIDON or Records JSON")
    if (version := document.pop("version", None)) != VERSION:
        problem = f"this release reads version {VERSION}, not {quoted(version)}. A newer release may read the file"
        raise source.error(problem, field="version")
    collection: Collection = lenient.load(Collection, document, source)
    return collection


def write(collection: Collection, target: Target) -> None:
    target.write_text(safe_json.dump({"format": NAME, "version": VERSION} | to_plain(collection, defaults=False)))
