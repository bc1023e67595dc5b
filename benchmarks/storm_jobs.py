"""The three shared jobs in Storm, from PRISM text to the answer, with its default settings."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import stormpy
import stormpy.pars
from models import DAIRY, DAIRY_RATES, failure_rate, repair_rate
from stormpy.numbers import RationalFunction, RationalFunctionCoefficient

AVAILABILITY = 'LRA=? ["up"]'


def _build(text: str, questions: str, number: Any = float) -> tuple[Any, list[Any]]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "model.sm")
        path.write_text(text)
        program = stormpy.parse_prism_program(path, prism_compatibility=False)
    properties = stormpy.parse_properties(questions, program)
    return stormpy.build_model[number](program, properties), properties


def _answer(model: Any, question: Any) -> Any:
    return stormpy.model_checking(model, question, only_initial_states=True).get_value(
        model.initial_states[0]
    )


def _dairy() -> tuple[Any, Any]:
    lines = ["ctmc", *(f"const double {rate};" for rate in DAIRY), "module dairy", "s : [0..10] init 0;"]
    lines += [f"<> s={i} -> {rate} : (s'={j});" for rate, moves in DAIRY.items() for i, j in moves.items()]
    model, (question,) = _build(
        "\n".join([*lines, "endmodule", 'label "up" = s<3;']), AVAILABILITY, RationalFunction
    )
    return model, question


def closed_form() -> Any:
    return _answer(*_dairy())


def warm_up() -> None:
    large_plant(3)


def as_numbers(answer: Any) -> Any:
    if not isinstance(answer, RationalFunction):
        return answer
    return float(
        answer.evaluate(
            {x: RationalFunctionCoefficient(DAIRY_RATES[x.name]) for x in answer.gather_variables()}
        )
    )


def many_points(points: dict[str, np.ndarray]) -> np.ndarray:
    model, question = _dairy()
    instantiator, symbols = stormpy.pars.ModelInstantiator(model), list(model.collect_all_parameters())
    rows = zip(*(points[x.name].tolist() for x in symbols), strict=True)
    values = (dict(zip(symbols, map(RationalFunctionCoefficient, row), strict=True)) for row in rows)
    return np.array([_answer(instantiator.instantiate(value), question) for value in values])


def large_plant(machines: int) -> list[float]:
    lines = ["ctmc", "module workshop", *(f"m{i} : [0..1] init 0;" for i in range(machines))]
    for i in range(machines):
        first = " & ".join([*(f"m{j}=0" for j in range(i)), f"m{i}=1"])
        lines += [
            f"<> m{i}=0 -> {failure_rate(i)} : (m{i}'=1);",
            f"<> {first} -> {repair_rate(i)} : (m{i}'=0);",
        ]
    lines += ["endmodule", f'label "up" = {"+".join(f"m{i}" for i in range(machines))} <= 2;']
    model, questions = _build("\n".join(lines), f'{AVAILABILITY}; T=? [F !"up"]; P=? [F[100,100] "up"]')
    return [_answer(model, question) for question in questions]
