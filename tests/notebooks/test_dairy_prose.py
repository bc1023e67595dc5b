"""What the dairy's fixed prose says of the paper's values, against its tables and a chain solved here."""

import numpy as np
import pytest
from scipy.optimize import brentq
from stored_chapters import prose, table

TEXT = prose("dairy")


def solved(filler_fails=0.02, filler_mended=0.05):
    """Availability and profit with exponential repairs. A state is the repairman's queue."""
    fails, mended = [0.001, 0.002, 0.01, filler_fails], [0.01, 0.02, 0.03, filler_mended]
    up = [(), (2,), (3,)]
    moves = {(queue, (*queue, k)): fails[k] for queue in up for k in range(4) if k not in queue}
    states = [(), *(to for _, to in moves)]
    moves |= {(queue, queue[1:]): mended[queue[0]] for queue in states[1:]}
    rates = np.array([[moves.get((i, j), 0) for i in states] for j in states])
    balance = np.vstack([(rates - np.diag(rates.sum(0)))[1:], np.ones(len(states))])
    shares = dict(zip(states, np.linalg.solve(balance, np.eye(len(states))[-1]), strict=True))
    availability = sum(shares[state] for state in up)
    costs = sum([250, 350, 400, 450][queue[0]] * shares[queue] for queue in states[1:])
    return availability, 6000 * availability - costs


def test_the_opening_answer():
    results = table("dairy", "headline").value
    assert f"runs for {results['availability']:.1%} of the time" in TEXT
    assert f"earns {results['profit per hour']:,.0f} an hour" in TEXT
    assert f"runs for {results['MTSF']:.0f} hours" in TEXT
    assert table("dairy", "elasticities").value.abs().idxmax() == "repair rate of the pouch machine"


def test_where_the_hours_are_lost():
    lost = table("dairy", "lost-hours").value
    assert f"about {lost['cooler out']:.0f} hours in 100, against {lost['both packers out']:.0f}" in TEXT


def test_profit_in_time():
    for (panel, _), line in table("dairy", "figure-4-profit").groupby(["panel", "curve"]):
        assert (line.y if panel == "Up to t" else -line.y).is_monotonic_increasing
    first, second = np.diff([solved(filler_mended=1 / hours)[1] for hours in (20, 10, 5)])
    assert f"adds {first:.0f} an hour in the long run, and halving it again adds only {second:.0f}" in TEXT


def test_the_share_of_repairs_that_run_into_a_stop():
    pouch, filler = 0.023 / (0.023 + 0.03), 0.013 / (0.013 + 0.05)  # a race of two exponential times
    assert f"So {pouch:.0%} of the pouch machine's repairs run into a stop, against {filler:.0%}" in TEXT


def test_the_laws_of_repair():
    fixed, usual = (table("dairy", "repair-laws").loc[law] for law in ("fixed", "exponential"))
    assert f"after {fixed.MTSF:.0f} hours in place of {usual.MTSF:.0f}" in TEXT
    assert f"{fixed.availability:.1%} in place of {usual.availability:.1%}" in TEXT
    stops = "stops in 1000 hours"
    short, long = (1000 * (1 - law.availability) / law[stops] for law in (fixed, usual))
    assert fixed[stops] > usual[stops]
    assert f"each lasts {short:.0f} hours on average in place of {long:.0f}" in TEXT


def test_the_second_packer():
    alone = 1 / (1 + 0.001 / 0.01 + 0.002 / 0.02 + 0.01 / 0.03)
    assert f"from {alone:.1%} to {solved()[0]:.1%}" in TEXT
    assert f"more often than {brentq(lambda x: solved(x)[0] - alone, 0.001, 1):.2g} times" in TEXT


def test_the_printed_availability():
    row = table("dairy", "printed-and-derived-availability").iloc[0]
    assert f"gives {row['(14) as printed']:.3f} with its 4s and {row['(14) without the 4s']:.3f}" in TEXT
    assert f"where the model gives {row.derived:.3f}" in TEXT
    assert row["(14) without the 4s"] == pytest.approx(1 / (1 + 0.001 / 0.01 + 0.002 / 0.02))
