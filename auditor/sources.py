"""The files that each record was made from. See "When the files have changed" in the format."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from auditor.folders import people_in
from auditor.problems import People, Pool, Quota, canonical, read_people, read_quotas, read_rows
from auditor.records import load, read_record
from auditor.rules import Json, Refused, Unreadable
from auditor.seals import states


class Source(NamedTuple):
    """A problem that fits a record, and its people's cells."""

    pool: Pool
    people: People


def fitting(people: People, quotas: list[Quota], made: Json, plan: Json) -> Source | None:
    """What these tables give, if that fits the fingerprint `made`."""
    with suppress(Refused):
        pool = canonical(people, quotas, made["size"], made["household"], plan.get("apart", ()))
        if pool.fits(made):
            return Source(pool, people)
    return None


class Files:
    """The last record's pools and quotas, and the earlier files and folders."""

    def __init__(self, pools: list[People], quotas: list[Quota], earlier: Sequence[Path]) -> None:
        self.pools = list(pools)
        self.quotas = [quotas]
        self.tables: list[Path] = []
        for path in earlier:
            if path.is_dir():
                self.pools.append(people_in(path, read_record(load(path / "record.json"))))
                continue
            read_rows(path)  # A file that is no table at all gets no verdict.
            self.tables.append(path)
            with suppress(Unreadable):
                self.quotas.append(read_quotas(path))

    def source_of(self, record: Json) -> Source:
        """Of those that fit it, the first in which the most sealed columns are the same."""
        pairs = product(self._pools(record["problem"]), self.quotas)
        found = [fitting(*pair, record["problem"], record["plan"]) for pair in pairs]
        if not any(found):
            raise Refused("an earlier record is for other files. Give those as --earlier")

        def sealed(source: Source) -> int:
            return states(record["seal"], source.pool.problem, source.people).count("same")

        return max(filter(None, found), key=sealed)

    def _pools(self, made: Json) -> Iterator[People]:
        pools = list(self.pools)
        for path in self.tables:
            with suppress(Refused, Unreadable):
                pools.append(read_people(path, made["id_column"]))
        for people in pools:
            yield dict(islice(people.items(), max(made["people"], 0)))
