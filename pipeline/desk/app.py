"""The application, with no guards: `access` puts those round it."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI
from starlette.types import ASGIApp, Receive, Scope, Send

from geodata.language import speaking
from pipeline.desk import pages, refusals
from pipeline.desk.api import drafts, orders, runs, settings
from pipeline.desk.state import Desk
from pipeline.version import VERSION


def create_app(config: Path) -> FastAPI:
    """`config` is a settings file or its folder, which may still be empty."""
    app = FastAPI(
        title="Divisa desk",
        version=VERSION,
        openapi_url="/api/openapi.json",
        docs_url=None,  # those pages would load their scripts from elsewhere
        redoc_url=None,
        lifespan=_lifespan,
        exception_handlers=refusals.HANDLERS,
    )
    app.state.desk = desk = Desk(config)
    for module in (orders, runs, drafts, settings, pages):
        app.include_router(module.router)
    app.add_middleware(_Speaking, desk=desk)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    try:
        yield
    finally:
        app.state.desk.runs.close()


class _Speaking:
    """Answers each request in the workspace's language."""

    def __init__(self, app: ASGIApp, desk: Desk) -> None:
        self._app, self._desk = app, desk

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with speaking(self._desk.language()):
            await self._app(scope, receive, send)
