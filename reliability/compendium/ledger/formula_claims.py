"""A paper's printed formulas, compared in symbols with the derived ones."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from reliability.compendium.ledger.verdicts import Row, row
from reliability.compendium.paper import Paper
from reliability.compendium.tabulation import symbol
from reliability.derivation import Derivation
from reliability.formulas.checking import Comparison, Undecided, check_formula
from reliability.formulas.measuring import measured
from reliability.messages import unknown
from reliability.values import symbols_of


class Slip(NamedTuple):
    """A formula that differs, with both sides in the paper's notation."""

    row: Row
    cause: str
    effect: str
    printed: sp.Expr
    derived: sp.Expr


class Printed(NamedTuple):
    """A printed formula. `full` reads a text in its notation, with any other measures and slips given."""

    name: str
    claim: Mapping[str, Any]
    full: Callable[..., sp.Expr]
    target: sp.Expr  # what it is a formula for, in the paper's notation
    differs: bool


class FormulaExaminer:
    def __init__(
        self, paper: Paper, measures: Mapping[str, Any], derivations: Mapping[str, Derivation]
    ) -> None:
        self.paper, self.measures, self.derivations = paper, measures, derivations
        self.slips: list[Slip] = []
        self.printed: list[Printed] = []

    def rows(self, group: Mapping[str, Any]) -> Iterator[Row]:
        """Each of the group's `formulas` maps what is derived to the printed text, or to a claim."""
        notation, expand = self._notation(group)
        marks = {name: sp.Dummy(name) for name in self.measures}
        names = notation | marks
        for name, text in group.get("let", {}).items():
            names[name] = self.paper._parse(text, names)
        short = notation | {name: sp.Symbol(name) for name in (*self.measures, *group.get("let", {}))}

        def full(text: str, measures: Mapping[str, Any] = self.measures, slips: Mapping = {}) -> sp.Expr:
            formula = self.paper._parse(text, names)
            formula = formula.xreplace({x: slips[x.name] for x in formula.free_symbols if x.name in slips})
            used = [x.name for x in formula.free_symbols & set(marks.values())]
            return expand(
                formula.xreplace({marks[name]: sp.sympify(measures[name], strict=True) for name in used})
            )

        for name, entry in group["formulas"].items():
            claim = {**group, "claim": _readable(name)}
            claim |= entry if isinstance(entry, Mapping) else {"printed": entry}
            effect, target = self._effect(claim, full), self.paper._parse(name, names)
            found = self._compared(claim, name, full, effect)
            if found.verdict == "differs":
                derived = self.paper._parse(claim["corrected"], short) if "corrected" in claim else full(name)
                as_printed = self.paper._parse(claim["printed"], short)
                self.slips.append(Slip(found, claim.get("cause", ""), effect, as_printed, derived))
            self.printed.append(Printed(name, claim, full, target, found.verdict == "differs"))
            if not (claim.get("definition") and found.verdict == "reproduced"):  # ours is a copy of it
                yield found

    def states(self, claim: Mapping[str, Any]) -> Iterator[Row]:
        """A printed list of states, against those of the diagram."""
        derivation = self._derivation(claim)
        diagram, number = derivation._diagram, derivation._notation.number
        lists: dict[str, Any] = {
            "initial": [diagram.initial],
            "regenerative": derivation._notation.points,
            "up": np.flatnonzero(derivation._up),
            "failed": np.flatnonzero(derivation._failed),
        }
        if claim["states"] not in lists:
            raise unknown("kind of states", claim["states"], lists)
        ours = sorted(number[k] for k in lists[claim["states"]])
        same = sorted(map(int, re.findall(r"\d+", str(claim["printed"])))) == ours
        shown = ", ".join(map(str, ours))
        yield row(claim, shown, *(["reproduced"] if same else ["differs", claim.get("cause", "")]))

    def misprinted(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """The measures as the print has them: with each slip alone, and with all together."""
        together = dict(self.measures)
        slips: dict[str, sp.Expr] = {}
        for name, claim, full, target, differs in self.printed:
            own = {name: claim["printed"]} if name in self.measures else {}
            if differs and (texts := own | claim.get("effect", {})):
                alone = {measure: full(text) for measure, text in texts.items()}
                yield f"by the printed formula for {claim['claim']}", {**self.measures, **alone}
            if own and (slips or differs or together != self.measures):
                together[name] = full(claim["printed"], together, slips)
            elif differs and target.is_Symbol:  # it stands until it is printed anew
                slips[target.name] = full(claim["printed"])
            elif target.is_Symbol:
                slips.pop(target.name, None)
        if together != self.measures:
            yield "by all the formulas as printed", together

    def _compared(
        self, claim: Mapping[str, Any], name: str, full: Callable[[str], sp.Expr], effect: str
    ) -> Row:
        printed, derived, stated = full(claim["printed"]), full(name), self.paper.stated
        if undefined := sorted(
            {x.name for x in printed.free_symbols} & set(self.paper.data.get("never defined", []))
        ):
            note = f"The paper never defines {', '.join(undefined)}."
            return row(claim, "nothing to compare", "undetermined", note)
        try:
            if "corrected" in claim and not check_formula(full(claim["corrected"]), derived):
                raise ValueError(f"the `corrected` form of {name} is not the derived formula.")
            comparison = self._comparison(printed, derived)
        except Undecided as reason:
            return row(claim, "not decided", "undetermined", str(reason))
        if comparison:
            return row(claim, "the same", "reproduced")
        trial = [
            f"{symbol(x.partition('^')[0])}{x.partition('^')[2]} = {value}"
            for x, value in (comparison.values or {}).items()
            if stated.get(x) != value
        ]
        basis = f"Compared at {', '.join(trial)}." if trial else ""
        if not trial and (comparison.values or {}).keys() & self.paper._ranges.keys():
            basis = "The numbers rest on assumed values."
        shown = f"{comparison.derived:.6g} where the print gives {comparison.yours:.6g}"
        return row(claim, shown, "differs", claim.get("cause", ""), basis, effect)

    def _comparison(self, printed: sp.Expr, derived: sp.Expr) -> Comparison:
        """Most slips show at the paper's own values, which is quicker to see than by algebra."""
        if printed == derived:
            return Comparison(True, True)
        stated, sides = self.paper.stated, [self.paper._changed(x, {}) for x in (printed, derived)]
        if (names := {x.name for side in sides for x in symbols_of(side)}) <= stated.keys():
            with suppress(ValueError):
                yours, ours = (float(measured(x, {name: stated[name] for name in names})) for x in sides)
                if not math.isclose(yours, ours, rel_tol=1e-6):
                    return Comparison(False, True, {name: stated[name] for name in names}, yours, ours)
        return check_formula(printed, derived, stated)

    def _derivation(self, claim: Mapping[str, Any]) -> Derivation:
        if (model := claim.get("model", next(iter(self.derivations), None))) not in self.derivations:
            raise unknown("model", model, self.derivations)
        return self.derivations[model]

    def _effect(self, claim: Mapping[str, Any], full: Callable[[str], sp.Expr]) -> str:
        """What the slip does to each measure that the claim's `effect` spells out."""
        sentences = []
        for measure, text in claim.get("effect", {}).items():
            wrong, right = (
                measured(self.paper._changed(full(x), {}), self.paper.stated) for x in (text, measure)
            )
            sentences.append(f"With it, {measure} would be {wrong:.6g} instead of {right:.6g}.")
        return " ".join(sentences)

    def _notation(self, group: Mapping[str, Any]) -> tuple[dict[str, Any], Callable[[sp.Expr], sp.Expr]]:
        """The names that the group's formulas may use, and how to put them in the model's own symbols."""
        derivation = self._derivation(group)
        others = [*self.paper.data.get("other symbols", []), *self.paper.data.get("never defined", [])]
        names = derivation._names | {name: _symbol(name) for name in others}
        if "working" not in group:
            return names, derivation.expand
        measure, *event = group["working"]
        if measure not in (steps := ("reliability", "availability", "busy", "visits")):
            raise unknown("working", measure, steps)
        working = getattr(derivation, measure)(*event)
        for left, right in working.transforms.items():
            letter, number = left.name.removesuffix("^*").split("_")
            names |= {letter + number: left, f"recursion{number}": right}
        names["transform"] = working.transform
        return names, lambda formula: derivation.expand(working.expand(formula))


def _readable(name: str) -> str:
    simple = re.fullmatch(r"([a-z]+\d+)(_t)?", name)
    return symbol(simple[1]) + "(t)" * bool(simple[2]) if simple else name


def _symbol(name: str) -> sp.Symbol:
    """A transition that the model does not have is still set in type like one."""
    return sp.Symbol(re.sub(r"^q(\d+)via(\d+)$", r"q_\1^(\2)*", name))
