"""What every request must pass before any route sees it."""

import hmac
import ipaddress
import re
from collections.abc import Callable
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from paaw.api.serving.limits import MOST_BODY_BYTES, MOST_RECORD_BYTES
from paaw.api.serving.refusal import Refusal

COOKIE = "paaw_session"
SIGN_IN = "/sign-in"

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::[0-9]{1,5})?")
_OPEN_TO_ALL = (SIGN_IN, "/static/app.css", "/static/app.js")
_MOST_SIGN_IN_BYTES = 4096
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Access:
    """Who may ask. By default: anyone who calls this machine by a loopback name."""

    token: str | None = None
    names: tuple[str, ...] = ()
    """Further names by which the server is reached."""

    def knows_host(self, header: str) -> bool:
        """An outside site can point a name of its own at this machine, but never an address."""
        if not (parts := _HOST.fullmatch(header.lower())):
            return False
        name = parts[1] or parts[2]
        named = is_loopback(name) or name in map(str.lower, self.names)
        return named or bool(self.token and _address(name))

    @property
    def session(self) -> str:
        """The cookie of a browser that has given the token. It does not reveal the token."""
        return hmac.new((self.token or "").encode(), b"session", "sha256").hexdigest()

    def accepts(self, token: str) -> bool:
        return self.token is not None and _same(token, self.token)

    def admits(self, request: Request) -> bool:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        return (
            self.token is None
            or (scheme.lower() == "bearer" and self.accepts(token.strip()))
            or _same(request.cookies.get(COOKIE, ""), self.session)
        )


def is_loopback(host: str) -> bool:
    address = _address(host)
    return host.lower() == "localhost" or (address is not None and address.is_loopback)


class Guard:
    """Middleware. It checks the Host, the Origin, the token and the size, in that order."""

    def __init__(
        self, app: ASGIApp, access: Access, refuse: Callable[[Request, Refusal], Response]
    ) -> None:
        self._app, self._access, self._refuse = app, access, refuse

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope, receive)
        try:
            self._check(request)
            unread = [{"type": "http.request", "body": await _bounded_body(request)}]
        except Refusal as refusal:
            await self._refuse(request, refusal)(scope, receive, send_with_headers)
            return
        except ClientDisconnect:
            return

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        await self._app(scope, replay, send_with_headers)

    def _check(self, request: Request) -> None:
        host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
        if not self._access.knows_host(host):
            raise Refusal(
                "This server does not answer to that host name. Use the address that `paaw serve` "
                "printed, or start it with --allow-host NAME and a token.",
                400,
            )
        foreign = origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}")
        if request.headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
            followed_link = request.headers.get("sec-fetch-mode") == "navigate"
            foreign |= not (followed_link and request.method == "GET")
        if foreign:
            raise Refusal("Requests from other sites are refused. Use this app's own pages.", 403)
        if request.scope["path"] not in _OPEN_TO_ALL and not self._access.admits(request):
            raise Refusal("This server needs its token, as `Authorization: Bearer TOKEN`.", 401)


async def _bounded_body(request: Request) -> bytes:
    """Counted as it comes, since a request need not say how long it is."""
    most = _MOST_SIGN_IN_BYTES if request.scope["path"] in _OPEN_TO_ALL else MOST_BODY_BYTES
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise Refusal(
                "The request is too large. An earnings record may have up to "
                f"{MOST_RECORD_BYTES // 2**20} MB: check that it is the right file.",
                413,
            )
    return bytes(body)


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())
