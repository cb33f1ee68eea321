"""The cells into which the people divide. See "Cells" in procedure-tree.md."""

import itertools
from collections import defaultdict
from dataclasses import dataclass

from auditor.tree.plan import Positions


@dataclass(eq=False)
class Cell:
    """A run of the sorted people, from `start` to before `stop`."""

    start: int
    stop: int
    person: int
    level: int = 0
    parts: tuple["Cell", ...] = ()
    most: int = 0
    is_top: bool = False

    def ways(self, y: int) -> range:
        """The numbers of seats that the first part can have, if the cell has y."""
        first, second = self.parts
        return range(max(0, y - second.most), min(y, first.most) + 1)


def make_cells(positions: Positions, w: list[float], threshold: float | None) -> list[Cell]:
    """All the cells, in the order of their numbers. `w` is from the plan's own tilt."""
    units = _units(positions, w, threshold)
    keys = [
        [first, unit, *later] for (first, *later), unit in zip(positions.values, units, strict=True)
    ]
    people = sorted(range(len(keys)), key=keys.__getitem__)
    gaps = [_level(positions, keys[one], keys[other]) for one, other in itertools.pairwise(people)]

    cells = [Cell(0, len(people), people[0])]
    for cell in cells:  # The list grows.
        within = range(cell.start, cell.stop - 1)
        cell.level = min((gaps[gap] for gap in within), default=positions.v)
        if lowest := [gap for gap in within if gaps[gap] == cell.level]:
            cut = lowest[len(lowest) // 2] + 1
            cell.parts = (Cell(cell.start, cut, cell.person), Cell(cut, cell.stop, people[cut]))
            cells += cell.parts

    firsts = [own[0] for own in positions.values]
    for cell in reversed(cells):
        first = firsts[cell.person]
        limits = [sum(part.most for part in cell.parts) if cell.parts else 1, positions.k]
        if cell.level >= positions.T - 1:
            limits.append(positions.high[first])
            cell.is_top = cell.stop - cell.start == firsts.count(first)
        if cell.level >= positions.T and units[cell.person]:
            limits.append(1)
        cell.most = min(limits)
    return cells


def _units(positions: Positions, w: list[float], threshold: float | None) -> list[int]:
    """The number of each person's unit, or 0."""
    groups: dict[tuple[int, int], list[int]] = defaultdict(list)
    for person, own in enumerate(positions.values):
        groups[positions.homes[person], own[0]].append(person)
    units = [0] * len(w)
    for number, group in enumerate(groups.values(), 1):
        A = 0.0
        B = 0.0
        for person in group:
            B += A * w[person]
            A += w[person]
        if len(group) >= 2 and threshold is not None and threshold * A < B:
            for person in group:
                units[person] = number
    return units


def _level(positions: Positions, earlier: list[int], later: list[int]) -> int:
    """That of the gap between two neighbours' lists of keys."""
    for place, key in enumerate(earlier):
        if key != later[place]:
            return positions.T - 1 if place == 1 else key
    return positions.v
