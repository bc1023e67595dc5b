"""The verdict on a printed claim. It follows from the comparison, and is never typed."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from reliability.values import Value

VERDICTS = ("reproduced", "recovered", "differs", "undetermined")


class Row(NamedTuple):
    where: str
    claim: str
    printed: str
    recomputed: str
    verdict: str
    note: str


def verdict(holds: bool, recovered: bool = False, open_ended: bool = False) -> str:
    """`open_ended` means that the answer turns on values that the paper does not give."""
    if open_ended:
        return "undetermined"
    return "reproduced" if holds else "recovered" if recovered else "differs"


def unit(printed: str) -> float:
    """One unit in the last printed digit."""
    if not isinstance(printed, str):
        raise ValueError(f"Put the printed number {printed} in quotes, so that it keeps its digits.")
    return 10.0 ** int(Decimal(printed).as_tuple().exponent)


def matches(printed: str, value: Value) -> bool:
    return bool(np.all(abs(value - float(printed)) <= unit(printed) * (1 + 1e-9)))


def beside(printed: str, value: float) -> str:
    """`value` to two more decimals than the print has, or in words if there is no such number."""
    return "no crossing" if np.isnan(value) else f"{value:.{max(2 - round(np.log10(unit(printed))), 0)}f}"
