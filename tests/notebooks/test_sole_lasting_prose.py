"""What sole lasting's fixed prose says of the paper's values, against its tables and a chain solved here."""

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import brentq
from stored_chapters import prose, table

TEXT = prose("sole_lasting")
FAILS = {1: 0.00138, 2: 0.0001, 3: 0.00166, 4: 0.002, 5: 0.0008, 6: 0.0001, 7: 0.0001, 8: 0.002}
MENDED = {1: 0.025, 2: 0.001, 3: 0.03, 4: 0.02, 5: 0.05, 6: 0.01, 7: 0.001, 8: 0.02}
# The paper's (5): the stopped states from 5 on, each as the state before it and the failure.
CAUSES = {1: (1, 3, 5, 6), 2: (1, 3, 5, 6, 7), 3: (1, 3, 5, 6, 8), 4: (1, 3, 5, 6, 7, 8)}
STOPS = dict(enumerate([(state, k) for state in CAUSES for k in CAUSES[state]], start=5))
BALANCE = {13: 1, 18: 1, 23: 2, 24: 3}
PAIRS = (4, 8), (2, 7)
FILES = ["toe-humidifier", "toe-lasting", "heel-humidifier", "heel-lasting", "heating-chamber", "buffing"]


def generator(fails=None, leads=BALANCE):
    """The rates of the paper's (1) to (5), with row and column 0 for state 1."""
    λ, rates = FAILS | (fails or {}), np.zeros((25, 25))
    rates[1, 2] = rates[3, 4] = λ[2]
    rates[1, 3] = rates[2, 4] = λ[4]
    rates[2, 1], rates[3, 1] = MENDED[2], MENDED[4]
    for stop, (state, k) in STOPS.items():
        rates[state, stop], rates[stop, leads.get(stop, state)] = λ[k], MENDED[k]
    return (rates - np.diag(rates.sum(1)))[1:, 1:]


def share(states, fails=None, leads=BALANCE):
    shares = np.linalg.solve(np.vstack([generator(fails, leads).T[1:], np.ones(24)]), np.eye(24)[-1])
    return sum(shares[state - 1] for state in states)


def lost(*causes, fails=None):
    return share([stop for stop, (_, k) in STOPS.items() if k in causes], fails)


def grid(k, column="this run"):
    cells = table("sole_lasting", f"table-{k}-{FILES[k - 1]}").reset_index()
    return cells.pivot(index=f"mu{k}", columns=f"lambda{k}", values=column)


def points(k):
    return 100 * grid(k).to_numpy()


def test_the_opening_answer():
    availability, mtsf = share(CAUSES), np.linalg.solve(-generator()[:4, :4], np.ones(4))[0]
    assert list(table("sole_lasting", "headline").value) == pytest.approx([availability, mtsf])
    assert f"runs for {availability:.1%} of the time" in TEXT and f"runs for {mtsf:.0f} hours" in TEXT
    assert f"cause {lost(1, 3) / (1 - availability):.0%} of the lost hours" in TEXT


def test_where_the_hours_are_lost():
    hours = [100 * lost(k) for k in (1, 7, 3, 8, 5, 6)]
    assert list(table("sole_lasting", "lost-hours").value) == pytest.approx(hours)
    for humidifier in hours[0], hours[2]:
        assert f"only {hours[3]:.1f} hours in 100, against {humidifier:.1f} for each" in TEXT
    assert f"nearly as much, {hours[5]:.1f} hours" in TEXT
    assert share([3, 4]) < share([1, 2])  # most failures of a heel laster stop nothing


def test_the_remarks_on_the_six_tables():
    fall = {k: points(k)[:, 0] - points(k)[:, -1] for k in range(1, 7)}
    assert f"by {fall[1][0]:.1f} points along the top row, but by only {fall[1][-1]:.1f} along" in TEXT
    gain = points(2)[-1] - points(2)[0]
    assert f"just {gain[0]:.1f} points in the first column" in TEXT and f"it gains {gain[-1]:.1f}." in TEXT
    assert f"the same, {FAILS[3] / MENDED[3]:.4f} and {FAILS[1] / MENDED[1]:.4f}" in TEXT
    assert "cost {:.1f}, {:.1f} and {:.1f} points".format(*-np.diff(points(4)[0])) in TEXT
    assert (np.diff(points(4)[0], 2) < 0).all() and (np.diff(points(1)[0], 2) > 0).all()
    assert max(fall, key=lambda k: np.abs(grid(k) - grid(k, "printed")).to_numpy().max()) == 4
    assert f"top row loses only {fall[5][0]:.1f} points" in TEXT
    assert f"with {fall[6][0]:.1f} points lost" in TEXT and min(fall, key=lambda k: np.ptp(points(k))) == 6
    rise = {k: grid(k).columns[-1] / grid(k).columns[0] - 1 for k in fall}
    assert f"rises by just {rise[5]:.0%}" in TEXT and f"rate rises by {rise[6]:.0%}" in TEXT
    assert f"by {rise[5]:.0%}, while the lasters' tables raise theirs by {rise[2]:.0%}" in TEXT


def test_the_two_rankings():
    rows = table("sole_lasting", "table-7-repair-priorities")
    assert list(rows["printed priority"]) == [1, 2, 3, 4, 5, 6]
    assert list(rows.priority) == [1, 2, 4, 3, 5, 6]
    assert list(rows["priority by elasticity"]) == [2, 1, 4, 5, 3, 6]
    heel, toe = (100 - 100 * share(CAUSES, {k: 4 * FAILS[k] for k in ks}) / share(CAUSES) for ks in PAIRS)
    assert f"tied, at {heel:.2f}% and {toe:.2f}%" in TEXT
    assert f"toe lasting ({toe:.2f}%)" in table("sole_lasting", "erratum").why[1]
    note = table("sole_lasting", "ledger").note["Conclusion"]
    for column in rows["per cent lost"], rows["per cent gained, first column"]:
        assert f"{column.iloc[1]:.2f}% against at most {column.iloc[2:].max():.2f}%" in note


def test_why_the_toe_lasters_rank_above_their_lost_hours():
    worse = {k: 1.01 * FAILS[k] for k in (2, 7)}
    assert min(CAUSES[4], key=lost) == 7
    assert lost(7, fails=worse) > 1.01 * lost(7) and lost(8, fails=worse) > lost(8)


def test_the_readings():
    columns = table("sole_lasting", "elasticities-by-reading")
    availability, places = columns.loc["availability"], columns.drop("availability").rank()
    assert 0 < availability.balance - availability.described < 0.001
    assert list(places.loc["heating chamber", ["balance", "described"]]) == [3, 5]
    assert list(places.filter(like="humidifier", axis=0).max()) == [2, 2, 4]
    in_series = 1 / (1 + sum(FAILS[k] / MENDED[k] for k in CAUSES[4]))
    assert availability.literal == pytest.approx(in_series) and f"of {in_series:.3f} is far" in TEXT


def test_the_first_days():
    curves = table("sole_lasting", "availability-in-time").pivot(columns="x", values="y")
    assert (curves.loc[:, 6:30].idxmin() == "fixed").all() and (curves[240] > share(CAUSES)).all()
    assert f"after {1 / MENDED[3]:.0f} hours and halts after {1 / MENDED[1]:.0f}" in TEXT
    assert curves.loc["fixed", 36] > curves.loc["fixed", 42] < curves.loc["fixed", 48]
    both_toes_out = [expm(generator() * t)[0, [12, 22]].sum() / lost(7) for t in (1000, 5000)]
    assert both_toes_out[0] < 0.6 and both_toes_out[1] > 0.98


def test_the_solutions():
    equal = brentq(lambda x: lost(8, fails={4: x, 8: x}) - lost(3, fails={4: x, 8: x}), 1e-4, 0.1)
    assert round(equal / FAILS[4]) == 3 and "about three times as often" in TEXT
    now, single, degraded = share(CAUSES), FAILS[3] / MENDED[3], FAILS[3] / (FAILS[3] + MENDED[3])
    assert f"removes {1 - degraded:.0%} of the term" in TEXT
    twin, tenth = 1 / (1 / now - single * (1 - degraded)), share(CAUSES, {3: 0.9 * FAILS[3]})
    assert 9.5 < (twin - now) / (tenth - now) < 10 and "nearly ten times as much" in TEXT
    assert share(CAUSES, leads=BALANCE | {23: 3, 24: 2}) < now and share([24]) * 0.02 > share([23]) * 0.001


def test_the_evidence_for_the_inferred_sum():
    assert f"$P_2$ is {share([2]):.3f} and $P_4$ is {share([4]):.3f}" in TEXT
    assert f"{share([1, 2, 2, 3]):.4f}" == "0.8646"
    assert table("sole_lasting", "simulation").low["availability"] > 0.8646
    # From the print alone: the four single machines' tables are one straight line, to their rounding.
    change, cells = [], []
    for k in CAUSES[1]:
        printed = grid(k, "printed").stack()
        change += [λ / μ - FAILS[k] / MENDED[k] for μ, λ in printed.index]
        cells += list(printed)
    fitted = 1 / np.polyval(np.polyfit(change, 1 / np.array(cells), 1), change)
    assert fitted == pytest.approx(cells, abs=7e-5) and f"their {len(cells)} cells fix only two" in TEXT
    assert (np.abs(grid(2, "recovered") - grid(2, "printed")) > 5.1e-5).to_numpy().sum() == 1
