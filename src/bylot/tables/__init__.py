"""Users' spreadsheets in and out."""

from bylot.intake.numerals import NumberError, parse_number, parse_share, parse_whole
from bylot.intake.table import Table
from bylot.tables.publishing import publish_file, publish_folder, require_empty
from bylot.tables.reading import read_problem, read_table
from bylot.tables.repaired import write_repair
from bylot.tables.targets import read_targets
from bylot.tables.writing import csv_bytes

__all__ = [
    "NumberError",
    "Table",
    "csv_bytes",
    "parse_number",
    "parse_share",
    "parse_whole",
    "publish_file",
    "publish_folder",
    "read_problem",
    "read_table",
    "read_targets",
    "require_empty",
    "write_repair",
]
