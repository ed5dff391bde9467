"""How the desk says no: `{"problems": [...]}` to a program, and a page to a person."""

from collections.abc import Mapping, Sequence
from typing import Any

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from starlette.exceptions import HTTPException

from geodata.errors import InputError
from geodata.language import tr
from pipeline.desk.rendering import page

_MOST_PROBLEMS = 200


class Refusal(InputError):
    """With its own HTTP status, and `more` for the body."""

    def __init__(self, status: int, *problems: str, **more: Any) -> None:
        super().__init__(*problems)
        self.status, self.more = status, more


def _answer(
    request: Request,
    status: int,
    problems: Sequence[str],
    more: Mapping[str, Any] | None = None,
    headers: Mapping[str, str] | None = None,
) -> Response:
    listed = list(problems[:_MOST_PROBLEMS])
    if request.url.path.startswith("/api/") or "text/html" not in request.headers.get("accept", ""):
        return JSONResponse({"problems": listed, **(more or {})}, status, headers)
    return page("trouble.html", status, problems=listed)


async def _bad_input(request: Request, error: InputError) -> Response:
    if isinstance(error, Refusal):
        return _answer(request, error.status, error.problems, error.more)
    return _answer(request, 422, error.problems)


async def _bad_request(request: Request, error: RequestValidationError) -> Response:
    named = ((".".join(map(str, e["loc"][1:] or e["loc"])), e["msg"]) for e in error.errors())
    return _answer(request, 422, [f"{name}: {fault}" for name, fault in named])


async def _bad_address(request: Request, error: HTTPException) -> Response:
    is_bare = error.status_code == 404 and error.detail == "Not Found"
    problem = tr("There is nothing at this address.") if is_bare else str(error.detail)
    return _answer(request, error.status_code, [problem], headers=error.headers)


async def _bad_disk(request: Request, error: OSError) -> Response:
    problem = tr("The workspace could not be read or written: {cause}", cause=str(error))
    return _answer(request, 500, [problem])


HANDLERS: dict[Any, Any] = {
    InputError: _bad_input,
    RequestValidationError: _bad_request,
    HTTPException: _bad_address,
    OSError: _bad_disk,
}
