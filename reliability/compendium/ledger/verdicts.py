"""A row of the ledger, and when a printed number counts as met. A verdict is computed, and never typed."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from functools import cache
from typing import Any, NamedTuple

import numpy as np

VERDICTS = {
    "reproduced": "the stated values give it, whatever the values that the paper leaves open",
    "recovered": "it comes out under a reading that we infer, and that the paper does not state",
    "differs": "no fair reading that we could find gives it",
    "undetermined": "it turns on something that the paper does not say",
}
_SINGLE = 2.0**-22  # two roundings in single precision, which a paper's program may have used


class Row(NamedTuple):
    where: str
    claim: str
    printed: str
    recomputed: str
    verdict: str
    note: str
    finding: str


def row(claim: Mapping[str, Any], recomputed: str, verdict: str, *notes: str) -> Row:
    """The claim's row. It belongs to the claim's `finding` only if it differs."""
    finding = claim.get("finding", "") if verdict == "differs" else ""
    note = " ".join(filter(None, notes))
    return Row(claim["where"], claim["claim"], str(claim["printed"]), recomputed, verdict, note, finding)


def unit(printed: str) -> float:
    """One unit in the last printed digit."""
    if not isinstance(printed, str):
        raise ValueError(f"Put the printed number {printed} in quotes, so that it keeps its digits.")
    try:
        return 10.0 ** int(Decimal(printed).as_tuple().exponent)
    except (InvalidOperation, ValueError):
        raise ValueError(f"The printed value must be a decimal number, not {printed!r}.") from None


@cache
def tolerance(printed: str) -> float:
    """How far a result may lie from the print."""
    return max(unit(printed), _SINGLE * abs(float(printed))) * (1 + 1e-9)


def beside(printed: str, value: float) -> str:
    """`value` to two more decimals than the print has, or in words if there is no such number."""
    return "no crossing" if np.isnan(value) else f"{value:.{max(2 - round(np.log10(unit(printed))), 0)}f}"
