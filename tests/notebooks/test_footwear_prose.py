"""What the footwear chapter's fixed prose says of the default values, against a chain solved here."""

from types import SimpleNamespace

import numpy as np
import pytest
import yaml
from scipy.linalg import expm
from stored_chapters import prose, table
from toy_compendium import ROOT

TEXT = prose("footwear")
DATA = yaml.safe_load((ROOT / "data" / "footwear.yaml").read_bytes())
DEFAULT = {name: entry["value"] for name, entry in DATA["parameters"].items()}


def solved(*ways_out, **changes):
    """With exponential laws. `ways_out` of state 5 are "neglect", "maintain" or both."""
    v = SimpleNamespace(**DEFAULT | changes)
    rates = np.zeros((6, 6))
    rates[0, [1, 3, 5]] = v.lambda1, v.lambda3, v.lambda5
    rates[[1, 3], [2, 4]] = v.lambda2, v.lambda4
    rates[1:5, 0] = v.beta1, v.gamma1, v.beta2, v.gamma2
    rates[5, 0] = v.alpha * ("maintain" in ways_out)
    rates[5, [2, 4]] = np.array([v.a, 1 - v.a]) * v.alpha1 * ("neglect" in ways_out)
    generator, up = rates - np.diag(rates.sum(1)), [0, 1, 3, 5]
    shares = np.linalg.solve(np.vstack([generator.T[1:], np.ones(6)]), np.eye(6)[-1])
    earnings = shares @ [v.C0, v.C1 - v.C2, -v.C3, v.C1 - v.C2, -v.C3, v.C0]
    running = generator[np.ix_(up, up)]
    life = np.linalg.solve(-running, np.ones(4))[0]
    return SimpleNamespace(T=life, UT=shares[[0, 5]].sum(), P=earnings - v.C, shares=shares, running=running)


ONE, TWO = solved("neglect"), solved("maintain")


def lines(figure):
    """The heights of Model I's line and of Model II's."""
    drawn = table("footwear", figure).y
    return drawn["Model I, neglect"].to_numpy(), drawn["Model II, maintenance"].to_numpy()


def test_the_opening_answer():
    expected = [getattr(model, name) for name in ("T", "UT", "P") for model in (ONE, TWO)]
    assert list(table("footwear", "headline").value) == pytest.approx(expected, rel=1e-9)
    assert f"from {ONE.T:.0f} hours to {TWO.T:.0f}, and adds {TWO.P - ONE.P:.0f} rupees" in TEXT


def test_where_the_stops_come_from():
    major = 0.05 / (0.05 + 0.53), 0.05 / (0.05 + 1.21)  # races of two exponential times
    assert f"1 fault in {0.22 / 0.02:.0f} is" in TEXT
    assert f"1 minor fault in {2 / sum(major):.0f} does" in TEXT
    assert f"cause {0.02 / (0.02 + 0.1 * sum(major)):.0%} of the stops" in TEXT
    assert f"less than {np.ceil(100 * ONE.shares[[2, 4]].sum()):.0f} hours in 100" in TEXT


@pytest.mark.parametrize(
    ("figure", "sign"),
    [
        ("figure-3-mtsf-by-minor-faults", -1),
        ("figure-4-mtsf-by-major-faults", -1),
        ("figure-5-up-time-by-electrical-faults", 1),
        ("figure-6-up-time-by-mechanical-faults", -1),
        ("figure-8-profit-by-major-faults", 1),
    ],
)
def test_each_figure_runs_as_the_text_says(figure, sign):
    first, second = lines(figure)
    assert (sign * np.diff([first, second]) > 0).all() and (second > first).all()


def test_the_limits_of_the_mtsf():
    assert f"or {solved('maintain', lambda1=1e6).T:.0f} hours" in TEXT
    assert solved("neglect", lambda2=0.001, lambda1=1).T > solved("neglect", lambda2=0.001).T
    first, second = lines("figure-4-mtsf-by-major-faults")
    assert (np.diff(second - first) < 0).all()


def test_repair_against_replacement():
    repair, replacement = 1 / DEFAULT["beta1"], 1 / DEFAULT["gamma1"]
    assert f"takes {repair:.2f} hours on average, and a replacement only {replacement:.2f}" in TEXT
    assert f"takes {1 / DEFAULT['beta2']:.2f} hours, and a replacement {1 / DEFAULT['gamma2']:.2f}" in TEXT
    average = TWO.P + DEFAULT["C"]
    assert f"earns {average:,.0f} rupees" in TEXT
    assert f"only {DEFAULT['C1']:,} − {DEFAULT['C2']}." in TEXT and f"costs {DEFAULT['C3']:,}." in TEXT
    assert f"falls about {round(repair * (average - 1500), -2):,.0f} short" in TEXT
    assert f"only about {round(replacement * (average + 1500), -2):,.0f} short" in TEXT


def test_what_to_improve_and_the_shelter():
    bars = table("footwear", "elasticities").value
    assert set(bars.abs().nlargest(2).index) == {"minor electrical faults, λ₁", "electrical repair, β₁"}
    wrong_way = {name for name, x in bars.items() if (x > 0) == ("λ" in name)}
    assert {name.split(", ")[-1] for name in wrong_way} == {"λ₂", "λ₅", "α"} and "three small bars" in TEXT
    quicker, usual, oftener = (
        x.P - DEFAULT["C0"] * x.shares[5]
        for x in (solved("maintain", alpha=4), TWO, solved("maintain", lambda5=0.03))
    )
    assert quicker > usual > oftener
    assert solved("neglect", alpha1=0.01).P > TWO.P


def test_the_laws_of_repair():
    lives = table("footwear", "repair-laws").T2
    assert f"from {TWO.T:.1f} hours to {lives['fixed']:.1f}" in TEXT and lives.idxmin() == "fixed"


def test_the_solutions():
    assert solved("maintain", lambda5=0.4).P - solved("neglect", lambda5=0.4).P < 20 * (TWO.P - ONE.P)
    race = solved("neglect", "maintain")
    assert (race.T - ONE.T) / (TWO.T - ONE.T) < 0.3
    assert abs(race.T * (1 / ONE.T + 1 / TWO.T) / 2 - 1) < 0.05


def test_the_slip_in_down_time():
    printed = TWO.P - DEFAULT["C1"] * (TWO.shares[[1, 3]].sum() - TWO.shares[2])
    assert f"falls from {TWO.P:,.0f} to {printed:,.0f}, below Model I's {ONE.P:,.0f}" in TEXT


def test_the_time_for_which_it_runs_at_all_does_fall_with_major_faults():
    for way in ("neglect", "maintain"):
        stopped = [solved(way, lambda2=x).shares[[2, 4]].sum() for x in np.geomspace(0.01, 10, 9)]
        assert (np.diff(stopped) > 0).all()


def fault_rates(count):
    draws = 10 ** np.random.default_rng(0).uniform(-3, 2, (count, 5))
    return [{f"lambda{k}": x for k, x in enumerate(rates, 1)} for rates in draws]


@pytest.mark.parametrize("alpha", [DEFAULT["alpha"], DEFAULT["alpha1"]])
def test_maintenance_is_ahead_at_any_fault_rates_with_either_stay_in_state_5(alpha):
    for rates in fault_rates(40):
        one, two = solved("neglect", **rates), solved("maintain", alpha=alpha, **rates)
        assert two.T > one.T and two.UT > one.UT
        for t in one.T * np.array([0.1, 1, 5]):  # "more reliable" holds at each time, and not only on average
            assert expm(two.running * t)[0].sum() > expm(one.running * t)[0].sum()


def test_the_printed_values_imply_a_stop_that_no_fault_rates_give():
    def stop(life, share):
        return life * share / (1 - share)

    printed = {name: float(x) for name, x in DATA["printed"].items()}
    rows = {x["number"]: x["printed"] for x in DATA["claims"] if "number" in x}
    for k in 1, 2:
        assert rows[f"T{k}*BRP{k}/(1 - BRP{k})"] == f"{stop(printed[f'T{k}'], printed[f'BRP{k}']):.4f}"
        assert (
            rows[f"UT{k} + BR{k} + BRP{k}"] == f"{sum(printed[f'{x}{k}'] for x in ('UT', 'BR', 'BRP')):.6f}"
        )
    assert f"make that {stop(printed['T2'], printed['BRP2']):.3f} hours" in TEXT
    assert f"replacement takes {1 / DEFAULT['gamma1']:.2f}" in TEXT
    for rates in fault_rates(40):
        two = solved("maintain", **rates)
        assert 1 / DEFAULT["gamma1"] < stop(two.T, two.shares[[2, 4]].sum()) < 1 / DEFAULT["gamma2"]


def test_the_third_finding_is_the_one_that_the_text_explains():
    assert "The third finding needs no model" in TEXT
    assert table("footwear", "erratum")["as it should be"].iloc[2].startswith("They add up to 1")
