"""A printed table of two lines: A = 10 − x, and B = kx, with k stated as 0.5 but computed as 1."""

import pandas as pd
import pytest
import sympy as sp

from reliability.compendium import Report, side_by_side

x, k = sp.symbols("x k", positive=True)
DATA = """\
parameters:
  x: {value: 1, kind: positive}
  k: {value: 0.5, kind: positive}
tables:
  Table 1:
    cut-off: "%s"
    cells: "x A B\\n%s"
recovered:
  Table 1: {values: {k: 1}, says: k is 1., free: 1, against: 2}
claims: []
"""


@pytest.fixture
def compare(tmp_path, monkeypatch):
    def compare(rows=r"2 8 2\n6 4 6", cut_off=5.1, run=0.5, names=None):
        (tmp_path / "data" / "lines.yaml").write_text(DATA % (cut_off, rows))
        report = Report("lines", {"x": 1, "k": run, "output_dir": str(tmp_path / "out")})
        return side_by_side(report, {"A": 10 - x, "B": k * x}, "Table 1", ("f", "t"), "x", "y", names)

    for folder in ("data", "notebooks", "out"):
        (tmp_path / folder).mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    return compare


def test_the_print_this_run_and_the_recovery_stand_side_by_side(compare, tmp_path):
    summary = compare()
    assert summary["printed"] == "A is larger below 5.1"
    assert summary["this run"] == "no crossing: A is larger throughout"
    assert summary["recovered"] == "A is larger below 5"
    table = pd.read_csv(tmp_path / "out" / "t.csv", index_col=0)
    assert table.loc[6, ["B, printed", "B, this run", "B, recovered"]].tolist() == [6, 3, 6]


def test_a_readers_value_moves_this_run_and_not_the_recovery(compare):
    summary = compare(run=1.5, names={"A": "Old", "B": "New"})
    assert (summary["this run"], summary["recovered"]) == ("Old leads below 4", "Old leads below 5")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [(r"6 4 6\n2 8 2", "A is larger below 5.1"), (r"6 4 6\n8 2 8", "B is larger above 5.1")],
)
def test_the_printed_leader_does_not_depend_on_where_the_table_starts(compare, rows, expected):
    assert compare(rows)["printed"] == expected
