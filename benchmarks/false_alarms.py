"""How many doubts a clean made-up town raises, and how many planted faults are found in it."""

import random
import tempfile
from collections.abc import Sequence
from pathlib import Path

import harness
import town

import bylot

LEFT_OUT = {
    "all details": (),
    "no date of birth": ("date of birth",),
    "name and address": ("date of birth", "email", "phone"),
}
"""The columns that each form of the pool lacks."""


def main() -> None:
    line = harness.parser(__doc__, "false_alarms", seconds=60)
    add = line.add_argument
    add("--people", type=harness.positive, default=20_000, help="default: %(default)s")
    add("--planted", type=harness.positive, default=100, help="of a kind (default: %(default)s)")
    add("--seed", type=int, default=1, help="default: %(default)s")
    given = line.parse_args()
    results = harness.Results(given.out)
    clean = town.volunteers(given.people, given.seed)
    faulty, pairs = planted(clean, given.planted, random.Random(given.seed))
    for form, lacking in LEFT_OUT.items():
        columns = [column for column in town.COLUMNS if column not in lacking]
        alarms = doubts(clean, columns)
        counts = {f"false {code}": len(groups) for code, groups in alarms.items()}
        counts["false alarms"] = sum(counts.values())
        found = doubts(faulty, columns)
        for (code, kind), wanted in pairs.items():
            groups = found.get(code, [])
            counts[kind] = sum(any(pair <= group for group in groups) for pair in wanted)
        print(form)
        for measure, number in counts.items():
            results.add(form=form, measure=measure, count=number)
            print(f"  {measure:32}{number:6,}")


def planted(
    clean: Sequence[town.Person], each: int, rng: random.Random
) -> tuple[list[town.Person], dict[tuple[str, str], list[set[int]]]]:
    """The pool with further rows, and for each code and kind the pairs of rows to be found."""
    pool = list(clean)
    originals = iter(rng.sample(range(len(clean)), len(clean)))
    pairs: dict[tuple[str, str], list[set[int]]] = {}
    kinds = {"signed-up-twice": town.DOUBLES, "household-near-address": town.NEAR_ADDRESSES}
    for code, changes in kinds.items():
        for kind, change in changes.items():
            for _ in range(each):
                place = next(originals)
                person = clean[place] | change(clean[place], rng) | {"id": f"P{len(pool)}"}
                if changes is town.NEAR_ADDRESSES:
                    person |= {"name": f"Lodger {len(pool)}", "email": "", "phone": ""}
                pairs.setdefault((code, kind), []).append({place + 2, len(pool) + 2})
                pool.append(person)
    return pool, pairs


def doubts(pool: Sequence[town.Person], columns: Sequence[str]) -> dict[str, list[set[int]]]:
    """For the code of each note, the groups of rows that it names."""
    with tempfile.TemporaryDirectory() as scratch:
        files = town.save(pool, columns, Path(scratch))
        notes = bylot.read_problem(*files, 40, household=town.HOUSEHOLD).notes
    return {note.code: list(map(set, note.fields.get("groups", [[note.row]]))) for note in notes}


if __name__ == "__main__":
    main()
