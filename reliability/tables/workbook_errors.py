"""Cells that Calamine reads as empty though they are not: errors, and formulas that were never calculated.

A default would silently stand in for them, so they are turned into text, which no reader takes for a number.
"""

import io
import re
import zipfile
from collections.abc import Iterator

_XLSX_ERROR = re.compile(rb' t="e"(?=[^<>]*>)')
# A formula whose result is empty text has t="str".
_XLSX_FORMULA = re.compile(
    rb'<c ((?:(?!t=")[^<>])*)(?:t="n"([^<>]*))?><f\b[^<>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ODS_CELL = rb"<table:table-cell ([^<>]*%s[^<>]*?)(?:/>|>(.*?)</table:table-cell>)"
_ODS_ERROR = re.compile(_ODS_CELL % rb'calcext:value-type="error"', re.DOTALL)
_ODS_FORMULA = re.compile(_ODS_CELL % rb'table:formula="[^"]*"', re.DOTALL)
_ODS_VALUE = re.compile(rb'(office|calcext):[-\w]*value[-\w]*="[^"]*"')


def as_text(data: bytes) -> bytes:
    """An .xlsx or .ods workbook with such cells holding their error or their formula as text."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    changed = {}
    for name in archive.namelist():
        if name == "content.xml" or "worksheets/" in name and name.endswith(".xml"):
            part = archive.read(name)
            if (mended := (_in_ods if name == "content.xml" else _in_xlsx)(part)) != part:
                changed[name] = mended
    if not changed:
        return data
    with zipfile.ZipFile(copy := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as written:
        for name in archive.namelist():
            written.writestr(name, changed.pop(name) if name in changed else archive.read(name))
    return copy.getvalue()


def _in_xlsx(part: bytes) -> bytes:
    part = _XLSX_ERROR.sub(b' t="str"', part)
    return _XLSX_FORMULA.sub(rb'<c \1\2 t="str"><v>=\3</v></c>', part) if b"<f" in part else part


def _in_ods(part: bytes) -> bytes:
    def text(cell: re.Match[bytes], content: bytes) -> bytes:
        kept = _ODS_VALUE.sub(b"", cell[1])
        return b'<table:table-cell %s office:value-type="string">%s</table:table-cell>' % (kept, content)

    def formula(cell: re.Match[bytes]) -> bytes:
        calculated = cell[2] or b"office:value-type" in cell[1]
        return cell[0] if calculated else text(cell, b"<text:p>=...</text:p>")

    if b'value-type="error"' in part:
        part = _ODS_ERROR.sub(lambda cell: text(cell, cell[2] or b"<text:p>#N/A</text:p>"), part)
    return _ODS_FORMULA.sub(formula, part) if b"table:formula" in part else part


def in_xls(data: bytes, worksheet: str) -> Iterator[tuple[int, int, str]]:
    """The row (from 1), column (from 0) and text of each error in a workbook of Excel 2003 or before."""
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, on_demand=True, logfile=io.StringIO())
        sheet = book.sheet_by_name(worksheet)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError) as error:
        raise ValueError(f"It cannot be opened as a workbook ({error}). Save it again as .xlsx.") from None
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield row + 1, column, xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
