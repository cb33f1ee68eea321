"""What every selection method offers."""

from collections.abc import Iterator
from typing import Protocol

from bylot.core.problem import Problem
from bylot.core.results import Chances, Draw, Panel, Sample


class Stream(Protocol):
    """Panels one at a time, in constant memory. It can be gone through once."""

    seed: str
    exact: bool
    independent: bool

    @property
    def effective_size(self) -> float:
        """As in `Sample`, for the panels given so far."""

    def __iter__(self) -> Iterator[Panel]: ...


class Sampler(Protocol):
    """A method, prepared for one problem. A time limit counts from the call that it is given to."""

    problem: Problem
    method: str

    def draw(self, seed: str | None = None, *, time_limit: float | None = None) -> Draw:
        """One panel. With no seed, one is taken from the operating system and returned."""

    def sample(
        self,
        panels: int,
        seed: str | None = None,
        *,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Sample:
        """A list of panels, each with the law of `draw`."""

    def stream(
        self,
        panels: int,
        seed: str | None = None,
        *,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Stream:
        """The panels of `sample`, made as they are asked for."""

    def chances(
        self,
        seed: str | None = None,
        *,
        panels: int = 10_000,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Chances:
        """Each person's chance of a seat, estimated from `panels` panels unless it is known."""
