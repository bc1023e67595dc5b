"""Marking a student's answer without showing the right one.

The keys are kept off the page, in `data/answers/<notebook>.py`. Each is a function, `exercise_1` say, whose
arguments are names of the notebook. So it follows the student's own parameters.
"""

import inspect
import math
import runpy
from collections.abc import Mapping
from numbers import Real
from typing import Any

import sympy as sp

from reliability.compendium.layout import current_root, shipped
from reliability.formulas.checking import check_formula
from reliability.formulas.crossings import BreakEven
from reliability.formulas.optima import Optimum
from reliability.formulas.substitution import open_laws
from reliability.messages import unknown


def key(notebook: str, exercise: int | str, namespace: Mapping[str, Any]) -> Any:
    """The right answer, from the names that the notebook has defined."""
    paths = [root / "data" / "answers" / f"{notebook}.py" for root in (current_root(), shipped())]
    if not (path := next((path for path in paths if path.is_file()), None)):
        raise ValueError(f"There is nothing to check against. Put the keys in {paths[0]}.")
    keys = {name[9:]: x for name, x in runpy.run_path(str(path)).items() if name.startswith("exercise_")}
    if str(exercise) not in keys:
        raise unknown("exercise", str(exercise), keys)
    needed = inspect.signature(keys[str(exercise)]).parameters
    for name in needed.keys() - namespace.keys():
        raise ValueError(f"The check needs {name!r}. Run the cells above this one first.")
    return keys[str(exercise)](*(namespace[name] for name in needed))


def mark(answer: Any, right: Any) -> str:
    """What to tell the student. It starts with "Right" if the answer is."""
    if isinstance(right, str):
        same = str(answer).strip().casefold() == right.casefold()
        return "Right." if same else "Not yet. Give one of the words that the question offers, in quotes."
    if isinstance(right, sp.Expr) and not right.is_number:
        return _mark_formula(answer, right)
    if isinstance(answer, sp.Expr) and answer.is_number and answer.is_extended_real:
        answer = float(answer)
    if isinstance(answer, Optimum | BreakEven):
        return "Not yet. This asks for one number, and that result holds several. Take its `.value`."
    if isinstance(answer, bool) or not isinstance(answer, Real):
        return "Not yet. This asks for one number, without quotes. `evaluate` puts values into a formula."
    return _mark_number(float(answer), float(right))


def _mark_number(answer: float, right: float) -> str:
    def agrees(x: float) -> bool:
        if right == 0 or math.isinf(right):
            return math.isclose(x, right, abs_tol=1e-9)
        return abs(x - right) <= 0.5001 * 10 ** (math.floor(math.log10(abs(right))) - 2)

    if agrees(answer):
        return "Right, to three significant digits."
    if agrees(answer / 100) or agrees(answer * 100):
        return "Not yet. Look at the unit: is a fraction wanted, or a percentage?"
    if math.isclose(answer, right, rel_tol=0.05):
        return "Not yet, though it is near. Give three significant digits or more, and leave out no term."
    return "Not yet. The hint may help."


def _mark_formula(answer: Any, right: sp.Expr) -> str:
    if not isinstance(answer, sp.Expr) or answer.is_number:
        return 'Not yet. This asks for a formula. Build it from symbols, or with `derivation.expand("…")`.'
    if check_formula(answer, right):
        return "Right. Your formula agrees with the model's."
    if strays := sorted(_names(answer) - _names(right)):
        return f"Not yet. The right answer does not depend on {', '.join(strays)}."
    if answer.has(sp.Float) and _names(right) - _names(answer):
        return "Not yet. Your formula holds a decimal. Did you use a parameter's number, and not its symbol?"
    return "Not yet. Your formula differs from the model's. The hint may help."


def _names(formula: sp.Expr) -> set[str]:
    return {x.name for x in formula.free_symbols} | open_laws(formula)
