"""What the cable's fixed prose and its erratum say of the paper's values, against a balance struck here."""

from itertools import combinations

import numpy as np
import pytest
import yaml
from scipy.optimize import brentq
from stored_chapters import cells, prose, table
from toy_compendium import ROOT

TEXT = prose("cable")
DATA = yaml.safe_load((ROOT / "data" / "cable.yaml").read_bytes())
STATED = {name: entry["value"] for name, entry in DATA["parameters"].items()}
ERRATUM = " ".join(table("cable", "erratum").why.dropna())
RATES = ("alpha1", "alpha2", "alpha3")
INSTANT = 1e12


def solved(model, **changes):
    """The long run, from the hours and rupees that go with each hour at high demand."""
    v = STATED | changes
    lam, repair, p27 = v["lam"], 1 / v["alpha"], 1 - v["p25"] - v["p26"]
    low = v["gamma1"] / (v["gamma2"] + v["gamma3"] + lam * v["p1"])
    off = low * v["gamma3"] / v["gamma4"]
    jobs = {"C2": repair}
    if model == 2:
        jobs = {"C5": 1 / v["alpha1"], "C2": v["p25"] * repair, "C6": v["p26"] / v["alpha2"]}
        jobs["C7"] = p27 / v["alpha3"]
    bill = sum(v[cost] * hours for cost, hours in jobs.items()) + (model == 2) * v["p26"] * v["C8"]
    failed = lam * (sum(jobs.values()) + low * repair)
    total = 1 + low + off + failed
    spent = v["C4"] * off + lam * (v["C3"] * (1 + low) + bill + low * repair * v["C2"])
    shares = {"AD": 1, "up": 1 + low, "off": off, "failed": failed, "P": v["C0"] + v["C1"] * low - spent}
    return {name: x / total for name, x in shares.items()} | {"bill": bill}


def lead(**changes):
    """What Model 2 earns above Model 1."""
    return solved(2, **changes)["P"] - solved(1, **changes)["P"]


def printed(number):
    """The name of what the table varies; and its columns: that, Model 1 and Model 2."""
    head, *rows = DATA["tables"][f"Table {number}"]["cells"].splitlines()
    return head.split()[0], np.loadtxt(rows).T


def recovered(number):
    return DATA["recovered"][f"Table {number}"]


def shown_by(code):
    (cell,) = (cell for cell in cells("cable") if cell.cell_type == "code" and code in cell.source)
    return cell.outputs[-1].data["text/plain"]


def test_the_opening_answer():
    one, two = solved(1), solved(2)
    assert f"Model 1 runs for {one['up']:.1%} of the time and earns {one['P']:.0f} rupees" in TEXT
    assert f"Model 2 runs for {two['up']:.1%} of the time and earns {two['P']:.0f}." in TEXT
    assert f"Model 2 would earn only {solved(2, alpha1=INSTANT)['P']:.0f}." in TEXT
    assert lead(alpha1=INSTANT) < 0 < lead(C2=5000)


def test_the_three_surprises():
    results, running = table("cable", "headline").value, 1 / STATED["lam"]
    assert f"once in {running:.0f} hours of running, and yet its MTSF is {results.MTSF1:.0f} hours" in TEXT
    assert f"The other {results.MTSF1 - running:.0f} are" in TEXT
    assert f"{100 * solved(1)['off']:.1f} hours in 100, against {100 * solved(1)['failed']:.1f}" in TEXT
    assert results.V2 < results.V1


def test_the_two_availabilities():
    assert solved(2, alpha1=1e6)["up"] < solved(1)["up"]
    rates, first, second = printed(2)[1]
    assert (
        1e-5 < abs(first - second).max() < 10 / (365 * 24 * 60) and "less than ten minutes in a year" in TEXT
    )
    assert min(*rates, *(x for x in recovered(2)["values"].values() if x != "alpha1")) >= 1


def test_the_cost_of_inspection():
    assert f"if inspecting were free: it would earn {solved(2, C5=0)['P']:.0f}." in TEXT
    assert lead(C5=0, alpha1=INSTANT) < 0 and solved(1)["P"] > STATED["C5"]
    settings = recovered(3)["values"]
    assert f"With the recovered values it is {solved(1, **settings)['P']:.3f}." in TEXT
    cut_off = brentq(lambda cost: lead(C5=cost, **settings), 0, 1900)
    assert f"the cut-off is {cut_off:.0f}," in TEXT and f"C₅ is below {cut_off:.0f}." in ERRATUM
    costs, first, second = printed(3)[1]
    assert f"columns cross at {np.interp(0, first - second, costs):.1f}." in ERRATUM


def test_the_cost_of_repair():
    rate = brentq(lambda rate: lead(C2=1900, alpha1=rate), 0.01, 10)
    assert f"is above {rate:.3f}, which is an inspection of {1 / rate:.0f} hours or less" in TEXT
    assert f"alpha1 = {rate:.6f}" in shown_by('values | {"C2": 1900}')
    assert lead() < lead(C2=1900) < 0


def test_the_costs_of_replacement_and_reconditioning():
    assert lead(C6=0, alpha1=INSTANT) < 0 and lead(C7=0, alpha1=INSTANT) < 0
    assert f"takes {1 / recovered(5)['values']['alpha2']:.0f} hours where a repair takes 20" in TEXT
    replaced, reconditioned = STATED["p26"], 1 - STATED["p25"] - STATED["p26"]
    assert f"{reconditioned:.0%} of inspections call for reconditioning and {replaced:.0%} for" in TEXT
    _, first, second = printed(6)[1]
    assert abs(first - second).max() < 2 and "never 2 rupees an hour apart" in TEXT


def test_the_cut_offs():
    rows = table("cable", "table-7-which-model-is-better")
    assert set(rows["this run"]) == {"no crossing: Model 1 leads throughout"}
    theirs, ours = (rows[column].str.split(" below ", expand=True) for column in ("printed", "recovered"))
    assert list(rows.index[theirs[0] != ours[0]]) == ["Table 3"] and "five of the comparisons" in TEXT
    gaps = abs(ours[1].astype(float) / rows["printed cut-off"] - 1)
    assert gaps["Table 2"] < 0.001 and gaps["Table 4":].max() < 0.04 and gaps["Table 1"] > 0.3
    assert "the three costs are within 4%" in TEXT
    rates, first, second = printed(1)[1]
    assert f"of Table 1 crosses at {np.interp(0, second - first, rates):.3f}." in ERRATUM


def test_the_cost_of_a_stop():
    assert shown_by("check_formula(gain").startswith("They agree")
    stop = table("cable", "one-stop")
    assert list(stop["bill (rupees)"]) == pytest.approx([solved(k)["bill"] for k in (1, 2)])
    assert (stop["profit lost (rupees)"] > stop["bill (rupees)"]).all()
    assert f"be {solved(2, alpha1=INSTANT)['bill']:,.0f} rupees against {solved(1)['bill']:,.0f}" in TEXT


def test_what_the_sliders_can_show():
    assert lead(alpha1=10, alpha2=2) > 0 and lead(alpha1=10, C2=2000) > 0 > lead(alpha1=10, C5=0)


def test_the_elasticities_and_the_laws():
    bars = table("cable", "elasticities").value
    assert list(bars.index[:2]) == ["failure rate", "inspection rate"] and bars.abs().is_monotonic_decreasing
    assert bars.iloc[1:].sum() == pytest.approx(-bars.iloc[0], rel=0.02)
    assert (table("cable", "repair-laws").nunique() == 1).all()


def test_the_remarks_in_the_solutions():
    assert solved(1, gamma3=0)["P"] > solved(1)["P"]
    assert round(10 * solved(2)["AD"] / solved(2)["up"]) == 9 and "about nine failures in ten" in TEXT


def test_the_slope_of_table_1_is_that_of_the_repair_rate():
    def slope(name):
        return 1 / solved(2, **{name: 0.5})["AD"] - 1 / solved(2, **{name: 1})["AD"]

    rates, _, second = printed(1)[1]
    theirs = np.polyfit(1 / rates, 1 / second, 1)[0]
    assert theirs == pytest.approx(slope("alpha"), rel=1e-4)
    assert f"λ = {slope('alpha1'):.3g}," in recovered(1)["found"]
    assert f"The printed slope is {theirs:.3g}," in recovered(1)["found"]


@pytest.mark.parametrize("number", [3, 4, 5, 6])
def test_the_search_that_the_data_file_describes_finds_its_recovery_and_no_other(number):
    along, (costs, _, profits) = printed(number)
    others = [name for name in ("C2", "C3", "C5", "C6", "C7", "C8") if name != along]
    for count in range(4):
        grid = np.meshgrid(np.arange(1, 21) / 20, *[np.arange(0, 2001, 100)] * count)
        fits, tried = [], 0
        for names in combinations(others, count):
            trial = dict.fromkeys(RATES, grid[0]) | dict(zip(names, grid[1:], strict=True))
            gaps = [abs(solved(2, **trial, **{along: costs[k]})["P"] - profits[k]) for k in (0, -1)]
            fits += [
                {name: x[tuple(place)] for name, x in trial.items()}
                for place in np.argwhere(np.maximum(*gaps) < 2e-4)
            ]
            tried += grid[0].size
        if fits:
            break
    assert fits == [recovered(number)["values"]]
    assert f"One of these {tried:,} " in recovered(number)["found"]
