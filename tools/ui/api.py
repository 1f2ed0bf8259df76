"""The requests that the page makes. None takes a path or a port: only ids and names that the server gave out."""

import asyncio
import json
from dataclasses import asdict
from typing import Any

from starlette.responses import Response

import garmin
from garmin import Collection, DataError
from garmin.formats import FORMATS, MAX_SIZE, Format

from . import transfers
from .endpoints import Call, route
from .jobs import Job
from .options import OPTIONS
from .sources import NamedBytes
from .wording import Sentence, collecting


async def setup(call: Call) -> dict[str, Any]:
    """What never changes while the page runs."""
    return {
        "base_map": asdict(call.workspace.base_map) | {"file": None},
        "formats": list(map(_format, FORMATS.values())),
        "options": {name: {key: one.as_dict() for key, one in own.items()} for name, own in OPTIONS.items()},
        "max_size": MAX_SIZE,
    }


def _format(row: Format) -> dict[str, Any]:
    # A browser takes one file, so a set of files comes zipped. Formats with no suffix are kinds of CSV or JSON.
    zipped = tuple(suffix for suffix in row.suffixes if suffix.endswith(".zip"))
    fallback = ".csv" if "CSV" in row.title else ".json"
    suffixes = zipped or row.suffixes or (fallback,)
    return {"name": row.name, "title": row.title, "suffixes": suffixes, "projects": row.projects}


async def state(call: Call) -> dict[str, Any]:
    return call.workspace.state()


async def tile(call: Call) -> Response:
    found = await asyncio.to_thread(call.workspace.base_map.tile, **call.path)
    return Response(found[0], media_type=found[1]) if found else Response(status_code=404)


async def open_file(call: Call) -> dict[str, Any]:
    name = call.query.get("name") or "The file"
    return (await call.workspace.sources.open(name, await call.content(MAX_SIZE, name), {})).as_dict()


async def items(call: Call) -> list[dict[str, Any]]:
    source = call.workspace.sources.find(call.path["id"])
    return await asyncio.to_thread(lambda: source.rows)


async def read_again(call: Call) -> dict[str, Any]:
    sources = call.workspace.sources
    old = sources.find(call.path["id"])
    if old.content is None:
        raise DataError("Only a file can be read again.")
    new = await sources.open(old.name, old.content, await call.options("read"))
    sources.close(old)
    return new.as_dict()


async def close_file(call: Call) -> None:
    call.workspace.sources.close(call.workspace.sources.find(call.path["id"]))


async def save(call: Call) -> Response:
    """The file goes to the browser, which asks its user where to put it."""
    data, file = await call.selection(), NamedBytes(await call.argument("name", str))
    file_format, options = await call.argument("format", str), await call.options("write")
    notices: list[Sentence] = []
    with collecting(notices):
        await asyncio.to_thread(garmin.write, data, file, file_format, **options)
    headers = {"Garmin-Notices": json.dumps(notices)}
    return Response(file.getvalue(), headers=headers, media_type="application/octet-stream")


async def copy_for_drawing(call: Call) -> Response:
    """Waypoints and routes as they are, and other lines as routes of at most so many points."""
    data, most = await call.selection(), await call.argument("max_points", int)

    def work() -> bytes:
        lines = data.only(["tracks", "activities", "courses"])
        routes = garmin.edit.as_routes(garmin.edit.thin(lines, most)).routes
        copy = Collection(waypoints=data.waypoints + data.proximity, routes=data.routes + routes)
        file = NamedBytes("the drawing")
        garmin.write(copy, file, "json")
        return file.getvalue()

    return Response(await asyncio.to_thread(work), media_type="application/json")


async def search(call: Call) -> Job:
    return call.workspace.search(await call.options("connect"))


async def choose(call: Call) -> Job:
    return call.workspace.choose(await call.argument("port", str))


async def confirm(call: Call) -> Job:
    """Start the real run of a dry run, once."""
    dry_run = call.workspace.jobs.find(call.path["id"])
    if not (real_run := dry_run.real_run):
        raise DataError("There is nothing to confirm: it has been sent already, or there was nothing to send.")
    dry_run.real_run = None
    return real_run


async def cancel(call: Call) -> None:
    call.workspace.jobs.cancel(call.workspace.jobs.find(call.path["id"]))


async def backups(call: Call) -> dict[str, Any]:
    return await asyncio.to_thread(call.workspace.backups.listing)


async def changes(call: Call) -> dict[str, Any]:
    return await asyncio.to_thread(call.workspace.backups.changes, call.path["name"])


async def open_backup(call: Call) -> dict[str, Any]:
    path = await asyncio.to_thread(call.workspace.backups.path_of, call.path["name"])
    return (await call.workspace.sources.open(path.name, path, {})).as_dict()


ROUTES = [
    route("GET", "/setup", setup),
    route("GET", "/state", state),
    route("GET", "/tiles/{zoom:int}/{x:int}/{y:int}", tile),
    route("POST", "/sources", open_file),
    route("GET", "/sources/{id}", items),
    route("POST", "/sources/{id}/read", read_again),
    route("POST", "/sources/{id}/close", close_file),
    route("POST", "/save", save),
    route("POST", "/copy", copy_for_drawing),
    route("POST", "/search", search),
    route("POST", "/choose", choose),
    route("POST", "/download", transfers.download),
    route("POST", "/live", transfers.live),
    route("POST", "/send", transfers.send),
    route("POST", "/jobs/{id}/confirm", confirm),
    route("POST", "/jobs/{id}/cancel", cancel),
    route("POST", "/backups", transfers.back_up),
    route("GET", "/backups", backups),
    route("GET", "/backups/{name}/changes", changes),
    route("POST", "/backups/{name}/open", open_backup),
    route("POST", "/backups/{name}/restore", transfers.restore),
]
