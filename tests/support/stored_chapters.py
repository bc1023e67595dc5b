"""A chapter as it is stored: its cells, its fixed prose, and its tables."""

import nbformat
import pandas as pd
from toy_compendium import ROOT


def cells(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4).cells


def prose(name):
    """The Markdown cells as one line, without the marks of bold and italics."""
    text = " ".join(cell.source for cell in cells(name) if cell.cell_type == "markdown")
    return " ".join(text.replace("*", "").split())


def table(name, file):
    """`figures/<name>/<file>.csv`, indexed by its first column."""
    return pd.read_csv(ROOT / "figures" / name / f"{file}.csv", index_col=0)
