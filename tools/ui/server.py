"""Serving the page on a free port of this computer, until Ctrl-C."""

import mimetypes
import signal
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from xstatic.pkg import leaflet

from ..terminal.console import show, tell
from . import api
from .access import LOOPBACK, Access, Guard
from .workspace import Workspace

_LAST_REQUESTS_WAIT = 2  # Seconds.


def serve(workspace: Workspace, files: Sequence[Path], *, open_browser: bool) -> None:
    with socket.create_server((LOOPBACK, 0)) as listener:
        access = Access(listener.getsockname()[1])
        server = make_server(make_app(workspace, access, files))
        # A closed terminal ends the page as gently as Ctrl-C does, so that an upload is finished first.
        if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            signal.signal(signal.SIGHUP, server.handle_exit)
        show(access.address)
        tell("The page runs at this address until you press Ctrl-C. Whoever has the address can use your unit.")
        if open_browser:  # In a thread, because the call can last as long as the browser does.
            threading.Thread(target=webbrowser.open, args=[access.address], daemon=True).start()
        server.run([listener])


def make_server(app: Starlette) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        log_config=None,
        log_level="error",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=_LAST_REQUESTS_WAIT,
    )
    return uvicorn.Server(config)


def make_app(workspace: Workspace, access: Access, files: Sequence[Path] = ()) -> Starlette:
    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        await workspace.start(files)
        yield
        await workspace.stop()

    # Windows takes these from its registry, where they are often wrong, and a browser then refuses the files.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app = Starlette(
        routes=[
            Mount("/api", routes=api.ROUTES),
            Mount("/leaflet", StaticFiles(directory=leaflet.BASE_DIR)),
            Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
        ],
        middleware=[Middleware(Guard, access, workspace.base_map.origin)],
        lifespan=lifespan,
    )
    app.state.workspace = workspace
    return app
