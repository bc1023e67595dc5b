"""The stored results against values that separate programs computed, and against the papers' own counts."""

import re
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
import yaml

from reliability.compendium.data_files import WEIGHTS
from reliability.compendium.parameters import assignments

ROOT = Path(__file__).parents[2]
PAPERS = ["footwear", "sole_lasting", "dairy", "cable"]


def stored(notebook, name, **options):
    return pd.read_csv(ROOT / "figures" / notebook / f"{name}.csv", **options)


@cache
def ledger(notebook):
    return stored(notebook, "ledger", dtype=str, keep_default_na=False)


def verdicts(notebook, where, claim=""):
    rows = ledger(notebook)
    return set(rows.verdict[rows["where"].str.fullmatch(where) & rows.claim.str.contains(claim)])


@cache
def data(notebook):
    return yaml.safe_load((ROOT / "data" / f"{notebook}.yaml").read_bytes())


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
        ("cable", "Table 7", "on each side", 6),
        ("cable", "Model [12]", "regenerative", 2),
        ("sole_lasting", "Results", "rises (?:to|from) ", 3),
        ("sole_lasting", r"\(6\)", "initial state", 1),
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


@pytest.mark.parametrize(
    ("notebook", "where", "claim", "expected"),
    [
        ("cable", "Model 2, kernel", "p₄[₀₁]", "reproduced"),
        ("cable", "Table 7", "2.531|AP1 = AP2", "undetermined"),
        ("cable", "Table [3-6]", "P2 at", "recovered"),
        ("cable", "Table 7", "AD on each side", "differs"),
        ("footwear", "Fig. [78]", "Profit of Model II", "undetermined"),
        ("sole_lasting", "Priority table", "buffing: per cent gained.*highest", "undetermined"),
        ("dairy", "Fig. 4", "", "recovered"),
    ],
)
def test_no_author_is_blamed_or_credited_for_our_assumptions(notebook, where, claim, expected):
    assert verdicts(notebook, where, claim) == {expected}


@pytest.mark.parametrize("notebook", PAPERS)
def test_every_row_that_differs_has_a_weighed_finding_and_every_finding_has_rows(notebook):
    rows, erratum = ledger(notebook), stored(notebook, "erratum", dtype=str)
    assert set(rows.finding[rows.verdict == "differs"]) <= set(erratum.finding)
    assert set(erratum.weight) <= set(WEIGHTS) and len(erratum) == len(data(notebook)["findings"])
    for entry in data(notebook).get("recovered", {}).values():
        assert {"found", "free", "against", "matters", "finding"} <= set(entry)


@pytest.mark.parametrize("notebook", PAPERS)
def test_a_number_that_the_erratum_corrects_to_is_a_computed_one(notebook):
    rows = ledger(notebook)
    for _, finding in stored(notebook, "erratum", dtype=str).iterrows():
        own = rows[rows.finding == finding.finding]
        computed = [float(x) for x in re.findall(r"\d+\.\d+", " ".join(own.recomputed + " " + own.note))]
        for typed in re.findall(r"\d+\.\d+|\d{4}", finding["as it should be"]):
            if len(typed.replace(".", "").lstrip("0")) > 2 and finding.weight != "typographical":
                assert typed in [f"{x:.{len(typed.partition('.')[2])}f}" for x in computed]


@pytest.mark.parametrize("notebook", PAPERS)
def test_a_data_file_keeps_the_names_that_a_released_notebook_may_use(notebook):
    released = yaml.safe_load((ROOT / "tests/release/v1/data" / f"{notebook}.yaml").read_bytes())
    for section, entries in released.items():
        assert not isinstance(entries, dict) or entries.keys() <= data(notebook)[section].keys()


def scoreboard(notebook):
    lines = (ROOT / "README.md").read_text("utf-8").splitlines()
    (head,), (line,) = (
        [x for x in lines if mark in x] for mark in ("| what holds |", f"/{notebook}.ipynb) |")
    )
    return dict(zip(*([cell.strip() for cell in x.split("|")] for x in (head, line)), strict=True))


@pytest.mark.parametrize("notebook", PAPERS)
def test_the_readme_counts_the_findings(notebook):
    weights = list(stored(notebook, "erratum").weight)
    assert [int(scoreboard(notebook)[name]) for name in WEIGHTS] == list(map(weights.count, WEIGHTS))


def cable(C2=100, alpha1=0.05):
    """AD, AP and profit of both models, by the paper's (2) to (20) with their misprints mended."""
    p01, p02, p13, p14 = 0.07 / 0.073, 0.003 / 0.073, 0.353 / 0.591, 0.003 / 0.591
    starts = 1 - p14 * 0.335
    high, low, idle, early, late = starts / 0.073, p01 / 0.591, p01 * p13 / 0.4213, p02 * starts, p01 * p14
    earned = 1000 * high + 700 * low - 400 * idle - 100 * (early + late) - C2 * 20 * late
    time2 = 1 / alpha1 + 20
    cost2 = 600 / alpha1 + 0.543 * 20 * C2 + (0.321 * 200 + 0.136 * 400) * 20 + 0.321 * 700
    return [
        np.array([high, low, earned - early * cost]) / (high + low + idle + 20 * late + early * time)
        for time, cost in ((20, 20 * C2), (time2, cost2))
    ]


def cable_cut_offs_missed():
    """From the print alone: a profit is straight in a cost, and 1/availability in 1/rate."""
    missed = 0
    for name, table in data("cable")["tables"].items():
        cells = np.loadtxt(table["cells"].splitlines()[1:]) ** (power := -1 if name < "Table 3" else 1)
        (crossing,) = np.roots(np.polyfit(cells[:, 0], cells[:, 1] - cells[:, 2], 1)) ** power
        play = 0.04 if name == "Table 2" else 0.001 * crossing  # what the rounding of the cells allows
        missed += abs(crossing - float(table["cut-off"])) > play
    return missed


def sole_lasting_cells():
    rows = ledger("sole_lasting")
    return rows[rows["where"].str.startswith("Table")]


def recomputed(notebook, where):
    return ledger(notebook).set_index("where").recomputed[where]


RIGHT, WRONG = {"reproduced"}, {"differs"}
SENTENCES = {
    "footwear": {
        "Its formulas for MTSF and up time": lambda: verdicts("footwear", "Model II?", "^U?T[12]$") == RIGHT,
        "Its conclusion that Model II is the more reliable": lambda: (
            verdicts("footwear", "Conclusion", "Reliability of Model II") == RIGHT
        ),
        "Its printed MTSFs and the text for Figs. 3 to 6 put Model II behind, "
        "which no common fault rates can give": lambda: (
            float(data("footwear")["printed"]["T2"]) < float(data("footwear")["printed"]["T1"])
            and verdicts("footwear", "Numerical study", "MTSF of Model II") == WRONG
            and all(verdicts("footwear", f"Fig. {k}", "of Model II") == WRONG for k in (3, 4, 5, 6))
        ),
        # It differs only if it falls nowhere. The mean time from a minor fault to full capacity shows why.
        "Up time rises with major electrical faults, where the paper says that it falls": lambda: (
            verdicts("footwear", "Fig. 5|Conclusion", "Up time against λ₂") == WRONG
            and (np.diff([(1 + x / 2.25) / (x + 0.53) for x in np.geomspace(1e-3, 1e3)]) < 0).all()
        ),
    },
    "sole_lasting": {
        "Every trend": lambda: verdicts("sole_lasting", "Results", "availability against") == RIGHT,
        "The first two and the last two repair priorities": lambda: (
            verdicts("sole_lasting", "Priority table", "priority: (?:.* humidifier|heating|buffing)") == RIGHT
        ),
        "Its equations give a base availability of 0.8668, not 0.8646": lambda: (
            sole_lasting_cells().printed.iloc[0] == "0.8646"
            and "give 0.86677" in sole_lasting_cells().note.iloc[0]
        ),
        "We infer that one state was counted twice and one table's columns mislabelled, "
        "which gives 95 of the 96 cells": lambda: (
            sole_lasting_cells().verdict.value_counts().to_dict() == {"recovered": 95, "differs": 1}
            and set(sole_lasting_cells().query("note.str.contains('columns')")["where"]) == {"Table 4"}
        ),
    },
    "dairy": {
        "Its transition probabilities": lambda: verdicts("dairy", "Transition probabilities") == RIGHT,
        "Its MTSF formula and the trends in MTSF": lambda: (
            verdicts("dairy", r"\(8\)|Fig. 3", "MTSF") == RIGHT
        ),
        "Its availability formula leaves out part of a repair": lambda: (
            verdicts("dairy", r"After \(14\)", "m₁") == WRONG
        ),
        "With its misprints mended, it gives 0.833 where its own model gives 0.722": lambda: (
            recomputed("dairy", "(14), without the 4s") == "0.722364 where the print gives 0.833333"
        ),
    },
    "cable": {
        "Its formulas for MTSF and availability": lambda: verdicts("cable", r"\(([1-3]|1[0-2])\)") == RIGHT,
        "Model 2 earns more where repair is costly, if inspection is quick enough": lambda: (
            [np.argmax(cable(1900, rate), axis=0)[2] for rate in (0.088, 0.089, 10)] == [0, 1, 1]
            and np.allclose(np.array(cable(1900, 0.15))[:, 2], [712.30, 726.14], atol=0.005)
        ),
        "At the stated values Model 2 is never the more available": lambda: all(
            np.greater(*cable(alpha1=rate))[:2].all() for rate in np.geomspace(1e-3, 1e6)
        ),
        "Each of its six numerical tables needs settings that the paper does not state": lambda: all(
            verdicts("cable", f"Table {k}", "2 at") == {"recovered"} for k in range(1, 7)
        ),
        "Five of its six cut-offs are not where its tables cross": lambda: cable_cut_offs_missed() == 5,
    },
}


@pytest.mark.parametrize("notebook", PAPERS)
def test_every_sentence_of_the_readmes_scoreboard_is_true(notebook):
    text = " ".join(scoreboard(notebook)[column] for column in ("what holds", "what does not"))
    assert re.split(r"(?<!Figs)\. ", text.removesuffix(".")) == list(SENTENCES[notebook])
    assert not [sentence for sentence, true in SENTENCES[notebook].items() if not true()]


def test_the_side_remarks_of_the_cables_erratum():
    assert cable(C2=368.066)[0][2] == pytest.approx(792.303, abs=1e-3)
    assert cable(C2=200)[0][2] == pytest.approx(801.080, abs=1e-3)
    assert cable(alpha1=1e9)[1][2] < cable()[0][2]  # so at C₂ = 100 no inspection is quick enough


@pytest.mark.parametrize("notebook", [*PAPERS, "primer"])
def test_the_parameters_cell_holds_the_data_files_values(notebook):
    cells = nbformat.read(ROOT / "notebooks" / f"{notebook}.ipynb", 4).cells
    (cell,) = (cell for cell in cells if "parameters" in cell.metadata.get("tags", []))
    recorded = data(notebook)["parameters"]
    expected = {name: entry["value"] for name, entry in recorded.items()}
    assert assignments(cell.source) == expected | {"output_dir": "", "pdf_and_latex": False}
