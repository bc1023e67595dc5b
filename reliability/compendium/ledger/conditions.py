"""Each kind of printed number or statement, as margins that are all above zero where it holds."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from reliability.compendium.ledger.readings import Follows, Trial
from reliability.compendium.ledger.verdicts import beside, tolerance, unit
from reliability.compendium.paper import Paper
from reliability.compendium.tabulation import symbol
from reliability.formulas.crossings import break_even

STATEMENTS = ("rises", "falls", "stays", "exceeds")
_POINTS, _TIE = 41, 1e-13  # along a range; the relative step that counts as none

Claim = Mapping[str, Any]


class Condition(NamedTuple):
    """`loosely` is the least that the print can mean. It leaves the parameters in `along` to the search."""

    claim: Claim
    margins: Callable[[Trial], np.ndarray]
    shown: Callable[[Trial], str] | None = None  # the recomputed number; a statement has none
    loosely: Callable[[Trial], np.ndarray] | None = None
    along: tuple[str, ...] = ()
    scope: str = ""


def cells(claim: Claim, paper: Paper, measures: Mapping[str, Any]) -> Iterator[Condition]:
    name, causes = claim["table"], claim.get("causes", {})
    table = paper._cells(name).to_dict("list")
    varied = [x for x in table if x not in measures]
    at = {x: np.array(table[x], float)[:, None] for x in varied} | _ties(paper._entry("tables", name))

    def value(measure: str, row: int, trial: Trial) -> np.ndarray:
        column = trial(measure, at)
        return column[row] if column.ndim > 1 else column

    for measure in (x for x in table if x in measures):
        for row, printed in enumerate(table[measure]):
            place = ", ".join(f"{symbol(x)} = {table[x][row]}" for x in varied)
            cause = causes.get(printed) or causes.get(measure) or claim.get("cause", "")
            cell = {
                **claim,
                "where": name,
                "claim": f"{measure} at {place}",
                "printed": printed,
                "cause": cause,
            }
            yield _equal(cell, partial(value, measure, row))


def number(claim: Claim) -> Iterator[Condition]:
    if "from" not in claim:
        yield _equal(claim, lambda trial: trial(claim["number"], claim.get("at", {})))
        return

    def ends(trial: Trial) -> list[np.ndarray]:
        both = [trial(claim["number"], {**claim.get("at", {}), **claim[end]}) for end in ("from", "to")]
        return both if trial.reading.digits is None else [x.round(trial.reading.digits) for x in both]

    def change(trial: Trial) -> np.ndarray:
        old, new = ends(trial)
        return 100 * abs(new - old) / old

    def loosely(trial: Trial) -> np.ndarray:
        """The authors may have divided other digits than those of the cells that they printed."""
        play = 0 if trial.reading.digits is None else 100 * 10.0**-trial.reading.digits / ends(trial)[0]
        return _within((change(trial) - float(claim["printed"])) / (tolerance(claim["printed"]) + play))

    yield _equal(claim, change)._replace(loosely=loosely)


def crossing(claim: Claim) -> Iterator[Condition]:
    ((name, between),) = claim["over"].items()
    printed, at = claim["printed"], claim.get("at", {})
    sides = tolerance(printed) * np.array([[-1], [1]]) + float(printed)

    def margins(trial: Trial) -> np.ndarray:
        first, second = (trial(x, {**at, name: sides}) for x in claim["crossing"])
        below, above = first - second + 0 * sides
        return _within((below + above + 1e-200) / np.where(below == above, 1e-250, below - above))

    def shown(trial: Trial) -> str:
        first, second = map(trial.reading.measure, claim["crossing"])
        found = break_even(first, second, name, between, trial.reading.values | at)
        return beside(printed, min(found.points, key=lambda x: abs(x - float(printed)), default=np.nan))

    yield Condition(claim, margins, shown)


def statement(claim: Claim, paper: Paper) -> Iterator[Condition]:
    """Its parts, under `and`, must all hold at the same settings. A trend is along a part's first range."""
    parts = [claim, *([claim["and"]] if "and" in claim else [])]
    spans = [pair for part in parts for pair in part.get("over", {}).items()]
    # A span that is a parameter's whole `range` is ours and not the paper's, so any part of it may be meant.
    ours = tuple(name for name, span in spans if tuple(span) == paper._ranges.get(name) and len(parts) == 1)

    def margins(trial: Trial, free: tuple[str, ...] = ()) -> np.ndarray:
        return stacked([_steps(part, trial, free) for part in parts])

    tested = " and ".join(
        dict.fromkeys(f"{symbol(x)} from {low:.9g} to {high:.9g}" for x, (low, high) in spans)
    )
    scope = f"Tested for {tested}." if spans else ""
    yield Condition(claim, margins, None, partial(margins, free=ours), ours, scope)


def ranking(claim: Claim) -> Iterator[Condition]:
    """Items in their printed order, by how far the measure falls when each is changed."""

    def place(k: int, trial: Trial) -> np.ndarray:
        results = stacked([trial(claim["ranking"], change)[None] for change in claim["order"].values()])
        return 1 + (results < results[k]).sum(axis=0)

    for k, item in enumerate(claim["order"]):
        yield Condition(
            {**claim, "claim": f"{claim['claim']}: {item}", "printed": str(k + 1)},
            lambda trial, k=k: _within(2.0 * (place(k, trial) - k - 1)),  # type: ignore[misc]
            lambda trial, k=k: str(place(k, trial).item()),  # type: ignore[misc]
        )


def _steps(part: Claim, trial: Trial, free: tuple[str, ...]) -> np.ndarray:
    if not (kind := next((kind for kind in STATEMENTS if kind in part), None)):
        raise ValueError(f"say what kind its `and` is, with one of {', '.join(STATEMENTS)}.")
    if part.get("printed") in {*STATEMENTS[:3]} - {kind}:
        raise ValueError(f"it tests {kind!r}, but what is printed is {part['printed']!r}.")
    spans = part.get("over", {}) if kind == "exceeds" else part["over"]
    points = np.broadcast_to(part.get("points", _POINTS), len(spans))
    axes = [
        np.array([1, 1.01][: 1 if k or kind == "exceeds" else 2])
        if name in free
        else (np.geomspace if low > 0 else np.linspace)(low, high, points[k])
        for k, (name, (low, high)) in enumerate(spans.items())
    ]
    grid = {name: x[..., None] for name, x in zip(spans, np.ix_(*axes), strict=True)}
    at = part.get("at", {}) | {x: Follows(x, grid[x]) if x in free else grid[x] for x in grid} | _ties(part)
    names = part[kind] if isinstance(part[kind], list) else [part[kind]]
    results = np.array(np.broadcast_arrays(*(trial(x, at) for x in names), *grid.values())[: len(names)])
    before, after = (results[1:], results[:-1]) if kind == "exceeds" else (results[:, :-1], results[:, 1:])
    step, tie = after - before, _TIE * np.maximum(abs(after), abs(before)) + 1e-300
    margins = {"falls": -step - tie, "stays": tie - abs(step)}.get(kind, step - tie)
    return margins.reshape(-1, results.shape[-1])


def _equal(claim: Claim, value: Callable[[Trial], np.ndarray]) -> Condition:
    printed = claim["printed"]
    unit(printed)  # refuses a number that has lost its digits
    return Condition(
        claim,
        lambda trial: _within((value(trial) - float(printed)) / tolerance(printed)),
        lambda trial: beside(printed, value(trial).item()),
    )


def _within(gap: np.ndarray) -> np.ndarray:
    return np.array([1 - gap, 1 + gap])


def _ties(entry: Claim) -> dict[str, Follows]:
    return {name: Follows(other) for name, other in entry.get("ties", {}).items()}


def stacked(margins: list[np.ndarray]) -> np.ndarray:
    """One above another, though some have one column for all settings."""
    width = max(x.shape[1] for x in margins)
    return np.vstack([x if x.shape[1] == width else x.repeat(width, axis=1) for x in margins])
