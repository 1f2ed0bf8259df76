"""What all endpoints share: reading a request within limits, and answering with JSON or with a problem."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

import garmin
from garmin import Collection, DataError, GarminError, Message, PortBusyError

from .jobs import Job
from .options import checked
from .sources import NamedBytes
from .wording import problem
from .workspace import Workspace

T = TypeVar("T")

_MAX_JSON_SIZE = 2**26


class TooLargeError(GarminError):
    """A request is beyond its limit."""


_STATUSES: dict[type, int] = {TooLargeError: 413, PortBusyError: 409}


class Call:
    """One request of the page."""

    def __init__(self, request: Request) -> None:
        self.workspace: Workspace = request.app.state.workspace
        self.path, self.query = request.path_params, request.query_params
        self._request = request
        self._arguments: dict[str, Any] | None = None

    async def content(self, limit: int, name: str) -> bytes:
        too_large = TooLargeError(f"{name} is larger than the limit of {limit // 2**20} MiB.")
        if int(self._request.headers.get("content-length", 0)) > limit:
            raise too_large
        chunks, size = [], 0
        async for chunk in self._request.stream():
            size += len(chunk)
            if size > limit:
                raise too_large
            chunks.append(chunk)
        return b"".join(chunks)

    async def argument(self, name: str, kind: type[T]) -> T:
        """A member of the JSON object in the request. One that is missing is empty."""
        if self._arguments is None:
            self._arguments = _json_object(await self.content(_MAX_JSON_SIZE, "The request"))
        value = self._arguments.get(name, kind())
        if not isinstance(value, kind):
            raise DataError(f"The {name} of the request cannot be understood.")
        return value

    async def options(self, call: str) -> dict[str, Any]:
        return checked(call, await self.argument("options", dict))

    async def selection(self) -> Collection:
        """The ticked items, or the drawing. That is in the library's JSON format, so the library checks it."""
        data = self.workspace.sources.select(list(map(str, await self.argument("items", list))))
        if drawing := await self.argument("drawing", dict):
            file = NamedBytes("The drawing", json.dumps(drawing).encode())
            data += await asyncio.to_thread(garmin.read, file, "json", rollover="off", on_notice=_refuse_loss)
        if not data:
            raise DataError("Nothing is ticked or drawn.")
        return data


def _refuse_loss(notice: Message) -> None:
    if notice.partial:
        raise DataError(notice)


def _json_object(content: bytes) -> dict[str, Any]:
    try:
        value = json.loads(content or "{}")
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise DataError("The request is no JSON object.")
    return value


def route(method: str, path: str, handler: Callable[[Call], Awaitable[object]]) -> Route:
    """The handler returns a response, plain values, or a job, which is then started."""

    async def endpoint(request: Request) -> Response:
        call = Call(request)
        try:
            answer = await handler(call)
            if isinstance(answer, Job):
                answer = (await call.workspace.jobs.start(answer)).as_dict()
            return answer if isinstance(answer, Response) else _json(answer)
        except ClientDisconnect:
            return Response(status_code=400)
        except Exception as error:
            status = _STATUSES.get(type(error), 400 if isinstance(error, GarminError) else 500)
            return _json({"problem": problem(error)}, status)

    return Route(path, endpoint, methods=[method])


def _json(value: object, status: int = 200) -> Response:
    """In ASCII, which can spell even a name that is not valid Unicode."""
    return Response(json.dumps(value), status, media_type="application/json")
