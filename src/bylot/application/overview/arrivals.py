"""How a new file of sign-ups compares with those that came before it."""

from collections.abc import Sequence
from dataclasses import replace

from bylot.application.overview.results import Arrival
from bylot.application.overview.tables import Tables, row_name
from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.spelling import trim
from bylot.files.assembly.description import Assembly, PoolFile
from bylot.files.assembly.guess.exports import Export, merge
from bylot.files.assembly.guess.people import guess_id
from bylot.files.assembly.guess.questions import questions_of
from bylot.files.assembly.parsing import parse_assembly
from bylot.files.intake.identity import ID_HEADINGS
from bylot.files.table import Row, Table

_NEARLY_ALL = 0.9
_AGREEMENT = 0.7
"""The share of their personal cells in which one person's two rows with one id agree."""
_AGREEMENT_IF_NEWER = 0.3


def arrival(text: str, file: str, new: str, sheet: str | None, replaced: int | None) -> Arrival:
    """Compare `new` with the assembly's files, of which it may replace one. Raises `InputError`."""
    assembly = parse_assembly(text, file)
    earlier = [_alone(assembly, export) for export in assembly.pool]
    table = _alone(assembly, PoolFile(new, sheet))
    first = Export("", None, questions_of(earlier[0], ()))
    other = Export("", None, questions_of(table, ()))
    guessed = guess_id(first.questions)
    usual = (heading for heading in ID_HEADINGS if earlier[0].places(heading))
    ids = assembly.id or next(usual, guessed.heading if guessed else "")
    merge(first, other)
    headings = [question.heading for question in first.questions]
    shared = [heading for heading in headings if other.columns.get(heading, heading)]
    rows = _cells(table, [other.columns.get(heading, heading) for heading in shared])
    keys = list(map(fold_heading, shared))
    id_place = keys.index(fold_heading(ids)) if fold_heading(ids) in keys else None
    known: set[int] = set()
    moves = {}
    gone = 0
    needs_prefix = False
    for turn, old in enumerate(earlier):
        old_rows = _cells(old, shared)
        agreement = _AGREEMENT_IF_NEWER if turn == replaced else _AGREEMENT
        pairs = _pairs(old_rows, rows, id_place, agreement)
        if turn == replaced:
            gone = len(old_rows) - len(pairs)
            for before, after in pairs.items():
                moves[row_name(old, old.numbers[before])] = row_name(table, table.numbers[after])
        elif id_place is not None:
            shared_ids = {row[id_place] for row in old_rows} & {row[id_place] for row in rows}
            if len(pairs) < _NEARLY_ALL * len(shared_ids - {""}):
                pairs = {}  # Both files count from 1, and some of their rows agree by chance.
                needs_prefix |= not assembly.pool[turn].id_prefix
        elif len(set(old_rows)) < _NEARLY_ALL * len(old_rows):
            pairs = {}  # Nothing in these rows tells one person from another.
        known.update(pairs.values())
    return Arrival(
        people=len(rows),
        known=len(known),
        gone=gone,
        needs_prefix=needs_prefix,
        columns=other.columns,
        spare=[one.heading for one in other.questions if not earlier[0].places(one.heading)],
        moves=moves,
    )


def _alone(assembly: Assembly, export: PoolFile) -> Table:
    """One file's people, with their own ids."""
    pool = (replace(export, id_prefix=""),)
    return Tables(replace(assembly, pool=pool, quotas=export.file, id=None), False).people()


def _cells(table: Table, headings: Sequence[str]) -> list[Row]:
    places = [table.places(heading)[:1] for heading in headings]
    return [tuple(fold(trim(row[at[0]])) if at else "" for at in places) for row in table.rows]


def _pairs(
    old: Sequence[Row], new: Sequence[Row], id_place: int | None, agreement: float
) -> dict[int, int]:
    """The new place of each old row that is there unchanged, or else with its id and details."""
    waiting: dict[Row, list[int]] = {}
    for place in reversed(range(len(new))):
        waiting.setdefault(new[place], []).append(place)
    pairs = {at: waiting[row].pop() for at, row in enumerate(old) if row and waiting.get(row)}
    if id_place is None:
        return pairs
    left = {new[place][id_place]: place for places in waiting.values() for place in places}
    others = [at for at in range(len(old[0]) if old else 0) if at != id_place]
    personal = [at for at in others if 2 * len({row[at] for row in old}) > len(old)] or others
    for before, row in enumerate(old):
        if before not in pairs and row[id_place] and row[id_place] in left:
            after = left[row[id_place]]
            if sum(row[at] == new[after][at] for at in personal) >= agreement * len(personal):
                pairs[before] = left.pop(row[id_place])
    return pairs
