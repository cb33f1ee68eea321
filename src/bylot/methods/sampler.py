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
    """A method, prepared for one problem by `prepare`.

    A time limit counts from the call that it is given to, and ends it with `TimeLimitError`.

    Attributes
    ----------
    problem : Problem
        The problem that it draws from.
    method : str
        The method's name.
    """

    problem: Problem
    method: str

    def draw(
        self,
        seed: str | None = None,
        *,
        reserves: int | None = None,
        time_limit: float | None = None,
    ) -> Draw:
        """Draw one panel.

        Parameters
        ----------
        seed : str, optional
            Any text. By default, 256 bits are taken from the operating system and returned.
            A committed plan may ask for so many digits, or for the signature of a beacon's round.
        reserves : int, optional
            How many more people to draw after the panel, which they do not change. By default,
            as many as the plan says, or none.
        time_limit : float, optional
            In seconds.

        Returns
        -------
        Draw

        Examples
        --------
        >>> sampler = bylot.prepare(problem)
        >>> first = sampler.draw()
        >>> sampler.draw(first.seed).members == first.members
        True
        """

    def sample(
        self,
        panels: int,
        seed: str | None = None,
        *,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Sample:
        """Draw a list of panels, each with the law of `draw`.

        Parameters
        ----------
        panels : int
            How many.
        seed : str, optional
            As for `draw`.
        independent : bool, optional
            Never use a walk, whose neighbouring panels are slightly correlated. This can be slow.
        time_limit : float, optional
            In seconds.

        Returns
        -------
        Sample

        Examples
        --------
        >>> sample = bylot.prepare(problem).sample(5, "1", independent=True)
        >>> len(sample), len(sample[0]), sample.effective_size
        (5, 40, 5.0)
        """

    def stream(
        self,
        panels: int,
        seed: str | None = None,
        *,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Stream:
        """Make the panels of `sample` as they are asked for, in constant memory.

        Returns
        -------
        Stream
            An iterable of panels, with `seed`, `exact`, `independent` and `effective_size`.

        Examples
        --------
        >>> sampler = bylot.prepare(problem)
        >>> list(sampler.stream(3, "1")) == list(sampler.sample(3, "1"))
        True
        """

    def chances(
        self,
        seed: str | None = None,
        *,
        panels: int = 10_000,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Chances:
        """Find each person's chance of a seat.

        Parameters
        ----------
        seed : str, optional
            As for `draw`.
        panels : int, optional
            How many panels to estimate from. Under leximin, maximin, nash and goldilocks the
            chances are computed, and none is drawn.
        independent : bool, optional
            As for `sample`.
        time_limit : float, optional
            In seconds.

        Returns
        -------
        Chances

        Examples
        --------
        >>> chances = bylot.prepare(problem).chances("1", panels=200)
        >>> round(float(chances.estimate.sum()), 6)
        40.0
        """
