"""Users' spreadsheets in and out."""

from bylot.intake.numerals import NumberError, parse_number, parse_share, parse_whole
from bylot.intake.table import Table
from bylot.tables.publishing import check_free, publish_file, publish_folder
from bylot.tables.reading import read_problem, read_table
from bylot.tables.repaired import write_repair
from bylot.tables.targets import read_targets
from bylot.tables.writing import csv_bytes, write_result

__all__ = [
    "NumberError",
    "Table",
    "check_free",
    "csv_bytes",
    "parse_number",
    "parse_share",
    "parse_whole",
    "publish_file",
    "publish_folder",
    "read_problem",
    "read_table",
    "read_targets",
    "write_repair",
    "write_result",
]
