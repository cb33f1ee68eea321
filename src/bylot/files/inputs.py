"""The files that a problem is read from: a pool and its quotas, or one file for an assembly."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.errors import InputError
from bylot.core.limits import MOST_SEATS
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.stored import require
from bylot.files.formats.source import Source, StrPath
from bylot.files.formats.text import check_encoding
from bylot.files.intake.options import Options
from bylot.files.intake.reading import problem_of

if TYPE_CHECKING:
    from bylot.files.assembly.description import Assembly
    from bylot.files.assembly.sign_ups import SignUps


class Tables(NamedTuple):
    """A tidy pool and its quotas. They are one source if they are in one file."""

    pool: Source
    quotas: Source


@dataclass(frozen=True, slots=True)
class Files:
    """What the user named, with the options that they gave for reading it."""

    given: "Tables | Assembly"
    options: Options

    @classmethod
    def of(
        cls,
        pool: StrPath,
        quotas: StrPath | None,
        size: int | None = None,
        id_column: str | None = None,
        household: str | Sequence[str] = (),
        pool_sheet: str | None = None,
        quota_sheet: str | None = None,
        encoding: str | None = None,
    ) -> "Files":
        """From the arguments of `read_problem`. Without `quotas`, `pool` is an assembly's file.

        That file is parsed at once, and raises `InputError` for its mistakes.
        """
        check_encoding(encoding)
        options = Options(size, id_column, household, pool_sheet, quota_sheet, encoding)
        if quotas is None:
            return cls(_assembly(os.fsdecode(pool)), options)
        people = Source(pool, encoding)
        figures = Source(quotas, encoding)
        for file in filter(_is_assembly, (people.file, figures.file)):
            raise InputError(Fault.of(Message("which-files.assembly"), file))
        return cls(Tables(people, people if people.file == figures.file else figures), options)

    @property
    def assembly(self) -> "Assembly | None":
        """What the assembly's file says, if one was given."""
        return None if isinstance(self.given, Tables) else self.given

    def quota_file(self) -> tuple[str, Options]:
        """The file that the quotas are read from, and the options that are then in force."""
        if isinstance(self.given, Tables):
            return self.given.quotas.file, self.options
        from bylot.files.assembly.reading import options_of, path_of

        return path_of(self.given, self.given.quotas), self.options.over(options_of(self.given))

    def filled_in(self, recorded: Fingerprint) -> list["Files"]:
        """The ways in which the recorded options may fill in for those that were not given."""
        require(1 <= recorded.size <= MOST_SEATS, "Its number of seats is out of range.")
        usual = self.options.over(Options(recorded.size, recorded.id_column, recorded.household))
        ways = [usual]
        if self.options.id_column is None and recorded.id_column == "id":
            # A replacement's table adds the column "id" to a pool that has none.
            ways.append(replace(usual, id_column=None))
        return [replace(self, options=options) for options in ways]

    def with_tables(self, paths: Iterable[StrPath]) -> Iterator["Files"]:
        """The ways in which these files may stand in for those that an assembly's file names.

        One may be its quotas, and one may be one of its exports or else its tidy pool.
        """
        from bylot.files.assembly.reading import path_of

        assembly = self.assembly
        if assembly is None:
            return
        tables = [str(Path(path).absolute()) for path in paths if not _is_assembly(os.fspath(path))]
        pools = [assembly.pool]
        for table, (place, export) in product(tables, enumerate(assembly.pool)):
            older = replace(export, file=table)
            pools.append((*assembly.pool[:place], older, *assembly.pool[place + 1 :]))
        for pool, quotas in islice(product(pools, [assembly.quotas, *tables]), 1, None):
            yield replace(self, given=replace(assembly, pool=pool, quotas=quotas))
        encoding = self.options.encoding
        own_quotas = Source(path_of(assembly, assembly.quotas), encoding)
        for table in tables:
            yield replace(self, given=Tables(Source(table, encoding), own_quotas))

    def read(self) -> Problem:
        """Today's reading. Raises `InputError`."""
        if isinstance(self.given, Tables):
            return problem_of(*self.given, self.options)
        return self.sign_ups().problem()

    def sign_ups(self) -> "SignUps":
        """Everyone's answers, refused or not. Raises `InputError` if there is no table of them."""
        from bylot.files.assembly.description import Assembly, PoolFile
        from bylot.files.assembly.reading import read_sign_ups

        given = self.given
        if isinstance(given, Tables):
            given = Assembly((PoolFile(given.pool.file),), given.quotas.file)
        return read_sign_ups(given, self.options)


def _is_assembly(file: str) -> bool:
    """Notepad may have saved it as assembly.toml.txt."""
    return Path(file).name.lower().endswith((".toml", ".toml.txt"))


def _assembly(file: str) -> "Assembly":
    from bylot.files.assembly.parsing import parse_assembly

    if not _is_assembly(file):
        raise InputError(Fault.of(Message("which-files.no-quotas"), file))
    return parse_assembly(Source(file, None).decoded(), file)
