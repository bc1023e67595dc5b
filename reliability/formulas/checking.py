"""Does a formula agree with a model's measure?"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from reliability.formulas.evaluation import precisely
from reliability.formulas.rational import tidy
from reliability.formulas.substitution import as_formula, names_in, open_laws, with_law
from reliability.formulas.trials import Trial, ties, trials
from reliability.laws.families import Distribution, Exponential, General
from reliability.laws.transforms import Transform
from reliability.names import essence
from reliability.values import exact

_FEWEST_TRIALS = 4  # that must agree, each to _KNOWN
_KNOWN = 1e-7
_COARSEST_SOLVER = 2e-6  # a model's number does not say which solver gave it


class Undecided(ValueError):
    """Neither algebra nor the trials could say whether two formulas agree."""


@dataclass(frozen=True)
class Comparison:
    """True if the two agree. If not, `values` make them differ, with the results `yours` and `derived`."""

    agrees: bool
    proved: bool  # by algebra or by an example, and not only by agreeing at trial values
    values: dict[str, Any] | None = None
    yours: float | None = None
    derived: float | None = None
    _formulas: tuple[sp.Expr, ...] = field(default=(), compare=False)
    provided: str = ""  # what the branches of a diagram require, such as "q = 1 - p"

    def __bool__(self) -> bool:
        return self.agrees

    @cached_property
    def hint(self) -> str:
        """A sentence on what is wrong, where the slip is of a common kind."""
        with suppress(ValueError):  # too large for algebra
            return next(_hints(*self._formulas), "") if self._formulas else ""
        return ""

    def __repr__(self) -> str:
        if self.values is None:
            why = "the difference is zero in symbols" if self.proved else "every trial gave the same"
            return f"They agree{f', where {self.provided}' if self.provided else ''}: {why}."
        where = ", ".join(
            f"{name} = {x if isinstance(x, Distribution | sp.Expr) else f'{x:g}'}"
            for name, x in self.values.items()
        )
        digits = next(n for n in (6, 12, 17) if n == 17 or f"{self.yours:.{n}g}" != f"{self.derived:.{n}g}")
        results = f"formula gives {self.yours:.{digits}g} and the model {self.derived:.{digits}g}."
        example = f"They differ. With {where}, the {results}" if where else f"They differ: the {results}"
        return f"{example} {self.hint}".strip()


def check_formula(formula: Any, measure: Any, at: Mapping[Any, Any] | None = None) -> Comparison:
    """Compare `formula` with a `measure` such as `model.mtsf()`, for all values and all laws.

    Symbols match by name, in any spelling, and stand for positive numbers. The chances of a branch sum to 1.
    Any values in `at` are the first to be tried as an example of a difference. The result is true if the two
    agree. If not, it shows an example, and a hint for a common slip.

    They are said to differ only where both are known to more digits than the gap. Where too few trials give
    enough digits, a ValueError says that it could not be decided.
    """
    formulas = _in_the_same_symbols(as_formula(formula), as_formula(measure))
    if _proved(*formulas):
        return Comparison(True, True)
    tied = ties(formulas[0].free_symbols | formulas[1].free_symbols)
    provided = " and ".join(f"{x} = {value}" for x, value in tied.items())
    yours, derived = (x.xreplace(tied) for x in formulas)
    if tied and _proved(yours, derived):
        return Comparison(True, True, provided=provided)
    for name in sorted(_undefined(yours) | _undefined(derived)):
        raise ValueError(
            f"{name} is an undefined function. Write a law's transform as General(name).transform(s)."
        )
    agreed, reason = 0, "they have no real value at the trial values. Does one divide by zero?"
    for trial in trials([yours, derived, *tied.values()], at or {}):
        try:
            (one, other), doubt = _results(trial)
        except ValueError as error:
            reason = f"at the trial values, {str(error)[0].lower()}{str(error)[1:]}"
            continue
        size = min(abs(one), abs(other))
        rounded = any(x.has(sp.Float, sp.Integral, Transform) for x in trial.formulas)
        if abs(one - other) > (1e-9 if rounded else 1e-13) * size + 100 * doubt:
            if derived.is_Float and abs(one - other) <= _COARSEST_SOLVER * size:
                reason = f"{one:.12g} and {other:.12g} are closer than a numerical solver may be accurate."
                continue
            rest = {x.name: float(value.xreplace(trial.point)) for x, value in tied.items()}
            return Comparison(False, True, trial.values | rest, one, other, (exact(yours), exact(derived)))
        agreed += one == other or doubt <= _KNOWN * size
    if agreed < _FEWEST_TRIALS:
        raise Undecided(f"It could not be decided whether the formulas agree: {reason}")
    return Comparison(True, False, provided=provided)


def _proved(yours: sp.Expr, derived: sp.Expr) -> bool:
    with suppress(ValueError):  # too large for algebra: the trials decide
        return yours == derived or tidy(exact(yours) - exact(derived)) == 0
    return False


def _results(trial: Trial) -> tuple[list[float], float]:
    """The two values, and their joint error. That includes what the last digit of a float could do."""
    results, doubt = [], 0.0
    for formula in trial.formulas[:2]:
        value, error = precisely(exact(formula), trial.point)
        floats = formula.atoms(sp.Float) if np.isfinite(value) else ()
        for x in (x for x in floats if float(f"{x:.12g}") != float(x)):
            nudged = exact(formula.xreplace({x: exact(x) * (1 + sp.Rational(1, 10**16))}))
            error += abs(precisely(nudged, trial.point)[0] - value)
        if np.isnan(value):
            raise ValueError("One has no real value. Does it divide by zero?")
        results.append(float(value))
        doubt += error
    if doubt > _KNOWN * max(map(abs, results)) + 1e-100 and abs(results[0] - results[1]) <= 100 * doubt:
        raise ValueError("Too few of their digits are known.")
    return results, doubt


def _undefined(x: sp.Expr) -> set[str]:
    return {f.name for f in x.atoms(AppliedUndef) if not hasattr(f, "law") and not hasattr(f, "_imp_")}


def _in_the_same_symbols(yours: sp.Expr, derived: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Each name as the model spells it. All are positive, and a whole number stays one."""
    theirs, symbols = {x.name for x in derived.free_symbols}, yours.free_symbols | derived.free_symbols
    spellings = {essence(name): name for name in sorted(theirs - {x.name for x in yours.free_symbols})}
    names = {x: x.name if x.name in theirs else spellings.get(essence(x.name), x.name) for x in symbols}
    whole = {names[x] for x in symbols if x.is_integer}
    same = {
        x: sp.Symbol(name, positive=True, **{"integer": True} if name in whole else {})
        for x, name in names.items()
    }
    return yours.xreplace(same), derived.xreplace(same)


def _hints(yours: sp.Expr, derived: sp.Expr) -> Iterator[str]:
    laws = sorted(open_laws(yours) | open_laws(derived))
    means = {General(name).mean.name: name for name in laws}
    mine, theirs = ({means.get(name, name) for name in names_in(x)} for x in (yours, derived))
    if extra := ", ".join(sorted(mine - theirs)):
        held = f"it has only {', '.join(sorted(theirs))}" if theirs else "it is a number"
        yield f"The formula holds {extra}, which the model's measure does not: {held}."
    if yours != 0 and derived != 0 and theirs:
        if (ratio := tidy(yours / derived)).is_Rational and max(abs(ratio.p), ratio.q) < 1000:
            yield "The sign is wrong." if ratio == -1 else f"The formula is {ratio} times the model's."
        if tidy(yours * derived) == 1:
            yield "The formula is upside down: it is one over the model's."
        if tidy(yours + derived) == 1:
            yield "The formula is the complement: it is one minus the model's."
    if missing := ", ".join(sorted(theirs - mine)):
        yield f"The model's measure also depends on {missing}."
    if theirs and sp.count_ops(gap := tidy(derived - yours)) <= 3:
        yield f"The formula is over by {-gap}." if gap.is_negative else f"The formula is short by {gap}."
    for name in laws:
        yours, derived = (with_law(x, name, Exponential(1 / General(name).mean)) for x in (yours, derived))
    if laws and tidy(yours - derived) == 0:
        subject = f"{' and '.join(laws)} {'are' if laws[1:] else 'is'}"
        yield f"The formula is right if {subject} exponential, but not for every law."
