"""Set Goldilocks beside LexiMin, on pools as they are and with one person in every panel.

    python benchmarks/highest_chance.py FOLDER

That person is the one with the highest LexiMin chance. Where it is 1 already, as it nearly always
is, LexiMin's chances stay as they were, so any change is Goldilocks's own.
"""

from dataclasses import replace

import numpy as np
import paired

import bylot
from bylot.core.arrays import FloatArray
from bylot.study.equality import equality_of
from bylot.study.pools import Pool

_CERTAIN = 0.999


def with_certain_member(pool: Pool, person: int) -> Pool:
    """One more feature, with a value that this person alone has and that must get a seat."""
    coded = pool.coded
    values = np.full(coded.people, coded.values)
    values[person] += 1
    seats = [coded.size - 1, 1]
    changed = replace(
        coded,
        codes=np.column_stack([coded.codes, values]),
        feature_of=np.append(coded.feature_of, [coded.features] * 2),
        low=np.append(coded.low, seats),
        high=np.append(coded.high, seats),
    )
    return Pool(changed, np.arange(changed.values))


def chances_of(pool: Pool, method: str) -> FloatArray:
    return bylot.prepare(pool.problem(), method, threads=1).chances().estimate


def measures_of(chances: FloatArray) -> dict[str, float]:
    measures = {name: measure.value for name, measure in equality_of(chances).items()}
    return measures | {
        "second highest": np.sort(chances)[-2],
        "someone is certain": float(chances.max() > _CERTAIN),
        "share in no panel": np.mean(chances == 0),
    }


def main() -> None:
    given = paired.parser(__doc__, "highest_chance").parse_args()
    table = paired.Table(given.out)
    for name, problem in paired.problems(given):
        pool = Pool.of(problem)
        leximin = chances_of(pool, "leximin")
        changed = with_certain_member(pool, int(leximin.argmax()))
        table.add(name, "leximin", measures_of(leximin))
        table.add(name, "goldilocks", measures_of(chances_of(pool, "goldilocks")))
        table.add(name, "goldilocks, one certain", measures_of(chances_of(changed, "goldilocks")))
    table.show("leximin")


if __name__ == "__main__":
    main()
