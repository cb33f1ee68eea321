"""How a route gets the desk."""

from typing import Annotated

from fastapi import Depends, Request

from bylot.web.state import AppState


async def _desk(request: Request) -> AppState:
    desk: AppState = request.app.state.desk
    return desk


TheDesk = Annotated[AppState, Depends(_desk)]
