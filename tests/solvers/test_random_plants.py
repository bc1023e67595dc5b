"""Every route to a measure against an independent one, on random diagrams.

They have races, periodic clocks, restarts, laws with corners, and rates from 1e-7 to 1e4.
"""

import random

import numpy as np
import pytest
import sympy as sp
from random_plants import LAWS, random_plant
from reference import Reference, periodic_curve

from reliability import General, evaluate


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=1e-60)


def measures(plant):
    return {plant.size - 1}, plant.clocks[-1].name


@pytest.mark.parametrize("seed", range(40))
def test_long_run_and_mtsf(seed):
    plant = random_plant(seed, periodic=seed % 5 == 0)
    model, reference, (states, clock) = plant.model(), Reference(plant), measures(plant)
    assert model.probability(states) == close(reference.long_run(states), 1e-9)
    assert model.frequency(clock) == close(reference.long_run(clock), 1e-9)
    assert model.mtsf() == close(Reference(plant, stopped=True).mtsf(), 1e-9)


@pytest.mark.parametrize("seed", [100, 102, 103, 106, 107, 108])
def test_the_closed_form_and_the_derivation(seed):
    """One ageing clock is left open, and a symbol multiplies every rate."""
    plant = random_plant(seed, periodic=seed % 4 == 0, forward=True, most_clocks=1)
    last, x = plant.clocks[-1], sp.Symbol("x", positive=True)
    model, values = plant.model(x, {last.name: General("G")}), {x: 1, "G": LAWS[last.law][0](plant.unit)}
    working, numbers, reference = model.derivation(), plant.model(), Reference(plant)
    for expected, number, *formulas in [
        (
            reference.long_run(plant.up),
            numbers.availability(),
            model.availability(),
            working.availability().value,
        ),
        (
            reference.long_run(last.name),
            numbers.frequency(last.name),
            model.frequency(last.name),
            working.visits(last.name).value,
        ),
        (Reference(plant, stopped=True).mtsf(), numbers.mtsf(), model.mtsf(), working.reliability().value),
    ]:
        assert [number, *(evaluate(formula, values) for formula in formulas)] == close([expected] * 3, 1e-8)


@pytest.mark.parametrize("seed", range(200, 230))
def test_periodic_curves_are_right_however_small(seed):
    """On test dates, as floats reach them, just either side of one, and thousands of tests on."""
    plant, rng = random_plant(seed, periodic=True), random.Random(seed)
    model, (states, test) = plant.model(), measures(plant)
    ticks = [0, 6, 18 - 2**-10, 18 + 2**-10, 6 * rng.randint(1, 2000), rng.uniform(0, 9000)]
    times = np.array(ticks) * plant.unit

    def expected(measure, **options):
        return close([periodic_curve(plant, measure, tick, **options) for tick in ticks], 1e-6)

    assert model.probability(states, times) == expected(states)
    assert model.reliability(times) == expected(plant.up, stopped=True)
    assert model.time_in(states, times) == expected(states, total=True)
    assert model.count(test, times) == expected(test, total=True)
    assert model.count("e0", times) == expected("e0", total=True)


@pytest.mark.parametrize("seed", range(300, 316))
def test_curves_on_and_beside_corners(seed):
    plant = random_plant(seed)
    model, (states, clock) = plant.model(), measures(plant)
    ticks = np.array([2, 3 - 2**-7, 3, 3 + 2**-7, 4.4, 6])
    reference, times = Reference(plant, stopped=seed % 4 == 3), ticks * plant.unit
    got, expected = [
        lambda: (model.probability(states, times), reference.curve(states, ticks)),
        lambda: (model.time_in(states, times), reference.curve(states, ticks, total=True)),
        lambda: (model.count(clock, times), reference.curve(clock, ticks, total=True)),
        lambda: (model.reliability(times), reference.curve(plant.up, ticks)),
    ][seed % 4]()
    assert got == pytest.approx(expected, abs=1e-6, rel=1e-6)
