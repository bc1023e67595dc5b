"""A paper's printed formulas, compared in symbols with the derived ones."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import sympy as sp

from reliability.compendium.ledger.verdicts import Row, verdict
from reliability.compendium.paper import Paper
from reliability.derivation import Derivation
from reliability.drawing import plain
from reliability.formulas.checking import check_formula
from reliability.formulas.sweeps import measured
from reliability.messages import unknown


class Slip(NamedTuple):
    """A formula that differs, with both sides in the paper's notation."""

    row: Row
    cause: str
    effect: str
    printed: sp.Expr
    derived: sp.Expr


class FormulaExaminer:
    def __init__(
        self, paper: Paper, measures: Mapping[str, Any], derivations: Mapping[str, Derivation]
    ) -> None:
        self.paper, self.measures, self.derivations = paper, measures, derivations
        self.slips: list[Slip] = []
        self.pairs: list[tuple[Row, sp.Expr, sp.Expr]] = []  # printed and derived, in the model's own symbols

    def rows(self, group: Mapping[str, Any]) -> Iterator[Row]:
        """Each of the group's `formulas` maps what is derived to the printed text, or to a claim."""
        names, expand = self._notation(group)
        short = dict(names)  # the same, with abbreviations and measures left as their names
        names |= self.measures
        for name, text in group.get("let", {}).items():
            names[name] = self.paper._parse(text, names)
        short |= {name: sp.Symbol(name) for name in (*self.measures, *group.get("let", {}))}

        def full(text: str) -> sp.Expr:
            return expand(self.paper._parse(text, names))

        for name, entry in group["formulas"].items():
            claim = {**group, "claim": _readable(name)}
            claim |= entry if isinstance(entry, Mapping) else {"printed": entry}
            effect = self._effect(claim, full)
            row = self._compared(claim, name, full, effect)
            if row.verdict == "differs":
                derived = (
                    self.paper._parse(claim["corrected"], short)
                    if "corrected" in claim
                    else self.paper._parse(name, names)
                )
                derived = expand(derived) if derived.is_Symbol or derived.is_Function else derived
                self.slips.append(
                    Slip(
                        row,
                        claim.get("cause", ""),
                        effect,
                        self.paper._parse(claim["printed"], short),
                        derived,
                    )
                )
            self.pairs.append((row, full(claim["printed"]), full(name)))
            yield row

    def _compared(
        self, claim: Mapping[str, Any], name: str, full: Callable[[str], sp.Expr], effect: str
    ) -> Row:
        printed, derived, stated = full(claim["printed"]), full(name), self.paper.stated
        head = claim["where"], claim["claim"], str(claim["printed"])
        if undefined := sorted(
            {x.name for x in printed.free_symbols} & set(self.paper.data.get("never defined", []))
        ):
            return Row(
                *head,
                "nothing to compare",
                verdict(False, open_ended=True),
                f"The paper never defines {', '.join(undefined)}.",
            )
        if "corrected" in claim and not check_formula(full(claim["corrected"]), derived):
            raise ValueError(f"the `corrected` form of {name} is not the derived formula.")
        if comparison := check_formula(printed, derived, stated):
            return Row(*head, "the same", verdict(True), "")
        notes = [claim.get("cause", "")]
        trial = [
            f"{plain(sp.Symbol(x))} = {value}"
            for x, value in (comparison.values or {}).items()
            if stated.get(x) != value
        ]
        notes += [f"Compared at {', '.join(trial)}."] * bool(trial)
        shown = f"{comparison.derived:.6g} where the print gives {comparison.yours:.6g}"
        return Row(*head, shown, verdict(False), " ".join([*notes, effect]).strip())

    def _effect(self, claim: Mapping[str, Any], full: Callable[[str], sp.Expr]) -> str:
        """What the slip does to each measure that the claim's `effect` spells out."""
        sentences = []
        for measure, text in claim.get("effect", {}).items():
            wrong, right = (measured(full(x), self.paper.stated) for x in (text, measure))
            sentences.append(f"It would make {measure} {wrong:.6g} instead of {right:.6g}.")
        return " ".join(sentences)

    def _notation(self, group: Mapping[str, Any]) -> tuple[dict[str, Any], Callable[[sp.Expr], sp.Expr]]:
        """The names that the group's formulas may use, and how to put them in the model's own symbols."""
        if (model := group.get("model", next(iter(self.derivations), None))) not in self.derivations:
            raise unknown("model", model, self.derivations)
        derivation = self.derivations[model]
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
    return plain(sp.Symbol(simple[1])) + "(t)" * bool(simple[2]) if simple else name


def _symbol(name: str) -> sp.Symbol:
    """A transition that the model does not have is still set in type like one."""
    return sp.Symbol(re.sub(r"^q(\d+)via(\d+)$", r"q_\1^(\2)*", name))
