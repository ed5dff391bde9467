"""Stands before the desk, and lets through only what belongs. Every route is shut by default."""

from collections.abc import Callable
from urllib.parse import quote

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from geodata import limits
from geodata.errors import InputError
from geodata.language import Language, speaking, tr
from pipeline.desk.access.addresses import origin_of
from pipeline.desk.access.keys import BY_API, Keys
from pipeline.desk.access.login import cookie_name, login_page, welcome

_OPEN = ("/static/", "/d/")  # no data; and drivers' links, which are their own keys
_UPLOADS = ("/orders", "/places")

_MOST_BYTES_OPEN, _MOST_BYTES = 64_000, 2_000_000
_MOST_BYTES_UPLOADED = limits.LAYER_MB * 1_000_000  # each upload has a lower limit of its own

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
        "base-uri 'none'; form-action 'self'; object-src 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "X-Robots-Tag": "noindex",
}


class Guard:
    """A request that passes has its sender's name as `request.state.user`."""

    def __init__(self, app: ASGIApp, keys: Keys, language: Callable[[], Language]) -> None:
        self._app, self._keys, self._language = app, keys, language

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        if scope["type"] != "http":
            return await send({"type": "websocket.close"})
        request = Request(scope)
        with speaking(self._language()):
            try:
                answer = self._refusal(request) or self._app
            except InputError as error:
                answer = _problem(500, str(error))
            await answer(scope, _limited(receive, _most_bytes(request)), _with_headers(send))

    def _refusal(self, request: Request) -> Response | None:
        if not self._is_for_us(request):
            return _problem(400, tr("This desk does not go by that name. See --url."))
        if self._is_from_elsewhere(request):
            return _problem(403, tr("Pages of other sites may not use this desk."))
        if not _is_open(request) and (challenge := self._challenge(request)):
            return challenge
        length = request.headers.get("content-length", "")
        if length.isdecimal() and int(length) > _most_bytes(request):
            return _problem(413, _too_large())
        return None

    def _is_for_us(self, request: Request) -> bool:
        hosts = request.headers.getlist("host")
        return len(hosts) == 1 and self._keys.address.answers_to(hosts[0], request["server"][0])

    def _is_from_elsewhere(self, request: Request) -> bool:
        """Another site may link to a page, and no more. Another port is another site."""
        headers = request.headers
        if "origin" in headers:
            own = origin_of(f"{request['scheme']}://{headers['host']}"), self._keys.address.origin
            return headers["origin"] not in own
        is_a_link = request.method == "GET" and headers.get("sec-fetch-mode") == "navigate"
        return headers.get("sec-fetch-site") in ("cross-site", "same-site") and not is_a_link

    def _challenge(self, request: Request) -> Response | None:
        keys, is_a_page = self._keys, _wants_a_page(request)
        onward = quote(request["path"])
        token = request.query_params.get("token") if request.method == "GET" else None
        if token and not _is_api(request) and (session := keys.session_by_token(token)):
            return welcome(request, keys, session, onward)
        if user := self._user(request):
            request.state.user = user
            return None
        if is_a_page:
            return login_page(keys, 401, onward)
        refusal = _problem(
            401, tr("Sign in again, or send the header Authorization: Bearer TOKEN.")
        )
        refusal.headers["WWW-Authenticate"] = "Bearer"
        return refusal

    def _user(self, request: Request) -> str | None:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return BY_API if self._keys.is_the_token(token.strip()) else None
        return self._keys.user_of(request.cookies.get(cookie_name(request), ""))


def _is_open(request: Request) -> bool:
    return request["path"] == "/login" or request["path"].startswith(_OPEN)


def _is_api(request: Request) -> bool:
    return bool(request["path"].startswith("/api/"))


def _wants_a_page(request: Request) -> bool:
    takes_html = "text/html" in request.headers.get("accept", "")
    return request.method == "GET" and takes_html and not _is_api(request)


def _most_bytes(request: Request) -> int:
    if _is_open(request):
        return _MOST_BYTES_OPEN
    is_an_upload = request.method == "PUT" and request["path"].endswith(_UPLOADS)
    return _MOST_BYTES_UPLOADED if is_an_upload else _MOST_BYTES


def _too_large() -> str:
    return tr("This request is larger than the desk takes.")


def _problem(status: int, problem: str) -> Response:
    return JSONResponse({"problems": [problem]}, status)


def _limited(receive: Receive, most: int) -> Receive:
    """Counts a body as it arrives, since its sender need not state its length."""
    arrived = 0

    async def limited() -> Message:
        nonlocal arrived
        message = await receive()
        if (arrived := arrived + len(message.get("body", b""))) > most:
            raise HTTPException(413, _too_large())
        return message

    return limited


def _with_headers(send: Send) -> Send:
    """Where a response has one of its own, that stays."""

    async def with_headers(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in _HEADERS.items():
                headers.setdefault(name, value)
        await send(message)

    return with_headers
