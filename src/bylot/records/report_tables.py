"""Whether the tables of `report.html` show the quotas, the pool and the panel as they are."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.report_page import meant
from bylot.core.results import Lottery, Panel
from bylot.records.record import Record
from bylot.records.report_markup import Element

TABLES = ("balance", "reserve-balance")
"""The names that mark them."""

_WHOLE = re.compile(r"\d{1,12}|\d{1,3}(?:[,.'’\u00a0\u202f]\d{3}){1,3}", re.ASCII)
_SHARE = re.compile(r"([<>]?)(\d{1,3})[\u00a0\u202f]?%", re.ASCII)


def spelling(text: str) -> str:
    """The form in which a name on the page is compared with one in the files."""
    return fold(meant(text))


def whole_number(text: str) -> int | None:
    """A number as any language groups its digits."""
    return int(re.sub(r"\D", "", text)) if _WHOLE.fullmatch(text) else None


def table_differences(
    marked: Mapping[str, list[Element]], record: Record, problem: Problem, lottery: Lottery | None
) -> Iterator[Message]:
    """Each row must be true, and each quota must have one."""
    truth = _Truth(problem, lottery.panels if lottery else [record.members or ()], record.reserves)
    for name in TABLES:
        table_name = Message(f"report-fact.{name}")
        unshown = set(range(len(problem.quotas)))
        holds = truth.balance_holds if name == "balance" else truth.reserves_hold
        for table in marked.get(name, ()):
            for label, cells, places in _rows(table, truth):
                if not any(holds(place, cells) for place in places):
                    yield Message("other-report.row", fact=table_name, row=label, cells=cells)
                unshown.difference_update(places)
        # A row for a group that allows any number of seats says nothing about the draw.
        missing = [problem.quotas[place].name for place in sorted(unshown) if truth.limits(place)]
        if missing and (name == "balance" or record.reserves):
            yield Message("other-report.missing-rows", fact=table_name, rows=missing)


class _Truth:
    """What each quota's row should say."""

    def __init__(self, problem: Problem, panels: Sequence[Panel], reserves: Panel | None) -> None:
        self._problem = problem
        self._people = {fold(person): place for place, person in enumerate(problem.ids)}
        self._people |= {person: place for place, person in enumerate(problem.ids)}
        seats = np.array([self._counts(panel) for panel in panels])
        self._seats = list(zip(seats.min(0).tolist(), seats.max(0).tolist(), strict=True))
        self._reserves = self._counts(reserves or ()).tolist()
        self._pool = np.bincount(problem.codes.ravel(), minlength=len(problem.quotas)).tolist()
        self._features: dict[str, dict[str, int]] = {}
        for place, quota in enumerate(problem.quotas):
            self._features.setdefault(spelling(quota.feature), {})[spelling(quota.value)] = place

    def limits(self, place: int) -> bool:
        quota = self._problem.quotas[place]
        return quota.min > 0 or quota.max < self._problem.size

    def of_value(self, feature: str, value: str) -> list[int]:
        place = self._features.get(spelling(feature), {}).get(spelling(value))
        return [] if place is None else [place]

    def of_group(self, name: str) -> list[int]:
        """A group is a feature in which one value at most has a limit. Tidy files say no more."""
        places = list(self._features.get(spelling(name), {}).values())
        limited = list(filter(self.limits, places))
        return [] if len(limited) > 1 else limited or places

    def balance_holds(self, place: int, cells: list[str]) -> bool:
        """The cells are the population's share if any is known, the pool, the quota, the seats."""
        if len(cells) not in (3, 4):
            return False
        problem = self._problem
        quota = problem.quotas[place]
        *population, pool, limits, seats = cells
        people, _, of_pool = pool.partition(" ")
        seats, _, of_seats = seats.partition(" ")
        shares = [(of_pool, self._pool[place] / len(problem.ids))]
        shares.append((of_seats, self._seats[place][1] / problem.size))
        if population and quota.share is not None:
            shares.append((population[0], quota.share))
        least, most = _span(limits, problem.size)
        return (
            whole_number(people) == self._pool[place]
            and (least, min(most, problem.size)) == (quota.min, min(quota.max, problem.size))
            and _span(seats, -1) == self._seats[place]
            and all(_is_share(shown, true) for shown, true in shares if shown)
        )

    def reserves_hold(self, place: int, cells: list[str]) -> bool:
        shown = [whole_number(cell.removesuffix("*")) for cell in cells]
        return shown == [self._seats[place][1], self._reserves[place]]

    def _counts(self, people: Panel) -> IntArray:
        known = self._people
        places = [known[person if person in known else fold(person)] for person in people]
        return np.bincount(self._problem.codes[places].ravel(), minlength=len(self._problem.quotas))


def _rows(table: Element, truth: _Truth) -> Iterator[tuple[str, list[str], list[int]]]:
    """Each row's name, its cells without the picture, and the quotas that it may stand for."""
    rows = [list(row.within("th", "td")) for row in table.within("tr")]
    if not rows or not all(rows):
        return
    corner = rows[0][0]
    feature = corner.text if corner.attributes.get("data-fact") == "feature" else None
    for first, *others in rows[1:]:
        cells = [cell.text.strip(" \n") for cell in others]
        if others and any(others[-1].within("svg")) and not cells[-1]:
            cells.pop()
        if feature is None:
            yield first.text, cells, truth.of_group(first.text)
        else:
            yield f"{feature} {first.text}", cells, truth.of_value(feature, first.text)


def _span(text: str, unlimited: int) -> tuple[int, int]:
    """The ends of `3`, `3–5` or `≥3`. What is not a number comes out as -1."""
    low, dash, high = text.removeprefix("≥").partition("–")
    ends = map(whole_number, (low, high if dash else low))
    least, most = (-1 if end is None else end for end in ends)
    return least, unlimited if text.startswith("≥") and not dash else most


def _is_share(text: str, true: float) -> bool:
    found = _SHARE.fullmatch(text)
    if found is None:
        return False
    if found[1] == "<":
        return found[2] == "1" and true < 0.01
    if found[1] == ">":
        return found[2] == "99" and true > 0.99
    return abs(int(found[2]) - 100 * true) <= 0.501
