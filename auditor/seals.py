"""Whether the pool's other columns are the sealed ones. See sealing.md."""

from collections.abc import Sequence

from auditor.bits import digest, integers, sha256
from auditor.people import cell_of
from auditor.problems import People, Problem
from auditor.rules import Json, Notes, require

SEAL = [{"heading": str, "kind": str, "by_id": str, "sorted": str}]


def check_seal_form(seal: list[Json]) -> None:
    headings = [column["heading"] for column in seal]
    require(headings == sorted(set(headings)), "the seal's headings do not rise")
    known = all(column["kind"] in ("name", "detail", "other") for column in seal)
    require(known, "a sealed column is of no known kind")


def states(seal: list[Json], problem: Problem, people: People) -> list[str]:
    """Whether each column is "lacking" or the "same", or has "moved" or "changed"."""
    key = sha256(integers([-1, *(value for own in problem.values for value in own)])).hex()

    def state(column: Json) -> str:
        heading = column["heading"]
        cells = [cell_of(people.get(person, {}), heading) for person in problem.names]
        if not any(cells):
            return "lacking"
        if digest(["seal", key, heading, "\n".join(cells)]).hex() == column["by_id"]:
            return "same"
        moved = digest(["seal", key, heading, "\n".join(sorted(cells))]).hex() == column["sorted"]
        return "moved" if moved else "changed"

    return list(map(state, seal))


def _renamed(column: Json, headings: list[str], problem: Problem, people: People) -> str:
    """The state of a name that the pool lacks, where the record has others under these headings."""
    for heading in headings:
        cells = {one: {column["heading"]: people[one].get(heading, "")} for one in people}
        if states([column], problem, cells) == ["same"]:
            return "same"
    return "changed" if headings else "lacking"


def check_seal(
    seal: list[Json], problem: Problem, people: People, published: bool, later: Sequence[Json] = ()
) -> Notes:
    """The verdicts of "Checking a seal". If it is a plan's seal, `later` is its record's."""
    headings = [column["heading"] for column in seal]
    others = [
        one["heading"] for one in later if one["kind"] == "name" and one["heading"] not in headings
    ]
    found = []
    for column, state in zip(seal, states(seal, problem, people), strict=True):
        lost = (column["kind"], state) == ("name", "lacking")
        found.append((column, _renamed(column, others, problem, people) if lost else state))
    named = any(column["kind"] == "name" and state == "same" for column, state in found)
    failing = [("name", "moved")]
    failing += [] if named else [("detail", "moved")]
    failing += [("name", "changed")] if published else []
    notes = []
    for column, state in found:
        what = f"the sealed column {column['heading']!r}"
        require((column["kind"], state) not in failing, f"cells of {what} have {state}")
        if state == "lacking":
            notes.append(f"Not checked: {what}, which the pool lacks.")
        elif state != "same":
            notes.append(f"Warning: cells of {what} have {state}.")
    return notes


def check_names_stayed(before: Json, record: Json, earlier: People, later: People) -> None:
    """Nobody in a roster has, by the next record's pool, exchanged names with someone else."""
    headings = [column["heading"] for column in before["seal"] if column["kind"] == "name"]
    for pool in (earlier, later):
        headings = [one for one in headings if any(cell_of(cells, one) for cells in pool.values())]

    def names(cells: dict[str, str]) -> tuple[str, ...]:
        return tuple(cell_of(cells, heading) for heading in headings)

    all_earlier = set(map(names, earlier.values()))
    all_later = set(map(names, later.values()))
    for old, new in zip(before["roster"]["ids"], record["roster"]["ids"], strict=False):
        then = names(earlier.get(old, {}))
        now = names(later.get(new, {}))
        differ = then != now and any(then) and any(now)
        exchanged = differ and now in all_earlier and then in all_later
        require(not exchanged, "other people have their places: names moved between two steps")


def as_sealed(seal: list[Json], problem: Problem, people: People, tables: People) -> People:
    """The pool, with each column that is not the same taken from the tables, or else left out."""
    sealed = {person: dict(cells) for person, cells in people.items()}
    whole = set(tables) == set(people)
    found = states(seal, problem, people), states(seal, problem, tables if whole else {})
    for column, in_pool, in_tables in zip(seal, *found, strict=True):
        heading = column["heading"]
        if (column["kind"], in_pool) == ("name", "lacking"):
            rule = f"the tables' cells of the sealed column {heading!r} have {in_tables}"
            require(in_tables in ("same", "lacking"), rule)
        if in_pool != "same":
            for person, cells in sealed.items():
                cells.pop(heading, None)
                if in_tables == "same" and heading in tables[person]:
                    cells[heading] = tables[person][heading]
    return sealed
