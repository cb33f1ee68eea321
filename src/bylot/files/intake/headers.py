"""Which row heads a table of figures by feature and value, and which column is which."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice, permutations
from typing import NamedTuple

from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.messages import Message
from bylot.files.account import Account
from bylot.files.headings import BY_RULE, meanings_of, spellings
from bylot.files.intake.lines import Block, Layout, lines_of
from bylot.files.intake.lookalikes import is_ditto, is_total
from bylot.files.intake.pool_values import PoolValues
from bylot.files.numerals import is_number
from bylot.files.table import Row, cell_at, column_letters, cut_across, filled

# In the order tried. "feature" heads the values when it stands beside "category".
_LABELS = (
    ("feature", "value"),
    ("category", "label"),
    ("category", "value"),
    ("category", "feature"),
    ("feature", "label"),
    ("value", "label"),
)
LABEL_MEANINGS = ("feature", "category", "value", "label")
SEARCHED_ROWS = 4 * limits.MOST_VALUES
_SAMPLE = 40
_NEAREST = 6


class Figures(NamedTuple):
    """A kind of table."""

    use: str
    meanings: tuple[tuple[str, ...], ...]
    """The ways to head its figures, in the order tried."""

    @property
    def headings(self) -> list[tuple[str, ...]]:
        """For each column that it needs, the headings that it may have."""
        usual, other = self.meanings
        labels = [spellings("feature", "category"), spellings("value", "label", "feature")]
        return labels + [spellings(meaning, *other) for meaning in usual]


QUOTAS = Figures("quotas", (("min", "max"), ("seats",)))
SHARES = Figures("shares", (("percent",), ("count",)))


class Search(NamedTuple):
    """The search for headers in the numbered rows of one sheet."""

    account: Account
    rows: Sequence[tuple[int, Row]]
    sideways: bool
    figures: Figures
    pool: PoolValues

    def headed_at(self, top: int) -> list[Block]:
        """The tables, side by side, whose header is the row at this place."""
        _, row = self.rows[top]
        for meanings in self.figures.meanings:
            found = [_places(row, range(len(row)), meaning) for meaning in meanings]
            if any(found):
                break
        if not all(found) or (len(found) == 1 and self._spans_two(top, found[0][0])):
            return []
        parts = cut_across(row, [(min(one), max(one)) for one in zip(*found, strict=False)])
        blocks = [self._block(top, part, meanings) for part in parts]
        if len(parts) > 1 and not all(blocks):
            blocks = [self._block(top, range(len(row)), meanings)]
        return [block for block in blocks if block]

    def _spans_two(self, top: int, place: int) -> bool:
        """Whether a heading such as `Quota` stands over two more, each with its own figures."""
        rows = [row for _, row in self.rows[top : top + 3]]
        if len(rows) < 3 or cell_at(rows[0], place + 1):
            return False
        lower, figures = (filled(row[place : place + 2]) for row in rows[1:])
        return len(lower) == len(figures) == 2 and not any(map(is_number, lower))

    def labelled_by_cells(self, block: Block, top: int, part: range) -> Block | None:
        """The block with the columns of feature and value that its first rows bear out."""
        for layout in self._layouts(block.layout, top, part):
            tried = replace(block, layout=layout, rank=2 * BY_RULE)
            lines = (line for line in lines_of(tried, self.pool) if line.kind == "figures")
            first = [line for line in islice(lines, 3) if is_number(line.cell(layout.max))]
            if self.pool:
                borne_out = any(self.pool.has_under(line.feature, line.value) for line in first)
            else:
                borne_out = len(first) > 1 and not is_number(first[0].feature)
            if borne_out:
                key = "layout-assumed.title" if layout.feature is None else "layout-assumed.labels"
                if layout.feature is None and first[0].feature != layout.title:
                    key = "layout-assumed.one-column"
                message = Message(key, feature=first[0].feature, value=first[0].value)
                remark = tried.fault_of(message, first[0].number)
                return replace(tried, remarks=(*block.remarks, remark))
        return None

    def _block(self, top: int, part: range, meanings: tuple[str, ...]) -> Block | None:
        number, row = self.rows[top]
        figures = [_best(row, part, meaning) for meaning in meanings]
        if not all(figures):
            return None
        flex = [_best(row, part, "min flex"), _best(row, part, "max flex")]
        low_flex, high_flex = (places[0] if places else None for places in flex)
        layout = Layout(None, 0, figures[0][0], figures[-1][0], low_flex, high_flex)
        below = self.rows[top + 1 : top + 1 + _SAMPLE]
        block = Block(self.account, row, number, layout, below, self.sideways)
        needed = [*figures, *flex]
        rank = max(meanings_of(row[at[0]])[m] for at, m in zip(figures, meanings, strict=True))
        for pair in _LABELS:
            labels = [_best(row, part, meaning) for meaning in pair]
            if all(labels) and labels[0] != labels[1]:
                ranks = [meanings_of(row[at[0]])[m] for at, m in zip(labels, pair, strict=True)]
                if BY_RULE in ranks:
                    labels = self._in_pool_s_language(below, *labels)
                (feature, *_), (value, *_) = labels
                if pair == ("category", "feature") and _groups(below, value, feature):
                    feature, value = value, feature
                layout = layout._replace(feature=feature, value=value)
                block = replace(block, layout=layout, rank=max(rank, *ranks))
                return _with_repeats(block, [*labels, *needed])
        first = min(layout.min, layout.max)
        if first == part.start or is_number(cell_at(row, first - 1)):
            return None
        return self.labelled_by_cells(_with_repeats(block, needed), top, part)

    def _in_pool_s_language(
        self, below: Sequence[tuple[int, Row]], features: list[int], values: list[int]
    ) -> list[list[int]]:
        """Of `value/en` and `value/de`, the column that the pool agrees with."""
        if len(features) + len(values) == 2:
            return [features, values]

        def agreement(pair: tuple[int, int]) -> int:
            cells = ((cell_at(row, pair[0]), cell_at(row, pair[1])) for _, row in below)
            return sum(self.pool.has_under(feature, value) for feature, value in cells)

        pairs = [(feature, value) for feature in features[:_NEAREST] for value in values[:_NEAREST]]
        return [[place] for place in max(pairs, key=agreement)]

    def _layouts(self, layout: Layout, top: int, part: range) -> Iterator[Layout]:
        """The ways to label these figures, the likeliest first. Only a pool can vouch for some."""
        first = min(layout.min, layout.max)
        others = [place for place in part if place not in layout[2:6]]
        others = sorted(others, key=lambda place: (place > first, abs(place - first)))[:_NEAREST]
        below = self.rows[top + 1 : top + 1 + _SAMPLE]
        if self.pool:
            pairs = list(permutations(others, 2))
        else:
            pairs = [(first - 2, first - 1)] if first - 2 in part else []
            pairs = [pair[::-1] if _groups(below, *pair[::-1]) else pair for pair in pairs]
        for feature, value in pairs:
            yield layout._replace(feature=feature, value=value)
        if others and top >= 0:
            value = others[0]
            _, header = self.rows[top]
            titles = [cell_at(header, value)]
            titles += [
                text for _, row in self.rows[:top][-1:] for text in filled(row[part.start :])
            ]
            titles = [*titles[:2], self.account.sheet.name]
            titles = [text for text in titles if not meanings_of(text).keys() & LABEL_MEANINGS]
            for title in [*filter(None, titles), ""]:
                yield layout._replace(value=value, title=title.rstrip(": "))


def _places(row: Row, part: range, meaning: str) -> list[int]:
    return [place for place in part if row[place] and meaning in meanings_of(row[place])]


def _best(row: Row, part: range, meaning: str) -> list[int]:
    """The places of the headings that are closest to this meaning. There should be one."""
    ranks = {place: meanings_of(row[place])[meaning] for place in _places(row, part, meaning)}
    best = min(ranks.values(), default=0)
    return [place for place, rank in ranks.items() if rank == best]


def _with_repeats(block: Block, needed: Sequence[list[int]]) -> Block:
    """The block with a refusal for each of its columns that has a rival."""
    faults = []
    for places in needed:
        if len(places) > 1:
            headings = [cell_at(block.header, place) for place in places]
            letters = list(map(column_letters, places))
            message = Message("repeated-column", letters=letters, heading=headings[0])
            if len(set(map(fold, headings))) > 1:
                are_shares = set(meanings_of(headings[0])) & {"percent", "count"}
                is_alone = block.layout.min == block.layout.max
                key = (
                    "percent-header.several" if are_shares and is_alone else "repeated-column.alike"
                )
                message = Message(key, headings=headings)
            faults.append(block.fault_of(message, block.header_number))
    return replace(block, remarks=tuple(faults))


def _groups(rows: Sequence[tuple[int, Row]], outer: int, inner: int) -> bool:
    """Whether the column `outer` sorts the rows into a few groups, as features do their values."""
    cells = filled(cell_at(row, outer) for _, row in rows)
    labels = [fold(cell) for cell in cells if not is_total(cell, anywhere=True)]
    labels = [label for label in labels if not is_ditto(label)]
    inners = {fold(cell_at(row, inner)) for _, row in rows} - {""}
    runs = len(list(groupby(labels)))
    is_crossing = runs > 1 and len(labels) == runs * len(inners)
    return runs == len(set(labels)) and 0 < runs < len(inners) and not is_crossing
