"""Telling the same people from other people."""

import random

import pytest

from bylot.web.minhash import alike, sketch


def pool(seed, people=300):
    """Numbered people with no names, which is when two pools are most easily confused."""
    dice = random.Random(seed)
    values = [("f", "m"), ("18–24", "25–64", "65+"), ("Évry", "Lyon", "Metz", "Nice"), "1234"]
    return [[f"{number:03}", *map(dice.choice, values)] for number in range(1, people + 1)]


def of(rows):
    return sketch([row[0] for row in rows], rows)


@pytest.mark.parametrize("people", [12, 300, 3000])
@pytest.mark.parametrize(
    "change",
    [
        lambda rows: [[row[0], *row[:0:-1]] for row in reversed(rows)],
        lambda rows: [[f" {cell.upper().replace('–', '-')}" for cell in row] for row in rows],
        lambda rows: [[f"{int(row[0])}.0", *row[1:]] for row in rows],
        lambda rows: rows[len(rows) // 10 :],
        lambda rows: [[*row, "confirmed"] for row in rows[1:]],
        lambda rows: [row[:-1] for row in rows],
    ],
    ids=["order", "spelling", "numbers", "fewer people", "new column", "lost column"],
)
def test_a_pool_that_was_saved_again_or_touched_up_is_recognised(change, people):
    assert alike(of(pool(1, people)), of(change(pool(1, people))))


def test_other_ids_for_the_same_rows_are_recognised():
    rows = pool(1)
    assert alike(of(rows), sketch([str(number) for number in range(300, 0, -1)], rows))


def test_other_people_with_the_same_ids_and_features_are_told_apart():
    first, *others = (
        [[*row, "yes", "adult", "France", "post"] for row in pool(n)] for n in range(30)
    )
    assert not any(alike(of(first), of(other)) for other in others)
