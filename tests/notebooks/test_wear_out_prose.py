"""What the fixed prose of the chapter on wear says, against its tables and textbook formulas."""

import numpy as np
import pytest
from ageing_plants import gnedenko, weibull
from scipy.optimize import brentq, minimize_scalar
from scipy.special import erf
from stored_chapters import prose, table

from reliability import Exponential, Lognormal, Weibull

TEXT = prose("wear_out")
LIFE, REPAIR = Weibull(2.5, 100), Lognormal(np.log(15), 0.8)


def earnings(age, mean=1000, repair=100):
    """By renewal reward, for a Weibull life of shape 2."""
    x = age / weibull(2, mean).scale
    running, lost = mean * erf(x), repair - (repair - 10) * np.exp(-(x**2))
    return (6000 * running - 250 * lost) / (running + lost)


def best_age(mean=1000, repair=100):
    return minimize_scalar(lambda age: -earnings(age, mean, repair), bounds=(50, 3000)).x


def test_the_standby_pair():
    down, mtsf = gnedenko(LIFE, REPAIR)
    assert list(table("wear_out", "pair").value) == pytest.approx([down, mtsf], rel=1e-6)
    constant = gnedenko(Exponential(1 / LIFE.mean), REPAIR)
    assert round(2 * constant[0] / down) == 7 and "three and a half times" in TEXT
    assert f"with {table('wear_out', 'pair-guesses').iloc[2, 1]:.2f} of the truth" in TEXT
    slow = Lognormal(np.log(30), 0.8)  # the first exercise
    assert gnedenko(LIFE, slow)[1] / mtsf < 0.5 < gnedenko(Exponential(1 / LIFE.mean), slow)[1] / constant[1]


def test_the_dairy_with_wear():
    before, after = (column for _, column in table("wear_out", "dairy-with-wear").items())
    # From a separate program, with poles fitted to the laws' transforms.
    assert [after["availability"], after["MTSF (hours)"]] == pytest.approx([0.75145956, 152.77475], rel=1e-6)
    assert f"{after['availability']:.1%} with wear, and {before['availability']:.1%} without" in TEXT
    assert f"from {before['MTSF (hours)']:.0f} hours to {after['MTSF (hours)']:.0f}" in TEXT
    own = table("dairy", "headline").value
    assert f"own chapter has {own['availability']:.1%} and {own['MTSF']:.0f} hours" in TEXT
    change = after / before - 1
    assert abs(change[["availability", "profit per hour"]]).max() < 0.005 and change["MTSF (hours)"] > 0.2


def test_the_service():
    best, results = best_age(), table("wear_out", "headline").value
    assert results["best service age"] == pytest.approx(best, abs=0.1)
    assert f"after every {best:.0f} running hours" in TEXT and f"best age is {best:.0f} hours" in TEXT
    assert f"earns the dairy {results['gain per hour']:.0f} more an hour" in TEXT
    assert round(1 / weibull(2, 1000).frozen().cdf(best)) == 9 and "one cooler in nine" in TEXT
    enough = 0.9 * earnings(best) + 0.1 * earnings(1e5)
    low, high = (brentq(lambda age: earnings(age) - enough, best, end) for end in (50, 3000))
    assert f"from {10 * np.ceil(low / 10):.0f} to {10 * np.floor(high / 10):.0f} hours" in TEXT
    assert best_age(500, 50) / 500 > best / 1000  # the second exercise


def test_what_the_papers_left_out():
    one, two = (column for _, column in table("wear_out", "second-repairman").items())
    assert f"adds {(two - one)['profit per hour']:.0f} an hour" in TEXT
    assert two["MTSF (hours)"] == pytest.approx(one["MTSF (hours)"], rel=1e-6)
    paper, resumed, restarted = table("wear_out", "halted-repairs").to_numpy()
    assert paper[0] == pytest.approx(0.8660144441, rel=1e-9)  # the `described` reading of that chapter
    assert resumed == pytest.approx(paper, rel=1e-6)
    assert f"{restarted[1]:.0%} of the time, not {paper[1]:.0%}" in TEXT
    assert f"from {paper[0]:.1%} to {restarted[0]:.1%}" in TEXT


@pytest.mark.parametrize("name", ["pair-simulation", "dairy-simulation"])
def test_the_simulations_agree(name):
    rows = table("wear_out", name)
    assert (abs(rows.derived - rows.simulated) < 0.75 * (rows.high - rows.low)).all()
