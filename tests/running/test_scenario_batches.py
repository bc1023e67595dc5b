"""`reliability reproduce --scenarios`: gathering, bad rows, and resuming."""

import pandas as pd
import pytest
from toy_compendium import IMPORTS, WORK, rows_of, snapshot, write_notebook

from reliability.commands import main
from reliability.running.notebook import Notebook
from reliability.running.scenario_sheet import read_scenarios

DIARY = "with open('../runs.txt', 'a') as diary: print(failure_rate, file=diary)"


@pytest.fixture
def root(tmp_path, monkeypatch):
    write_notebook(tmp_path, cells=[IMPORTS, DIARY, WORK])
    monkeypatch.chdir(tmp_path)
    return tmp_path


def batch(root, sheet, *options):
    """Run a sheet kept in data/. Returns the exit status, the summary and the failure rates that were run."""
    (root / "data/plans.csv").write_text(sheet, encoding="utf-8")
    (root / "runs.txt").write_text("")
    status = main(["reproduce", "toy", "--scenarios", "data/plans.csv", *options])
    ran = sorted(map(float, (root / "runs.txt").read_text().split()))
    return status, rows_of(root / "results/toy-plans/summary.csv"), ran


def test_bad_rows_are_reported_and_the_others_gathered(root, capsys):
    stored = snapshot(root / "notebooks")
    sheet = "scenario,failure_rate,repair_rate\n=A1,1e-2,\nfast,quick,1\nstill,0,0\n../Zoë,0.03,0.01\n"
    status, rows, _ = batch(root, sheet, "-p", "repair_rate", "0.04")
    assert status == 1
    assert [(row["scenario"], row["repair_rate"], row["availability"]) for row in rows] == [
        ("'=A1", "0.04", "0.8"),
        ("fast", "1", ""),
        ("still", "0", ""),
        ("../Zoë", "0.01", "0.25"),
    ]
    assert [bool(row["error"]) for row in rows] == [False, True, True, False]
    said = capsys.readouterr()
    assert "Row 3 (fast): Parameter 'failure_rate'" in said.err
    assert "Row 4 (still): toy failed in cell [4]" in said.err
    assert "2 run, 0 already done, 2 failed" in said.out
    assert {path.name for path in (root / "results/toy-plans/scenarios").iterdir()} == {"A1", "Zoë"}
    assert snapshot(root / "notebooks") == stored


def test_a_rerun_does_only_what_is_missing(root):
    status, first, ran = batch(root, "failure_rate\n0.01\n0.03\n")
    assert (status, ran) == (0, [0.01, 0.03])
    assert batch(root, "failure_rate\n1e-2\n0.03\n") == (0, first, [])

    _, rows, ran = batch(root, "failure_rate\n0.09\n0.01\n0.03\n")
    assert ran == [0.09]
    assert [row["availability"] for row in rows] == ["0.5", "0.9", "0.75"]

    (root / "results/toy-plans/scenarios/row-2/headline.csv").unlink()
    assert batch(root, "failure_rate\n0.09\n0.01\n0.03\n") == (0, rows, [0.09])


def test_a_change_to_the_notebook_the_data_or_a_named_file_is_noticed(root):
    sheet = "failure_rate,log\n0.01,stops.txt\n"
    (root / "stops.txt").write_text("1")
    assert batch(root, sheet)[1][0]["log (result)"] == "1"
    (root / "stops.txt").write_text("2")
    assert batch(root, sheet)[1][0]["log (result)"] == "2"
    (root / "data/more.txt").write_text("new")
    assert batch(root, sheet)[2] == [0.01]
    write_notebook(root, cells=[IMPORTS, "repair_rate = 0.01", WORK])
    assert batch(root, sheet)[1][0]["availability"] == "0.5"


def read(root, name):
    scenarios, _ = read_scenarios(root / name, Notebook.read(root / "notebooks/toy.ipynb"), {})
    return [(scenario.label, scenario.error or scenario.values) for scenario in scenarios]


def test_a_sheet_is_read_as_people_save_it(root):
    meant = [("007", {"failure_rate": 0.003, "law": "weibull"}), ("Zoë", {"failure_rate": 1.25})]
    text = "Plans\r\n\r\nStudent;Failure Rate;LAW;Notes\r\n007;0,003;Weibull;x\r\n;;;\r\nZoë;1,250;;\r\n"
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        (root / "s.csv").write_bytes(text.encode(encoding))
        assert read(root, "s.csv") == meant
    sheet = pd.DataFrame({"name": ["007", "Zoë"], "failure_rate": [0.003, 1.25], "law": ["weibull", None]})
    sheet.to_excel(root / "s.xlsx", index=False)
    assert read(root, "s.xlsx") == meant


def test_two_rows_never_share_a_folder(root):
    (root / "s.csv").write_text("scenario,failure_rate\nplan a,1\nPlan/A,2\n")
    assert "row 2" in read(root, "s.csv")[1][1]


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("failure_rat,law\n1,weibull\n", "Did you mean 'failure_rate'?"),
        ("failure_rate,Failure Rate\n1,2\n", "two columns"),
        ("scenario\na\n", "no column named after a parameter"),
        ("failure_rate\n", "0 scenarios"),
        ("failure_rate\n" + "1\n" * 10_001, "10,001 scenarios"),
        ("failure_rate\n1\n", "would replace"),
    ],
    ids=["misspelt", "twice", "no parameter", "no row", "too many", "in the summary's place"],
)
def test_a_bad_sheet_stops_it_before_any_work(root, capsys, sheet, message):
    (root / "summary.csv").write_text(sheet)
    before = snapshot(root)
    assert main(["reproduce", "toy", "--scenarios", "summary.csv", "--out", "."]) == 1
    assert message in capsys.readouterr().err
    assert snapshot(root) == before
