"""Sheets, logs and scenario files, read as people save them and written so that text stays text."""

from reliability.tables.reading import read_table
from reliability.tables.table import Table
from reliability.tables.writing import write_table

__all__ = ["Table", "read_table", "write_table"]
