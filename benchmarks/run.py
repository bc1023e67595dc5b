"""Time the engine beside Storm, and on the jobs that Storm cannot do: python benchmarks/run.py

Each job runs in a new process, several times, and the median is kept. Imports are outside the clock, and so
is one warm-up on another model. The clock runs from the model's description to the answer.
"""

import argparse
import multiprocessing
import os
import statistics
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from time import perf_counter
from typing import Any, NamedTuple

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"  # one core for both tools

import jobs  # noqa: E402
import numpy as np  # noqa: E402
from memory import peak_megabytes  # noqa: E402


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    answer: Any


def once(module: str, name: str, arguments: tuple[Any, ...]) -> Timing:
    tool = __import__(module)
    tool.warm_up()
    started = perf_counter()
    answer = getattr(tool, name)(*arguments)
    seconds = perf_counter() - started
    return Timing(seconds, peak_megabytes(), tool.as_numbers(answer))


def timed(repeats: int, module: str, name: str, *arguments: Any) -> Timing:
    # A spawned process would start with this one's peak memory on its record.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver"), max_tasks_per_child=1) as pool:
        timings = [pool.submit(once, module, name, arguments).result() for _ in range(repeats)]
    return timings[0]._replace(seconds=statistics.median(timing.seconds for timing in timings))


def error(answer: Any, truth: Any) -> str:
    return f"{np.max(abs(np.asarray(answer) / truth - 1)):.0e}"


def beside_storm(repeats: int) -> None:
    points = jobs.random_points(10_000)
    shared = [
        ("dairy, closed form in 8 rates", "closed_form", (), jobs.dairy_by_dense_solve()),
        ("dairy, 10,000 points", "many_points", (points,), jobs.dairy_by_dense_solve(points)),
        ("17 machines, 131,072 states", "large_plant", (17,), jobs.workshop_by_scipy(17)),
    ]
    print("| job | ours | Storm | ratio | our error | Storm's error | our memory |")
    print("|---|---|---|---|---|---|---|")
    for title, name, arguments, truth in shared:
        ours, storm = timed(repeats, "jobs", name, *arguments), ["not installed", "", ""]
        if find_spec("stormpy"):
            theirs = timed(repeats, "storm_jobs", name, *arguments)
            storm = [
                f"{theirs.seconds:.3g} s",
                f"{theirs.seconds / ours.seconds:.3g}×",
                error(theirs.answer, truth),
            ]
        cells = [title, f"{ours.seconds:.3g} s", *storm[:2], error(ours.answer, truth), storm[2]]
        print("|", " | ".join(cells), f"| {ours.megabytes:.0f} MB |", flush=True)


def beyond_storm(repeats: int) -> None:
    def inside(ours: Any, simulated: Any) -> str:
        return f"{np.max(abs(ours - simulated[0]) / (simulated[2] - simulated[0])):.2f} half-widths apart"

    def rates(ours: Any, plain: Any) -> str:
        return f"{ours:,.0f} events against {plain:,.0f}"

    own: list[tuple[str, str, str, str, Callable[[Any, Any], str]]] = [
        (
            "12 machines, lognormal, cv 1",
            "lognormal_plant",
            "lognormal_plant_simulated",
            "simulation",
            inside,
        ),
        ("dairy, Weibull, 200 times", "weibull_curve", "weibull_curve_simulated", "simulation", inside),
        ("sole lasting, 16 symbols", "sole_lasting", "sole_lasting_by_sympy", "SymPy's DomainMatrix", error),
        ("dairy, Weibull, simulated", "simulation", "simulation_by_loop", "a plain Python loop", rates),
    ]
    print("\n| job | ours | baseline | its time | comparison |\n|---|---|---|---|---|")
    for title, name, baseline, method, compare in own:
        ours, other = timed(repeats, "jobs", name), timed(1, "jobs", baseline)
        comparison = compare(ours.answer, other.answer)
        if compare is rates:
            comparison = rates(ours.answer / ours.seconds, other.answer / other.seconds) + " a second"
        print(
            f"| {title} | {ours.seconds:.3g} s | {method} | {other.seconds:.3g} s | {comparison} |",
            flush=True,
        )


def ageing(repeats: int) -> None:
    print("\n| plant | ours | memory | share down | simulated | in | simulated to 1e-6 would take |")
    print("|---|---|---|---|---|---|---|")
    for title, plant in ("standby pair", "wearing_pair"), ("dairy, all four wearing", "wearing_dairy"):
        ours, simulated = timed(repeats, "jobs", "wear", plant), timed(1, "jobs", "wear_simulated", plant)
        value, low, high = simulated.answer
        half = (high - low) / 2
        days = simulated.seconds * (half / value / 1e-6) ** 2 / 86_400  # the interval shrinks as 1/√time
        solved = f"{ours.seconds:.2g} s | {ours.megabytes:.0f} MB | {ours.answer[0]:.6g}"
        drawn = f"{value:.5f} ± {half:.5f} | {simulated.seconds:.2g} s | {days:,.0f} days"
        print(f"| {title} | {solved} | {drawn} |", flush=True)


def growth(repeats: int) -> None:
    print("\n| machines | states | transitions | time | memory | ns a transition | bytes a transition |")
    print("|---|---|---|---|---|---|---|")
    for machines in 14, 17, 20:
        ours = timed(repeats, "jobs", "large_plant", machines)
        arrows = (machines + 2) * 2 ** (machines - 1) - 1
        each = f"{1e9 * ours.seconds / arrows:.0f} | {2**20 * ours.megabytes / arrows:.0f}"
        size = f"{machines} | {2**machines:,} | {arrows:,}"
        print(f"| {size} | {ours.seconds:.3g} s | {ours.megabytes:.0f} MB | {each} |", flush=True)


if __name__ == "__main__":
    parts = {"storm": beside_storm, "beyond": beyond_storm, "ageing": ageing, "growth": growth}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    for part in [parts[options.only]] if options.only else parts.values():
        part(options.repeats)
