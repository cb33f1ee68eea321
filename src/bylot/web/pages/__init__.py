"""The routes, one module for each step. They serve these pages, and are not an API."""

from typing import Annotated

from fastapi import Depends, Request

from bylot.web.state import AppState


async def _state(request: Request) -> AppState:
    state: AppState = request.app.state.bylot
    return state


CurrentState = Annotated[AppState, Depends(_state)]
"""How a route gets the server's state."""
