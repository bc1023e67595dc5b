"""A paper's printed numbers and statements, put to the test."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from reliability.compendium.ledger.formula_claims import FormulaExaminer
from reliability.compendium.ledger.verdicts import Row, beside, matches, unit, verdict
from reliability.compendium.paper import Paper
from reliability.derivation import Derivation
from reliability.drawing import plain
from reliability.formulas.sweeps import break_even, measured
from reliability.messages import unknown
from reliability.values import Value, is_symbolic, symbols_of

_TRIALS, _POINTS = 300, 41  # settings of the values that a paper leaves open; points along a range
_TRENDS = {"rises": lambda step: step > 0, "falls": lambda step: step < 0, "stays": lambda step: step == 0}

Claim = Mapping[str, Any]


class Examiner:
    """`measures` are formulas by name. `derivations` give the meaning of p01, mu0 and so on, by model."""

    def __init__(
        self, paper: Paper, measures: Mapping[str, Any], derivations: Mapping[str, Derivation]
    ) -> None:
        self.paper, self.measures = paper, dict(measures)
        self.formulas = FormulaExaminer(paper, measures, derivations)
        self._recovered: dict[str, dict[str, sp.Expr]] = {}

    def rows(self, claim: Claim) -> Iterator[Row]:
        tests = {
            "table": self._table,
            "number": self._number,
            "crossing": self._crossing,
            "ranking": self._ranking,
        }
        tests |= {"formulas": self.formulas.rows} | dict.fromkeys([*_TRENDS, "exceeds"], self._statement)
        try:
            if not (kinds := [kind for kind in tests if kind in claim]):
                raise ValueError(f"say what kind it is, with one of {', '.join(tests)}.")
            self._check_names(claim)
            yield from tests[kinds[0]](claim)
        except (ValueError, KeyError) as error:
            cause = f"it lacks {error}." if isinstance(error, KeyError) else error
            raise ValueError(f"The claim at {claim.get('where', claim.get('table'))!r}: {cause}") from None

    def _check_names(self, claim: Claim) -> None:
        """A value for a name that no measure holds would change nothing, and give a false verdict."""
        settings = [claim.get(key, {}) for key in ("at", "over", "from", "to", "ties")]
        settings += claim.get("order", {}).values()
        if "table" in claim:
            columns = list(self.paper._cells(claim["table"]))
            if not self.measures.keys() & set(columns):
                raise unknown("measure", columns[-1], self.measures)
            settings += [
                set(columns) - set(self.measures),
                self.paper.data["tables"][claim["table"]].get("ties", {}),
            ]
        if "recovered" in claim:
            settings.append(self.paper._entry("recovered", claim["recovered"]).get("values", {}))
        known = [*self.paper._symbols, *self.paper.stated, "t"]
        known += [
            x.name for measure in self.measures.values() if is_symbolic(measure) for x in symbols_of(measure)
        ]
        for name in (name for setting in settings for name in setting if name not in known):
            raise unknown("symbol or measure", name, [*known, *self.measures])

    def _table(self, claim: Claim) -> Iterator[Row]:
        name, paper = claim["table"], self.paper
        cells = paper._cells(name)
        stated = paper.recompute(name, self.measures, paper.stated)
        recovered = paper.recompute(name, self._under(claim), paper.stated) if "recovered" in claim else None
        for measure in (column for column in cells if column in self.measures):
            for k, printed in enumerate(cells[measure]):
                at = ", ".join(
                    f"{plain(sp.Symbol(x))} = {cells[x][k]}" for x in cells if x not in self.measures
                )
                causes = claim.get("causes", {})
                cause = causes.get(printed) or causes.get(measure) or claim.get("cause", "")
                cell = {
                    **claim,
                    "where": name,
                    "claim": f"{measure} at {at}",
                    "printed": printed,
                    "cause": cause,
                }
                yield self._judged(
                    cell, stated[measure][k], None if recovered is None else recovered[measure][k]
                )

    def _number(self, claim: Claim) -> Iterator[Row]:
        def value(measures: Mapping[str, Any], values: Mapping[str, Any], digits: int = 15) -> Value:
            measure = self._measure(claim["number"], measures)
            if "from" not in claim:
                return measured(measure, {**values, **claim.get("at", {})})
            old, new = (
                np.round(measured(measure, {**values, **claim[end]}), digits) for end in ("from", "to")
            )
            return 100 * abs(new - old) / old

        stated, recovered = value(self.measures, self.paper.stated), None
        if "recovered" in claim:
            digits = self.paper._entry("recovered", claim["recovered"]).get("rounded to", 15)
            recovered = value(self._under(claim), self.paper.stated, digits)
        spread = np.ptp(value(self.measures, self.paper.stated | self._trials)) if self._trials else 0
        yield self._judged(claim, stated, recovered, open_ended=spread > unit(claim["printed"]))

    def _crossing(self, claim: Claim) -> Iterator[Row]:
        def value(measures: Mapping[str, Any]) -> float:
            ((name, between),) = claim["over"].items()
            first, second = (self._measure(x, measures) for x in claim["crossing"])
            crossing = break_even(first, second, name, between, self.paper.stated)
            return crossing.value if crossing else np.nan

        yield self._judged(
            claim, value(self.measures), value(self._under(claim)) if "recovered" in claim else None
        )

    def _judged(self, claim: Claim, stated: float, recovered: float | None, open_ended: bool = False) -> Row:
        printed = claim["printed"]
        found = verdict(
            matches(printed, stated), recovered is not None and matches(printed, recovered), open_ended
        )
        shown, note = beside(printed, stated), claim.get("cause", "") if found != "reproduced" else ""
        if found == "recovered" and recovered is not None:
            shown, note = (
                beside(printed, recovered),
                f"{self._settings(claim)} The stated inputs give {shown}.",
            )
        elif found == "differs" and recovered is not None:
            gaps = np.nan_to_num(abs(np.array([stated, recovered]) - float(printed)), nan=np.inf)
            if gaps[1] < gaps[0] / 2:  # far nearer, so the fairer one to hold against the print
                note = (
                    f"{note} Recomputed with the recovered settings; the stated inputs give {shown}.".strip()
                )
                shown = beside(printed, recovered)
            else:
                note = f"{note} The recovered settings give {beside(printed, recovered)}.".strip()
        elif found == "undetermined":
            note = f"Recomputed with assumed values. {note}".strip()
        return Row(claim["where"], claim["claim"], printed, shown, found, note)

    def _statement(self, claim: Claim) -> Iterator[Row]:
        """Tested on a grid over its ranges. A trend is along the first of them."""
        kind = next(kind for kind in (*_TRENDS, "exceeds") if kind in claim)
        spans = claim.get("over", {}) if kind == "exceeds" else claim["over"]
        if claim["printed"] in _TRENDS.keys() - {kind}:
            raise ValueError(f"it tests {kind!r}, but what is printed is {claim['printed']!r}.")
        axes = [
            (np.geomspace if low > 0 else np.linspace)(low, high, claim.get("points", _POINTS))
            for low, high in spans.values()
        ]
        grid = {name: x[..., None] for name, x in zip(spans, np.ix_(*axes), strict=True)}
        shape = (*map(len, axes), _TRIALS if self._trials else 1)

        def holds(measures: Mapping[str, Any]) -> np.ndarray:
            """For each trial setting."""
            values = self.paper.stated | self._trials | claim.get("at", {}) | grid
            values |= {name: values[other] for name, other in claim.get("ties", {}).items()}
            names = claim[kind] if isinstance(claim[kind], list) else [claim[kind]]
            results = np.array(
                [np.broadcast_to(measured(self._measure(x, measures), values), shape) for x in names]
            )
            steps = -np.diff(results, axis=0) if kind == "exceeds" else np.diff(results, axis=1)
            steps[abs(steps) <= 1e-13 * abs(results[:1, :1] if spans else results[:1])] = 0
            return _TRENDS.get(kind, _TRENDS["rises"])(steps).reshape(-1, shape[-1]).all(axis=0)

        stated = holds(self.measures)
        recovered = "recovered" in claim and bool(holds(self._under(claim)).all())
        found = verdict(bool(stated.all()), recovered, bool(stated.any() and not stated.all()))
        shown = "holds" if found in ("reproduced", "recovered") else "does not hold"
        if self._trials:
            shown = f"holds for {stated.sum()} of {_TRIALS} trial settings"
        tested = " and ".join(
            f"{plain(sp.Symbol(name))} from {low:g} to {high:g}" for name, (low, high) in spans.items()
        )
        note = {"reproduced": "", "recovered": recovered and self._settings(claim)}.get(
            found, claim.get("cause", "")
        )
        note = f"{note} {f'Tested for {tested}.' if spans else ''}".strip()
        yield Row(claim["where"], claim["claim"], claim["printed"], shown, found, note)

    def _ranking(self, claim: Claim) -> Iterator[Row]:
        """Items in their printed order, by how far the measure falls when each is changed."""

        def places(measures: Mapping[str, Any]) -> list[int]:
            measure = self._measure(claim["ranking"], measures)
            results = [measured(measure, self.paper.stated | change) for change in claim["order"].values()]
            return [1 + sum(other < result for other in results) for result in results]

        stated = places(self.measures)
        recovered = places(self._under(claim)) if "recovered" in claim else stated
        for printed, (item, place, other) in enumerate(
            zip(claim["order"], stated, recovered, strict=True), 1
        ):
            found = verdict(place == printed, other == printed)
            note = {"reproduced": "", "differs": claim.get("cause", "")}.get(found)
            if note is None:
                place, note = other, f"{self._settings(claim)} The stated inputs give {place}."
            yield Row(claim["where"], f"{claim['claim']}: {item}", str(printed), str(place), found, note)

    @cached_property
    def _trials(self) -> dict[str, np.ndarray]:
        """Random settings of the values that the paper does not give, over the `range` of each."""
        rng = np.random.default_rng(0)
        return {
            entry.get("symbol", name): np.exp(np.interp(rng.random(_TRIALS), [0, 1], np.log(entry["range"])))
            for name, entry in self.paper._parameters.items()
            if "range" in entry
        }

    def _measure(self, text: object, measures: Mapping[str, Any]) -> Any:
        return (
            measures[text]
            if isinstance(text, str) and text in measures
            else self.paper._parse(text, measures)
        )

    def _under(self, claim: Claim) -> dict[str, sp.Expr]:
        if (name := claim["recovered"]) not in self._recovered:
            self._recovered[name] = self.paper.recovered(name, self.measures)
        return self._recovered[name]

    def _settings(self, claim: Claim) -> str:
        return self.paper._entry("recovered", claim["recovered"])["says"].strip()
