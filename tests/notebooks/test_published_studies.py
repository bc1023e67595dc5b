"""The stored results against values that separate programs computed, and against the papers' own counts."""

import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest
import yaml

from reliability.compendium.parameters import assignments

ROOT = Path(__file__).parents[2]
PAPERS = ["footwear", "sole_lasting", "dairy", "cable"]


def stored(notebook, name, **options):
    return pd.read_csv(ROOT / "figures" / notebook / f"{name}.csv", **options)


def ledger(notebook):
    return stored(notebook, "ledger", dtype=str, keep_default_na=False)


def test_cable_measures():
    expected = {"MTSF1": 362.9106364, "AD1": 0.7781044900, "AP1": 0.09231826422, "B1": 0.05222536525}
    expected |= {"V1": 0.002611268263, "DT1": 0.07735188054, "P1": 806.3028594, "AD2": 0.7433980102}
    expected |= {"AP2": 0.08820051139, "I2": 0.04460388061, "B2": 0.02951193786, "BR2": 0.01431784568}
    expected |= {"BRR2": 0.006066127763, "V2": 0.002494795565, "DT2": 0.07390168649}
    expected |= {"RP2": 0.0007158922838, "P2": 739.823547}
    assert stored("cable", "headline", index_col=0).value[list(expected)].to_dict() == pytest.approx(
        expected, 2e-9
    )


def test_dairy_measures():
    expected = [
        131.3500666,
        0.7223639495,
        0.0722363949,
        0.0722363949,
        0.2025676684,
        0.2193201389,
        4111.120730,
    ]
    assert list(stored("dairy", "table-1-measures").value) == pytest.approx(expected, 2e-9)
    profit = stored("dairy", "figure-4-profit").query(
        "panel == 'Up to t' and curve == 'λ₄ = 0.05' and x == 100"
    )
    assert profit.y.item() == pytest.approx(485.15, abs=0.01)


def test_the_dairys_printed_availability_misses_the_simulation():
    rows = stored("dairy", "printed-and-derived-availability").dropna()
    assert rows.derived.between(rows.low, rows.high).all()
    assert rows.iloc[0][["(14) as printed", "(14) without the 4s"]].tolist() == pytest.approx([5 / 21, 5 / 6])
    assert (rows["(14) without the 4s"] > rows.high).all() and (rows["(14) as printed"] < rows.low).all()


def test_sole_lasting_readings_and_elasticities():
    expected = [0.8667711840, 0.8660144441, 0.7482043097, 0.8646301736]
    assert list(stored("sole_lasting", "readings").availability) == pytest.approx(expected, 2e-9)
    expected = [-0.04785, -0.04796, -0.01216, -0.01076, -0.01387, -0.00867]
    assert list(stored("sole_lasting", "table-7-repair-priorities").elasticity) == pytest.approx(
        expected, abs=5e-6
    )


@pytest.mark.parametrize(
    ("notebook", "where", "claim", "count"),
    [
        ("sole_lasting", r"Table \d", "", 96),
        ("sole_lasting", "Priority table", "per cent", 18),
        ("sole_lasting", "Priority table", "priority", 6),
        ("cable", "Table [1-6]", "", 104),
        ("cable", ".*", "at this", 7),
        ("footwear", "Numerical study", r"^\w+$", 10),
        ("footwear", "Fig. 7", "breaks even", 2),
    ],
)
def test_every_printed_result_has_a_row(notebook, where, claim, count):
    rows = ledger(notebook)
    assert (rows["where"].str.fullmatch(where) & rows.claim.str.contains(claim)).sum() == count


@pytest.mark.parametrize("notebook", PAPERS)
def test_every_doubt_has_a_note(notebook):
    rows = ledger(notebook)
    assert not rows[(rows.verdict != "reproduced") & rows.note.str.fullmatch("(Tested for .*)?")].to_dict(
        "records"
    )


@pytest.mark.parametrize("notebook", PAPERS)
def test_the_readme_scoreboard_is_true(notebook):
    (line,) = (
        x for x in (ROOT / "README.md").read_text("utf-8").splitlines() if f"/{notebook}.ipynb) |" in x
    )
    verdicts = ledger(notebook).verdict
    counts = [(verdicts == name).sum() for name in ("reproduced", "recovered", "differs", "undetermined")]
    assert [int(cell) for cell in re.findall(r"(?<=\|) (\d+) (?=\|)", line)] == counts


def test_the_readmes_findings_are_true():
    cells = ledger("sole_lasting").query("where.str.startswith('Table')", engine="python")
    assert cells.verdict.value_counts().to_dict() == {"recovered": 95, "differs": 1}
    crossings = stored("cable", "table-7-which-model-is-better")["this run"]
    assert crossings.str.fullmatch(r"no crossing: \w+1 is larger throughout").all()
    below = ledger("footwear").query(
        "printed == 'below Model I' and not claim.str.contains('Profit')", engine="python"
    )
    assert list(below.verdict) == ["differs"] * 4
    assert ledger("dairy").set_index("where").recomputed["(14)"] == "0.722364 where the print gives 0.238095"


@pytest.mark.parametrize("notebook", [*PAPERS, "primer"])
def test_the_parameters_cell_holds_the_data_files_values(notebook):
    cells = nbformat.read(ROOT / "notebooks" / f"{notebook}.ipynb", 4).cells
    (cell,) = (cell for cell in cells if "parameters" in cell.metadata.get("tags", []))
    recorded = yaml.safe_load((ROOT / "data" / f"{notebook}.yaml").read_bytes())["parameters"]
    expected = {name: entry["value"] for name, entry in recorded.items()}
    assert assignments(cell.source) == expected | {"output_dir": "", "pdf_and_latex": False}
