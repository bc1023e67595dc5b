"""The line's own simulator against its exact model: two programs that share only the sheet."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.plant import estimates, series
from reliability.plant.assessment import assess, changes
from reliability.plant.diagram import ageing_repairs, build_model
from reliability.plant.line import Line, Machine
from reliability.plant.simulation import simulate

DAIRY = Line(
    (
        Machine("R", 1000, 100, "R", law="fixed"),
        Machine("H1", 100, 33, "packing", law="lognormal", cv=0.8),
        Machine("H2", 50, 20, "packing", law="fixed"),
    )
)
MIXED = Line(
    (
        Machine("A2", 60, 20, "A", 2, cold=True),
        Machine("A", 100, 10, "A"),
        Machine("B", 200, 15, "B", 3, 2, True),
    ),
    2,
)
OVERLOADED = Line((Machine("A", 30, 10, "A", 8, 3, law="weibull", cv=0.5),))
ALMOST_PERFECT = Line((Machine("A", 1e4, 1, "A", 3, law="fixed"), Machine("B", 2e4, 2, "B", 3, law="fixed")))


def down(line):
    model = build_model(line)
    return model.probability(model.failed)


def near(estimate, exact):
    """Within twice the interval's reach, which is some four standard errors."""
    return abs(estimate.value - exact) <= estimate.high - estimate.low


@pytest.mark.parametrize("line", [DAIRY, MIXED, OVERLOADED, ALMOST_PERFECT], ids=range(4))
def test_measures_and_gains_agree_with_the_model(line):
    variants = [change.line for change in changes(line) if max(map(len, ageing_repairs(change.line))) < 2]
    totals = simulate([line, *variants], runs=200, steps=800, seed=1)
    lost = estimates.unavailability(totals, line)
    assert near(lost, exact := down(line))
    assert lost.high - lost.low < 0.5 * exact
    assert near(estimates.mtsf(totals), build_model(line).mtsf())
    for number, variant in enumerate(variants, 1):
        assert near(estimates.gain(totals, number, lost), exact - down(variant))


def test_intervals_cover_about_95_times_in_100():
    better = MIXED.changed(2, mttr=13.5)
    truths = (down(MIXED), build_model(MIXED).mtsf(), down(MIXED) - down(better))
    covered = []
    for seed in range(60):
        totals = simulate([MIXED, better], runs=100, steps=200, seed=seed)
        lost = estimates.unavailability(totals, MIXED)
        found = (lost, estimates.mtsf(totals), estimates.gain(totals, 1, lost))
        covered += [one.low <= truth <= one.high for one, truth in zip(found, truths, strict=True)]
    assert 0.9 <= np.mean(covered) <= 0.99


def test_several_crews_with_fixed_repairs_agree_with_the_erlang_loss_formula():
    # With a crew for every place, a cold stage is an M/G/3/3 queue, whose loss depends on the mean alone.
    line = Line((Machine("A", 10, 5, "A", 3, cold=True, law="fixed"),), 3)
    lost = estimates.unavailability(simulate([line], runs=200, steps=800, seed=1), line)
    assert near(lost, (0.5**3 / 6) / (1 + 0.5 + 0.5**2 / 2 + 0.5**3 / 6))


@st.composite
def lines(draw, law):
    rows = draw(st.lists(st.tuples(st.sampled_from("ab"), st.integers(1, 2)), min_size=1, max_size=3))
    needed = {
        s: draw(st.integers(1, sum(count for stage, count in rows if stage == s))) for s in sorted(dict(rows))
    }
    machines = (
        Machine(
            f"M{n}",
            draw(st.floats(20, 200)),
            draw(st.floats(2, 20)),
            stage,
            count,
            needed[stage],
            draw(st.booleans()),
            law,
        )
        for n, (stage, count) in enumerate(rows)
    )
    return Line(tuple(machines), draw(st.integers(1, 3)) if law == "exponential" else 1)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(lines("exponential") | lines("fixed"))
def test_any_small_line_agrees_with_its_model(line):
    totals = simulate([line], runs=200, steps=300, seed=0)
    assert near(estimates.unavailability(totals, line), down(line))
    assert near(estimates.mtsf(totals), build_model(line).mtsf())


@settings(derandomize=True, max_examples=25, deadline=None)
@given(lines("fixed"))
def test_simplifying_changes_no_answer(line):
    assert down(series.simplified(line)) == pytest.approx(down(line), rel=1e-9)
    assert build_model(series.simplified(line)).mtsf() == pytest.approx(build_model(line).mtsf(), rel=1e-9)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    st.lists(st.tuples(st.integers(20, 90), st.integers(1, 30), st.integers(1, 2)), min_size=1, max_size=4),
    st.booleans(),
)
def test_the_closed_form_for_one_spare_and_two_crews_agrees_with_the_diagram(rows, cold):
    machines = tuple(Machine(f"M{n}", *row[:2], f"S{n}", row[2], row[2], cold) for n, row in enumerate(rows))
    line = Line(machines, crews=2)
    for one in (line, line.changed(0, count=machines[0].count + 1)):
        assert series.unavailability(one) == pytest.approx(down(one), rel=1e-9)


def test_several_crews_on_ageing_repairs_are_solved_exactly():
    # Erlang's loss formula again: two repairs of one kind of machine each have a clock of their own.
    result = assess(Line((Machine("A", 10, 5, "A", 2, cold=True, law="weibull", cv=0.5),), 2))
    assert result.simulated_because is None
    assert result.unavailability.value == pytest.approx((0.5**2 / 2) / (1 + 0.5 + 0.5**2 / 2), rel=1e-6)


@pytest.mark.parametrize("cold", [False, True])
def test_the_limits_for_one_spare_hold_the_diagrams_answer(cold):
    spare = Machine("A", 100, 8, "A", 2, cold=cold, law="gamma", cv=0.7)
    line = Line((spare, Machine("B", 300, 5, "B", law="weibull", cv=0.5)), 2)
    least, most = series.limits(line)
    assert (least + most) / 2 < down(line) < most
