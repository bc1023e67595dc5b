"""A formula typed as text. It is read as arithmetic, and never run as a program."""

import ast
import operator
import re
from collections.abc import Mapping
from typing import Any

import sympy as sp

from reliability.messages import unknown

_FUNCTIONS = {"exp": sp.exp, "log": sp.log, "sqrt": sp.sqrt}
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_MOST_CHARACTERS, _MOST_POWER = 5000, 100


def parse(text: str, names: Mapping[str, Any]) -> sp.Expr:
    """`text` in + - * / ^ and brackets, where `names` gives each name's symbol, formula or function."""
    known = _FUNCTIONS | dict(names)

    def read(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return sp.Rational(str(number))
            case ast.Name(id=name):
                if (name := name.replace("_lambda_", "lambda")) not in known:
                    raise unknown("name in the formula:", name, known)
                return known[name]
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign):
                return -read(node.operand) if isinstance(sign, ast.USub) else read(node.operand)
            case ast.BinOp(op=ast.Pow()):
                base, power = read(node.left), read(node.right)
                if power.is_number and abs(power) > _MOST_POWER:
                    raise ValueError(f"The power {power} in the formula is above the limit of {_MOST_POWER}.")
                return base**power
            case ast.BinOp(op=sign) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](read(node.left), read(node.right))
            case ast.Call(args=[argument], keywords=[]) if not isinstance(
                function := read(node.func), sp.Expr
            ):
                return function(read(argument))
        raise SyntaxError

    if len(text := " ".join(str(text).split())) > _MOST_CHARACTERS:
        raise ValueError(f"The formula has over {_MOST_CHARACTERS:,} characters. Build it in SymPy instead.")
    python = re.sub(
        r"\blambda\b", "_lambda_", text.translate(str.maketrans({"^": "**", "−": "-", "·": "*", "×": "*"}))
    )
    try:
        return sp.sympify(read(ast.parse(python, mode="eval").body), strict=True)
    except (SyntaxError, TypeError, AttributeError, RecursionError, sp.SympifyError):
        raise ValueError(
            f"Cannot read {text!r}. Write it with + - * / ^ and brackets, and * in every product."
        ) from None
