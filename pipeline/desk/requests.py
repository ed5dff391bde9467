"""What a route may ask to be given."""

import datetime
from typing import Annotated

from fastapi import Depends, Request

from pipeline.desk.state import Desk
from pipeline.workspace.workspace import Day


async def _desk(request: Request) -> Desk:
    return request.app.state.desk  # type: ignore[no-any-return]


async def _who(request: Request) -> str:
    return getattr(request.state, "user", "desk")


TheDesk = Annotated[Desk, Depends(_desk)]
Who = Annotated[str, Depends(_who)]


def _day(desk: TheDesk, date: datetime.date) -> Day:
    return desk.day(date)


TheDay = Annotated[Day, Depends(_day)]
