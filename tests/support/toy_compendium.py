"""Tiny notebooks for the tests of the commands, and the real compendium's place."""

import csv
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

ROOT = Path(__file__).resolve().parents[2]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PAPERS = ("cable", "dairy", "footwear", "sole_lasting")

PARAMETERS = """\
failure_rate = 0.01  # per hour, so MTBF = 100
repair_rate = 0.09
law = "exponential"
log = ""
pdf_and_latex = False
output_dir = ""\
"""
IMPORTS = "from pathlib import Path"
CHECK = """\
from reliability.compendium.parameters import checked
_ = checked("toy", globals())\
"""
WORK = """\
availability = repair_rate / (failure_rate + repair_rate)
print(f"{availability:.4f}")
if output_dir:
    rows = f"measure,value\\navailability,{availability:.6g}\\n"
    Path(output_dir, "headline.csv").write_text(rows + (f"log,{Path(log).read_text()}\\n" if log else ""))\
"""
KINDS = """\
parameters:
  failure_rate: {value: 0.01, kind: non-negative}
  repair_rate: {value: 0.09, kind: non-negative}
  law: {value: exponential, kind: [exponential, weibull]}
  log: {kind: file}
"""


def write_notebook(root, name="toy", cells=(IMPORTS, WORK), parameters=PARAMETERS):
    """One machine, with availability repair_rate / (failure_rate + repair_rate), unless told otherwise."""
    first = new_code_cell(parameters, metadata={"tags": ["parameters"]})
    kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
    path = root / "notebooks" / f"{name}.ipynb"
    for folder in ("notebooks", "data"):
        (root / folder).mkdir(parents=True, exist_ok=True)
    nbformat.write(
        new_notebook(cells=[first, *map(new_code_cell, cells)], metadata={"kernelspec": kernel}), path
    )
    (root / "data" / f"{name}.yaml").write_text(KINDS)
    return path


def snapshot(root):
    return {
        path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*") if path.is_file()
    }


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
