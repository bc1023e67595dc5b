"""Tables written as CSV or workbooks, with text that a spreadsheet will not run as a formula."""

import io
import re
from pathlib import Path

import pandas as pd

from reliability.tables.saving import write_all

_FORMULA = re.compile(r"'*[-=+@]|\s+[-=+@]")
_NUMBER = re.compile(r"[-+]?\d+\.?\d*(e[-+]?\d+)?", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def write_table(frame: pd.DataFrame, path: str | Path) -> None:
    """Write `frame`, without its index, as a workbook if `path` ends in .xlsx and as CSV otherwise."""
    path = Path(path)
    if path.suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods"):
        raise ValueError(f"Cannot write {path.name}: end its name in .xlsx or .csv.")
    if path.exists() and not path.is_file():
        raise ValueError(f"Cannot write {path}: it is not a file. Give a name that ends in .csv or .xlsx.")
    write_all({path: _workbook(frame) if path.suffix.lower() == ".xlsx" else _csv(frame)})


def _csv(frame: pd.DataFrame) -> bytes:
    def guarded(cell: object) -> object:
        # Spreadsheets take a leading apostrophe to mean text, and `read_table` takes it off again.
        risky = isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
        return f"'{cell}" if risky else cell

    text = frame.map(guarded).rename(columns=guarded).to_csv(index=False, lineterminator="\n")
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # without the mark, Excel garbles accents


def _workbook(frame: pd.DataFrame) -> bytes:
    def storable(cell: object) -> object:
        return _CONTROL.sub("", cell) if isinstance(cell, str) else cell

    data = io.BytesIO()
    with pd.ExcelWriter(data, engine="openpyxl") as writer:
        frame.map(storable).rename(columns=storable).to_excel(writer, index=False)
        for column in writer.book.active.columns:
            for cell in column:
                if cell.data_type in ("f", "e"):
                    cell.data_type = "s"
            widest = max(len(str(cell.value)) for cell in column)
            writer.book.active.column_dimensions[column[0].column_letter].width = min(widest, 40) + 2
    return data.getvalue()
