"""A table as a notebook shows it, and as LaTeX. Whatever is in a cell stays text."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
import sympy as sp

from reliability.drawing import plain


def symbol(name: str) -> str:
    """A symbol's name as a page shows it: `alpha3` is α₃."""
    return plain(sp.Symbol(name))


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """The table with a meaningful index as its first columns."""
    numbered = table.index.names == [None] and pd.api.types.is_integer_dtype(table.index)
    return table.reset_index(drop=numbered).rename(columns={"index": ""}).rename_axis(columns=None)


def worded(table: pd.DataFrame, names: Mapping[str, str]) -> pd.DataFrame:
    """The table with the words in `names` for its headings, and for the labels in its first column."""
    if not names:
        return table
    table = flat(table)
    return table.replace({table.columns[0]: dict(names)}).rename(columns=names)


def _text(table: pd.DataFrame, digits: int) -> pd.DataFrame:
    def cell(x: object) -> str:
        if not isinstance(x, float | np.floating):
            return "" if x is None else str(x)
        return "" if np.isnan(x) else f"{x + 0.0:.{digits}g}"

    return flat(table).astype(object).map(cell)


def bundle(table: pd.DataFrame, digits: int) -> dict[str, str]:
    """Every row, as HTML and as plain text: the text is what nbval compares."""
    text = _text(table, digits)
    with pd.option_context("display.max_colwidth", None):
        html = text.to_html(index=False, border=0, classes="tex2jax_ignore mathjax_ignore", justify="left")
        return {
            "text/html": re.sub("<(t[dh])>", r'<\1 style="text-align: left">', html),
            "text/plain": text.to_string(index=False),
        }


def latex(table: pd.DataFrame, digits: int) -> str:
    """A booktabs table. It holds Unicode, so it needs LuaLaTeX or XeLaTeX."""
    special = {c: f"\\{c}" for c in "$%&#_{}"}
    special |= {
        "\\": r"\textbackslash{}",
        "^": r"\^{}",
        "~": r"\~{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "[": "{[}",
    }
    text = _text(table, digits)
    head, *body = (
        " & ".join(str(cell).translate(str.maketrans(special)) for cell in row) + r" \\"
        for row in [text.columns, *text.to_numpy()]
    )
    lines = [
        rf"\begin{{tabular}}{{{'l' * text.shape[1]}}}",
        r"\toprule",
        head,
        r"\midrule",
        *body,
        r"\bottomrule",
    ]
    return "\n".join([*lines, r"\end{tabular}", ""])
