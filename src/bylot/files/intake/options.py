"""The choices that go with reading a pool and its quotas."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Options:
    """The arguments of `read_problem` that follow its two files. Any may be left open."""

    size: int | None = None
    id_column: str | None = None
    household: str | Sequence[str] = ()
    pool_sheet: str | None = None
    quota_sheet: str | None = None
    encoding: str | None = None

    def over(self, defaults: "Options") -> "Options":
        """These options, with the defaults for those that are left open."""
        return Options(
            size=defaults.size if self.size is None else self.size,
            id_column=self.id_column or defaults.id_column,
            household=self.household or defaults.household,
            pool_sheet=self.pool_sheet or defaults.pool_sheet,
            quota_sheet=self.quota_sheet or defaults.quota_sheet,
            encoding=self.encoding or defaults.encoding,
        )
