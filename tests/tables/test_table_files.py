"""The reader gives the same table however the file was saved, and the writer keeps text as text."""

import datetime as dt
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from log_commands import FILES

from reliability.tables import read_table, reading, write_table

CLEAN = "machine,MTBF (days),mttr\nKühler,1250.5,2.5\nPresse,40,0.125\n"
GERMAN = "machine;MTBF (days);mttr\nKühler;1.250,5;2,5\nPresse;40;0,125\n"
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "decomposed": CLEAN.replace("ü", "u\u0308").encode(),
    "title": ("Line 2, north hall\n\nExported;2024\n" + GERMAN).encode(),
    "comments": ("# exported today\n# by hand, twice, badly\n" + CLEAN).encode(),
    "pasted": f"```csv\n{CLEAN}```\n".encode(),
    "separator line": ("sep=;\n" + GERMAN).encode(),
    "empty rows": CLEAN.replace("\nP", "\n,,\n  \nP").encode() + b",,\n\n",
    "padded": CLEAN.replace(",", " , ").encode(),
    "trailing separator": CLEAN.replace("\n", ",\n").encode(),
    "totals": (CLEAN + "Total,1290.5,2.625\n").encode(),
    "header repeated": CLEAN.replace("\nP", "\nmachine,MTBF (days),mttr\nP").encode(),
    "thousands": CLEAN.replace("1250.5", '"1,250.5"').encode(),
    "units row": CLEAN.replace(" (days),mttr\n", ",mttr\n-,days,h\n").encode(),
    "units twice": CLEAN.replace("mttr\n", "mttr\n,days,h\n").encode(),
    "units in cells": CLEAN.replace("2.5", "2 h 30 min").replace("0.125", "0:07:30").encode(),
    "other case": CLEAN.replace("machine,MTBF (days),mttr", "MACHINE,mtbf_days,MTTR [Hours]").encode(),
}


def table_of(tmp_path, content, **options):
    path = tmp_path / "sheet.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(path, **options)


def assert_is_the_sample(table):
    assert list(table.cells[table.find(["machine"])]) == ["Kühler", "Presse"]
    assert list(table.hours(table.find(["mtbf"]))) == [30012, 960]
    assert list(table.hours(table.find(["mttr"]))) == pytest.approx([2.5, 0.125])


@pytest.mark.parametrize("expected", [(), ("machine", "mtbf", "mttr")])
@pytest.mark.parametrize("how", SAVED)
def test_every_way_of_saving_gives_the_same_table(tmp_path, how, expected):
    assert_is_the_sample(table_of(tmp_path, SAVED[how], expected=expected))


def test_workbook_with_notes_title_offset_and_merged_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Line")
    for row in (
        [],
        [None, "Line 2"],
        [None, "machine", "MTBF (days)", "mttr", "stage"],
        [None, "Kühler", "1250,5", dt.timedelta(hours=2.5), "cooling"],
        [None, "Presse", 40, dt.time(0, 7, 30)],
    ):
        sheet.append(row)
    sheet.merge_cells("E4:E5")
    book.save(tmp_path / "line.xlsx")
    table = read_table(tmp_path / "line.xlsx")
    assert_is_the_sample(table)
    assert table.cells["stage"].to_dict() == {4: "cooling", 5: "cooling"}
    with pytest.raises(ValueError, match="Did you mean 'Line'"):
        read_table(tmp_path / "line.xlsx", worksheet="Lnie")


def test_text_and_errors_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in ([], [None, "a", "b", "c"], [None, "2.400", "45,5", "#DIV/0!"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert [read_table(tmp_path / "a.xlsx").respelt(3, name) for name in "abc"] == ["2400", "45.5", "#DIV/0!"]
    book.active["C3"] = 45.5
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(ValueError, match="--decimal"):
        read_table(tmp_path / "a.xlsx").numbers("a")


def test_a_workbooks_own_numbers_are_never_thousands(tmp_path):
    write_table(pd.DataFrame({"a": [1.234, "2,5"], "b": [1, 2]}), tmp_path / "a.xlsx")
    for decimal in (None, ",", "."):
        assert list(read_table(tmp_path / "a.xlsx", decimal=decimal).numbers("a")) == [1.234, 2.5]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Токарный станок", "cp1251"),
        ("Пила", "cp1251"),
        ("Беме Бототу", "cp1251"),
        ("Łożysko wału", "cp1250"),
        ("Čerpadlo a míchačka", "cp1250"),
        ("Soğutucu karıştırıcı", "cp1254"),
        ("Kværn og køler 5 m³", "cp1252"),
        ("Étiqueteuse à façon", "cp1252"),
        ("充填機ライン", "cp932"),
    ],
)
def test_code_pages_are_guessed_aloud(tmp_path, name, encoding):
    table = table_of(tmp_path, f"machine,mtbf\n{name},5\n".encode(encoding))
    assert list(table.cells["machine"]) == [name]
    assert "--encoding" in table.notes[0]


def test_an_ambiguous_number_names_its_flag(tmp_path):
    text = "machine;mtbf\nA;1.234\n"
    with pytest.raises(ValueError, match=r"row 2, column 'mtbf'.*1\.234 or 1234.*--decimal"):
        table_of(tmp_path, text).numbers("mtbf")
    assert table_of(tmp_path, text, decimal=",").respelt(2, "mtbf") == "1234"
    assert table_of(tmp_path, text, decimal=".").respelt(2, "mtbf") == "1.234"


def test_one_column_with_decimal_commas(tmp_path):
    assert list(table_of(tmp_path, "repair\n0,5\n2\n1,25\n").numbers("repair")) == [0.5, 2, 1.25]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("1,2\n3,4\n", "no row of column names"),
        ("a,b;c\n1,2;3\n", "--separator"),
        ("a,b\nx,1\ny,2\nz,1,5\n", "Row 4 has more cells"),
        ('a,b\nx,1\n"y,2\nz,3\n', "Row 3 opens a quotation mark"),
        (b"PK\x03\x04broken", "cannot be opened as a workbook"),
        (bytes(range(9)) * 50, "neither text nor a workbook"),
    ],
)
def test_unreadable_files_name_the_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        table_of(tmp_path, content)


@pytest.mark.parametrize(
    ("header", "per_hour"),
    [
        ("rate", 12),
        ("rate (1/day)", 0.5),
        ("rate per day", 0.5),
        ("rate/min", 720),
        ("rate (per 1000 h)", 0.012),
    ],
)
def test_rates_take_their_unit_from_the_header(tmp_path, header, per_hour):
    table = table_of(tmp_path, f"machine,{header}\nA,12\n")
    assert table.rates(table.find(["rate"]))[2] == pytest.approx(per_hour)


def test_an_unknown_unit_is_not_taken_for_hours(tmp_path):
    with pytest.raises(ValueError, match="'cycles' is not a unit of time"):
        table_of(tmp_path, "machine,mtbf (cycles)\nA,12\n").hours("mtbf (cycles)")


def test_files_past_the_limits_are_refused(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "machine", "stray"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(ValueError, match="XFD1000000"):
        read_table(tmp_path / "far.xlsx")
    monkeypatch.setattr(reading, "MOST_BYTES", 10)
    with pytest.raises(ValueError, match="the limit"):
        table_of(tmp_path, CLEAN)


NAMES = ["=SUM(A1)", "+x", "-x", "@x", "'=x", "$x$", "<b>", "#N/A", "007", "Kühler", 'a,"b";c']


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_written_names_come_back_unchanged(tmp_path, suffix):
    names = [name for name in NAMES if suffix == ".csv" or name != "'=x"]
    write_table(pd.DataFrame({"machine": names, "n": -1.5}), tmp_path / f"out{suffix}")
    table = read_table(tmp_path / f"out{suffix}")
    assert list(table.cells["machine"]) == names
    assert set(table.numbers("n")) == {-1.5}


def test_written_names_are_not_formulas(tmp_path):
    for name in ("out.csv", "out.xlsx"):
        write_table(pd.DataFrame({"=head": ["=SUM(A1)"]}), tmp_path / name)
    assert (tmp_path / "out.csv").read_text() == "'=head\n'=SUM(A1)\n"
    assert [cell.data_type for cell in openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"]] == [
        "s",
        "s",
    ]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(path, data):
        path.write_text("half")
        raise OSError("No space left on device")

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr("pathlib.Path.write_bytes", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_table(pd.DataFrame({"a": [1]}), tmp_path / "out.csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.floats(0, 1e7), min_size=1, max_size=5), st.sampled_from([".,", ",.", ", "]))
def test_numbers_survive_any_national_spelling(tmp_path_factory, values, marks):
    spelt = [f"{value:,.2f}".translate(str.maketrans(".,", marks)) for value in values]
    table = table_of(tmp_path_factory.mktemp("n"), "name;x\n" + "".join(f"a;{text}\n" for text in spelt))
    assert list(table.numbers("x")) == [round(value, 2) for value in values]


def ods_with(cell, path):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    rows = (text("machine") + text("count"), text("Pump") + cell)
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="A">'
            + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
            + "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


def test_cells_that_only_look_empty_are_named(tmp_path):
    error = (
        '<table:table-cell table:formula="of:=NA()" office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'
    )
    book = openpyxl.Workbook()
    for row in (["machine", "count"], ["Pump", "#N/A"]):
        book.active.append(row)
    book.save(tmp_path / "large.xlsx")
    with zipfile.ZipFile(tmp_path / "large.xlsx", "a") as large:
        large.writestr("xl/media/photo.png", bytes(2_000_000))
    for path, words in {
        FILES / "formula_without_value.xlsx": "'=1\\+1' is a formula that was never calculated",
        ods_with('<table:table-cell table:formula="of:=1+1"/>', tmp_path / "a.ods"): ".* never calculated",
        ods_with(error, tmp_path / "b.ods"): "'#N/A'",
        tmp_path / "large.xlsx": "'#N/A'",
        FILES / "error_cell.xls": "'#N/A'",
    }.items():
        with pytest.raises(ValueError, match=f"row 2, column 'count': {words}"):
            read_table(path).numbers("count")
