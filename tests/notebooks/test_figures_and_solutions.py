"""Each notebook is run once more, to check `figures/` against it and to try its worked solutions."""

import csv
import io
import math
import re
import shutil
import textwrap
from dataclasses import replace

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from toy_compendium import NOTEBOOKS, PAPERS, ROOT

from reliability.running.execution import execute
from reliability.running.notebook import Notebook, files_written, parse

NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?)")
# Files that a solution writes are not the notebook's own.
SET_ASIDE = """
import shutil as _shutil, pathlib as _pathlib
_kept = _pathlib.Path(output_dir, "kept")
_shutil.copytree(output_dir, _kept, ignore=_shutil.ignore_patterns("kept"))
"""


def only_noise(stored, fresh):
    """Whether two numbers differ by no more than a processor's rounding of the tenth and last digit."""
    return math.isclose(float(stored), float(fresh), rel_tol=1.1e-9, abs_tol=1e-14)


def differences(stored, fresh):
    """The cells of two CSV files that differ by more than noise."""
    old, new = (list(csv.reader(io.StringIO(data.decode("utf-8-sig")))) for data in (stored, fresh))
    if list(map(len, old)) != list(map(len, new)):
        return ["the rows or columns differ"]
    found = []
    for line, rows in enumerate(zip(old, new, strict=True), 1):
        for before, now in zip(*rows, strict=True):
            a, b = NUMBER.split(before), NUMBER.split(now)
            if a[::2] != b[::2] or not all(map(only_noise, a[1::2], b[1::2])):
                found.append(f"line {line}: {before} is now {now}")
    return found


@pytest.mark.parametrize(
    ("stored", "fresh", "same"),
    [
        ("1.000000001", "1.000000002", True),
        ("0.9816129999", "0.981613", True),
        ("0.30000000000000004", "0.3", True),
        ("0.98161234", "0.98161235", False),
        ("0.9816", "0.9817", False),
        ("1.25e-09", "1.26e-09", False),
        ("12", "13", False),
        ("0.5", "-0.5", False),
        ("reproduced", "differs", False),
        ("1\n2", "1", False),
    ],
)
def test_only_the_noise_of_a_last_digit_is_let_through(stored, fresh, same):
    assert (differences(stored.encode(), fresh.encode()) == []) is same


def solutions(document):
    """The code of each exercise's worked solution."""
    found = []
    for cell in document.cells:
        if "exercise" in cell.metadata.get("tags", ()):
            for hidden in re.findall(r"<details>.*?</details>", cell.source, re.DOTALL) or [""]:
                fences = re.findall(r"```python\n(.*?)```", hidden, re.DOTALL)
                assert fences, f"This exercise has no hidden solution to run:\n{cell.source}"
                found.append("\n".join(map(textwrap.dedent, fences)))
    return found


@pytest.fixture(scope="module", params=NOTEBOOKS, ids=lambda path: path.stem)
def rerun(request, tmp_path_factory):
    """A notebook's path, the files that it writes today, and the cells of its solutions, run after it."""
    notebook = Notebook.read(request.param)
    document = parse(notebook.content)
    worked = [new_code_cell(code, metadata={"tags": ["raises-exception"]}) for code in solutions(document)]
    document.cells += [new_code_cell(SET_ASIDE), *worked]
    root = tmp_path_factory.mktemp(notebook.name)
    (root / "notebooks").mkdir()
    shutil.copytree(ROOT / "data", root / "data")
    content = nbformat.writes(document).encode()
    outcome = execute(replace(notebook, content=content), {}, root)
    assert not outcome.error
    files = {name.removeprefix("kept/"): data for name, data in outcome.files.items() if name[:5] == "kept/"}
    return request.param, files, parse(outcome.notebook).cells[len(document.cells) - len(worked) :]


def test_the_tables_and_plotted_numbers_are_current(rerun):
    path, files, _ = rerun
    folder, advice = ROOT / "figures" / path.stem, f"Run: python run.py {path.stem}"
    assert sorted(stored.name for stored in folder.glob("[!.]*")) == sorted(files), advice
    assert files_written(path) == sorted(files), advice
    assert "headline.csv" in files
    tables = {name: data for name, data in files.items() if name.endswith(".csv")}
    changed = {name: differences((folder / name).read_bytes(), data)[:3] for name, data in tables.items()}
    assert not {name: lines for name, lines in changed.items() if lines}, advice


def test_every_worked_solution_runs_and_reaches_an_answer(rerun):
    path, _, cells = rerun
    assert len(cells) >= (3 if path.stem in ("primer", *PAPERS) else 0)
    for cell in cells:
        assert cell.outputs or "assert " in cell.source, (
            f"It neither shows nor checks an answer:\n{cell.source}"
        )
        for output in cell.outputs:
            assert output.output_type != "error", f"{output.ename}: {output.evalue}\n{cell.source}"
            assert output.get("name") != "stderr", f"{output.text}\n{cell.source}"
