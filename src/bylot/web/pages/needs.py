"""How a route gets the desk."""

from typing import Annotated

from fastapi import Depends, Request

from bylot.web.desk import Desk


async def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


TheDesk = Annotated[Desk, Depends(_desk)]
