"""Our side of each job, and the independent computations that it is held against."""

import random
from typing import Any

import models
import numpy as np
import sympy as sp
from models import DAIRY, DAIRY_RATES, failure_rate, repair_rate
from scipy import sparse
from scipy.sparse.linalg import expm_multiply
from sympy.polys.matrices import DomainMatrix

from reliability import Event, Exponential, Model, evaluate, with_mean

TIMES = np.linspace(2.5, 500, 200)


def warm_up() -> None:
    """Finish the imports that SciPy and SymPy put off until first use."""
    life, x = with_mean("weibull", 1, 0.5), sp.Symbol("x", positive=True)
    model = Model([Event("a", Exponential(x), {0: 1}), Event("b", Exponential(x + 1), {1: 0})], {0}, 0)
    model.availability(), model.at({x: 1}).availability(1), life.frozen().pdf(1)


def as_numbers(answer: Any) -> Any:
    if not isinstance(answer, sp.Expr):
        return answer
    return evaluate(
        answer, {x: DAIRY_RATES.get(x.name, len(x.name) + int(x.name[-1])) for x in answer.free_symbols}
    )


def random_points(count: int) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(1)
    return {name: rate * rng.uniform(0.5, 2, count) for name, rate in DAIRY_RATES.items()}


def closed_form() -> sp.Expr:
    return models.dairy().availability()


def many_points(points: dict[str, np.ndarray]) -> np.ndarray:
    return models.dairy().at(points).availability()


def dairy_by_dense_solve(rates: dict[str, Any] = DAIRY_RATES) -> np.ndarray:
    q = np.zeros((np.size(rates["alpha1"]), 11, 11))
    for name, moves in DAIRY.items():
        for i, j in moves.items():
            q[:, j, i] += rates[name]
            q[:, i, i] -= rates[name]
    q[:, 0] = 1
    return np.linalg.solve(q, np.eye(11)[0])[:, :3].sum(axis=1)


def large_plant(machines: int) -> list[float]:
    model = models.workshop(machines)
    return [model.availability(), model.mtsf(), model.availability(100)]


def workshop_by_scipy(machines: int) -> np.ndarray:
    """By power iteration, a dense solve and SciPy's matrix exponential."""
    states, size = np.arange(2**machines), 2**machines
    q = sparse.csr_array((size, size))
    for i in range(machines):
        for rate, able in (
            (failure_rate(i), states >> i & 1 == 0),
            (repair_rate(i), states & -states == 1 << i),
        ):
            q += sparse.csr_array((np.full(able.sum(), rate), (states[able], states[able] ^ 1 << i)), q.shape)
    q -= sparse.diags_array(q.sum(axis=1))
    up, start = np.bitwise_count(states) <= 2, (states == 0) * 1.0
    forward, share = q.T.tocsr(), start
    for _ in range(3000):
        share = share + 7 * (forward @ share)
    mtsf = np.linalg.solve(-q[up][:, up].toarray(), np.ones(up.sum()))[0]
    return np.array([share[up].sum() / share.sum(), mtsf, expm_multiply(100 * forward, start)[up].sum()])


def _lognormal() -> Model:
    return models.uninterrupted(12, lambda mean: with_mean("lognormal", mean, 1))


def lognormal_plant() -> np.ndarray:
    model = _lognormal()
    return np.array([model.availability(), model.mtsf()])


def lognormal_plant_simulated() -> np.ndarray:
    runs = _lognormal().simulate(200_000, 2000, 1, jobs=1)
    return np.array([runs.availability(), runs.mtsf()]).T


def _weibull_law(name: str) -> object:
    rate = DAIRY_RATES[name]
    return Exponential(rate) if name.startswith("alpha") else with_mean("weibull", 1 / rate, 0.6)


def weibull_curve() -> np.ndarray:
    return models.dairy(_weibull_law).availability(TIMES)


def weibull_curve_simulated() -> np.ndarray:
    return np.array(models.dairy(_weibull_law).simulate(500, 100_000, 1, jobs=1).availability(TIMES))


def wear(plant: str) -> np.ndarray:
    """The share of time down, and the MTSF."""
    model = getattr(models, plant)()
    return np.array([model.probability(model.failed), model.mtsf()])


def wear_simulated(plant: str) -> np.ndarray:
    """The share of time down, with its interval. It is the cheaper of the two measures to simulate."""
    model = getattr(models, plant)()
    return np.array(model.simulate(400_000, 1000, 1, jobs=1).probability(model.failed))


def sole_lasting() -> sp.Expr:
    return models.sole_lasting().availability()


def sole_lasting_by_sympy() -> sp.Expr:
    """The balance equations, with the first probability fixed at 1."""
    balance = models.sole_lasting().derivation().balance
    first, *others = sp.symbols("P_1:25")
    matrix, right = sp.linear_eq_to_matrix(
        [flow.subs(first, 1) for flow in list(balance.values())[1:]], others
    )
    system = DomainMatrix.from_Matrix(matrix.row_join(right)).to_field()
    shares = system.rref()[0].to_Matrix()[:, -1]
    return (1 + sum(shares[:3])) / (1 + sum(shares))


def simulation() -> int:
    return models.dairy(_weibull_law).simulate(20_000, 8000, 1, jobs=1).events


def simulation_by_loop() -> int:
    """One run, with a clock for each event."""
    laws, state, now, due, events = {name: _weibull_law(name) for name in DAIRY}, 0, 0.0, {}, 300_000
    for _ in range(events):
        due = {
            name: due.get(name) or now + _draw(laws[name]) for name, moves in DAIRY.items() if state in moves
        }
        name = min(due, key=due.get)
        state, now = DAIRY[name][state], due.pop(name)
    return events


def _draw(law: Any) -> float:
    return (
        random.expovariate(law.rate)
        if isinstance(law, Exponential)
        else random.weibullvariate(law.scale, law.shape)
    )
