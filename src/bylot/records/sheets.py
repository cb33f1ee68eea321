"""The tables of each kind of result, for writing them and for checking them."""

from bylot.core.problem import Problem
from bylot.core.results import Lottery
from bylot.files.writers import Rows

_NUMBERS_A_CELL = 5000  # A spreadsheet's cell holds 32,767 characters.


def lottery_sheets(problem: Problem, lottery: Lottery) -> dict[str, Rows]:
    """The numbered list, and each person's own numbers with their chance in it."""
    numbers: dict[str, list[str]] = {person: [] for person in problem.ids}
    lines = [("number", *(f"member {seat}" for seat in range(1, problem.size + 1)))]
    for line, panel in enumerate(lottery.panels):
        lines.append((f"{line:0{lottery.digits}}", *panel))
        for person in panel:
            numbers[person].append(lines[-1][0])
    starts = range(0, max(map(len, numbers.values())), _NUMBERS_A_CELL)
    own = [("id", "chance", "numbers", *(f"numbers {n}" for n in range(2, len(starts) + 1)))]
    for person, theirs in numbers.items():
        cells = (" ".join(theirs[start : start + _NUMBERS_A_CELL]) for start in starts)
        chance = f"{len(theirs) / len(lottery.panels):.6f}".rstrip("0").rstrip(".")
        own.append((person, chance, *cells))
    return {"lottery": lines, "numbers": own}
