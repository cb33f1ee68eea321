"""What a workbook says of a sheet besides the values that the parser gives."""

from dataclasses import dataclass, field

from bylot.core import limits
from bylot.files.formats.grid import Cell

MOST_TYPED_ROWS = limits.MOST_PEOPLE + limits.MOST_PEOPLE // 10
"""More rows than a pool has, with its titles and remarks."""
MOST_REPEATS = 1_000_000
"""Of formulas and formatted cells, which a few bytes of an ods file can repeat without end."""


@dataclass(slots=True)
class Extent:
    """How far a sheet's filled cells reach. Formatting alone does not count."""

    hidden: bool
    rows: int = 0
    columns: int = 0
    typed_rows: int = 0
    """The rows with a value that is no formula's. A formula may be copied far below its table."""
    repeats: int = 0

    @property
    def too_large(self) -> bool:
        """Whether it is past a limit on the used range, or on repeats."""
        return (
            self.rows > limits.MOST_ROWS
            or self.columns > limits.MOST_COLUMNS
            or self.rows * self.columns > limits.MOST_CELLS
            or self.repeats > MOST_REPEATS
        )

    @property
    def too_long(self) -> bool:
        """Whether it has more rows than any table that bylot reads."""
        return self.typed_rows > MOST_TYPED_ROWS


@dataclass(slots=True)
class Marks:
    """How a sheet's cells show. Rows are numbered from 1 and columns from 0."""

    formats: dict[Cell, str] = field(default_factory=dict)
    """The code of each number format that may matter."""
    texts: dict[Cell, str] = field(default_factory=dict)
    """The text that a cell shows, where the file has it and it is not the value."""
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    errors: dict[Cell, str] = field(default_factory=dict)
    """Such as #N/A."""
    no_result: set[Cell] = field(default_factory=set)
    """The formulas that were saved without a result."""
    doubtful_zeros: set[Cell] = field(default_factory=set)
    """The formulas that a program which may not calculate has saved with the result 0."""
    calculated_columns: set[int] = field(default_factory=set)
    """Where some formula has another result, so that the program did calculate."""
    from_1904: bool = False
    """Whether the workbook counts days from 1904."""

    def uncalculated(self) -> frozenset[Cell]:
        """The formulas with no true result."""
        zeros = (cell for cell in self.doubtful_zeros if cell.column not in self.calculated_columns)
        return frozenset(self.no_result.union(zeros))
