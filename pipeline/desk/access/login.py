"""Signing in and out."""

import math
import re
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse, Response

from geodata.language import tr, trn
from pipeline.desk.access.keys import SESSION_S, Keys
from pipeline.desk.access.users import LONGEST_NAME, name_key, read_users
from pipeline.desk.rendering import page

router = APIRouter(include_in_schema=False)


@router.get("/login")
def form(request: Request) -> Response:
    return login_page(request.app.state.keys, 200, "/")


@router.post("/login")
async def sign_in(request: Request) -> Response:
    keys: Keys = request.app.state.keys
    fields = dict(parse_qsl((await request.body()).decode(errors="replace")))
    onward, name = fields.get("next", "/"), fields.get("name", "")[: 2 * LONGEST_NAME]
    who = name_key(name), request.client.host if request.client else ""
    if wait_s := keys.throttle.begin(*who):
        refusal = login_page(keys, 429, onward, name, _too_many(wait_s))
        refusal.headers["Retry-After"] = str(math.ceil(wait_s))
        return refusal
    if "token" in fields:
        session = keys.session_by_token(fields["token"].strip())
    else:
        password = fields.get("password", "")
        session = await run_in_threadpool(keys.session_by_password, name, password)
    if session is None:
        wrong = tr("That is not this desk's token.") if "token" in fields else None
        return login_page(keys, 401, onward, name, wrong or tr("The name or password is wrong."))
    keys.throttle.succeed(*who)
    return welcome(request, keys, session, onward)


@router.post("/logout")
def sign_out(request: Request) -> Response:
    request.app.state.keys.end(request.cookies.get(cookie_name(request), ""))
    response = RedirectResponse("/login", 303)
    response.delete_cookie(cookie_name(request))
    return response


def login_page(keys: Keys, status: int, onward: str, name: str = "", fault: str = "") -> Response:
    ways = {"has_users": bool(read_users(keys.folder)), "takes_token": keys.address.is_local}
    return page("login.html", status, onward=onward, name=name, fault=fault, **ways)


def welcome(request: Request, keys: Keys, session: str, onward: str) -> Response:
    """Leads only to a page of the desk itself."""
    is_own = re.fullmatch(r"/(?![/\\])[!-~]*", onward)
    response = RedirectResponse(onward if is_own else "/", 303)
    origin = request.headers.get("origin", "")
    response.set_cookie(
        cookie_name(request),
        session,
        max_age=SESSION_S,
        secure=origin.startswith("https:") or request.url.scheme == "https",
        httponly=True,
        samesite="lax",
    )
    return response


def cookie_name(request: Request) -> str:
    """Browsers keep no cookies apart by port, and a machine may have several desks."""
    return f"divisa-{request.scope['server'][1]}"


def _too_many(wait_s: float) -> str:
    return trn(
        "Too many tries have failed. Try again in {count} minute.",
        "Too many tries have failed. Try again in {count} minutes.",
        math.ceil(wait_s / 60),
    )
