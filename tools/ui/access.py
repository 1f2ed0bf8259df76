"""Who may use the page: a browser on this computer that has been given the token, and no other site through it."""

import secrets
from dataclasses import dataclass, field

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"

_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "strict-origin",  # OpenStreetMap asks for the origin, and must never see the token.
    "X-Content-Type-Options": "nosniff",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src {images}; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_NO_TOKEN = "To use this page, open the whole address that `garmin ui` printed when it started."


@dataclass(frozen=True)
class Access:
    port: int
    token: str = field(default_factory=secrets.token_urlsafe, repr=False)
    session: str = field(default_factory=secrets.token_urlsafe, repr=False)

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/?token={self.token}"

    @property
    def hosts(self) -> tuple[str, ...]:
        return f"{LOOPBACK}:{self.port}", f"localhost:{self.port}"

    @property
    def cookie(self) -> str:
        """Browsers share cookies among the ports of a host, so each run has a name of its own."""
        return f"garmin-ui-{self.port}"


class Guard:
    """Middleware that turns away all other requests, and gives every response its security headers."""

    def __init__(self, app: ASGIApp, access: Access, tile_origin: str) -> None:
        self._app, self._access = app, access
        images = f"'self' data: {tile_origin}".strip()
        self._headers = _HEADERS | {"Content-Security-Policy": _POLICY.format(images=images)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        answer = None if scope["type"] == "lifespan" else self._own_answer(HTTPConnection(scope))
        await (answer or self._app)(scope, receive, send_with_headers)

    def _own_answer(self, request: HTTPConnection) -> Response | None:
        """None lets the request pass."""
        access, host = self._access, request.headers.get("host")
        if host not in access.hosts:  # Another site's name can be made to lead here.
            return PlainTextResponse("This page answers only at its own address.", 403)
        if request.headers.get("origin") not in (None, f"http://{host}"):
            return PlainTextResponse("Other sites may not use this page.", 403)
        if request.scope["path"] == "/" and _matches(request.query_params.get("token"), access.token):
            response = RedirectResponse("/", 303)  # This takes the token out of the address bar.
            response.set_cookie(access.cookie, access.session, httponly=True, samesite="strict")
            return response
        if not _matches(request.cookies.get(access.cookie), access.session):
            return PlainTextResponse(_NO_TOKEN, 401)
        return None


def _matches(given: str | None, secret: str) -> bool:
    return secrets.compare_digest((given or "").encode(errors="replace"), secret.encode())
