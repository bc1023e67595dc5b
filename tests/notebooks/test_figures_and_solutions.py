"""One more run of each notebook, with every cell run twice and then its solutions and sliders.

It shows that a second run of a cell changes nothing, that `figures/` is current, and that the exercises work.
"""

import ast
import csv
import io
import math
import re
import shutil
import textwrap
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from toy_compendium import NOTEBOOKS, PAPERS, ROOT, write_notebook

from reliability.running.execution import execute
from reliability.running.notebook import Notebook, files_written, parse

NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?)")
# Files that a solution writes are not the notebook's own.
SET_ASIDE = """
import shutil as _shutil, pathlib as _pathlib
_kept = _pathlib.Path(output_dir, "kept")
_shutil.copytree(output_dir, _kept, ignore=_shutil.ignore_patterns("kept"))
"""
MOVE_A_SLIDER = """
for _sliders in [x for x in list(globals().values()) if type(x).__name__ == "Sliders"]:
    _before = bytes(_sliders.picture.value)
    _control = next(iter(_sliders.controls.values()))
    _control.value = 10**_control.max if hasattr(_control, "base") else (_control.value + _control.max) / 2
    print("redrawn" if bytes(_sliders.picture.value) != _before else _sliders.message.value or "unchanged")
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


def has_tag(cell, tag):
    return tag in cell.metadata.get("tags", ())


def solutions(document):
    """The code of each worked solution, followed by the checks that its exercise's own cell makes."""
    found, checks = [], []
    for cell in document.cells:
        if has_tag(cell, "answer"):
            checks = re.findall(r"^report\.check\(.*", cell.source, re.MULTILINE)
        elif has_tag(cell, "solution") or has_tag(cell, "exercise") and "<summary>Solution" in cell.source:
            fences = re.findall(r"```python\n(.*?)```", cell.source.partition("<details>")[2], re.DOTALL)
            assert fences, f"This solution has no folded code to run:\n{cell.source}"
            found.append("\n".join([*map(textwrap.dedent, fences), *checks]))
    return found


def run_twice(path, root):
    """The files that a notebook writes with each cell run twice; the pairs of cells; and what ran after."""
    notebook = Notebook.read(path)
    document = parse(notebook.content)
    after = [SET_ASIDE, MOVE_A_SLIDER, *solutions(document)]
    # The copy goes first, so that papermill's own cell follows both runs of the parameters.
    document.cells = [
        each
        for cell in document.cells
        if cell.cell_type == "code"
        for each in (new_code_cell(cell.source), cell)
    ]
    document.cells += [new_code_cell(code, metadata={"tags": ["raises-exception"]}) for code in after]
    outcome = execute(replace(notebook, content=nbformat.writes(document).encode()), {}, root)
    assert not outcome.error
    cells = parse(outcome.notebook).cells
    own, (_, slider, *worked) = cells[: -len(after)], cells[-len(after) :]
    files = {name.removeprefix("kept/"): data for name, data in outcome.files.items() if name[:5] == "kept/"}
    pairs = list(zip(own[::2], own[1::2], strict=True))
    return SimpleNamespace(path=path, files=files, pairs=pairs, slider=slider, solutions=worked)


def shown(cell):
    return [output.get("data") or output.get("text") or output.get("evalue") for output in cell.outputs]


def changed_by_a_second_run(run):
    return [second.source for first, second in run.pairs if shown(first) != shown(second)]


def stale_tables(run, folder):
    tables = {name: data for name, data in run.files.items() if name.endswith(".csv")}
    changed = {name: differences((folder / name).read_bytes(), data)[:3] for name, data in tables.items()}
    return {name: lines for name, lines in changed.items() if lines}


@pytest.fixture(scope="module", params=NOTEBOOKS, ids=lambda path: path.stem)
def rerun(request, tmp_path_factory):
    root = tmp_path_factory.mktemp(request.param.stem)
    (root / "notebooks").mkdir()
    shutil.copytree(ROOT / "data", root / "data")
    return run_twice(request.param, root)


def test_a_cell_shows_the_same_when_it_is_run_again(rerun):
    assert changed_by_a_second_run(rerun) == []


def test_what_is_shown_after_cells_ran_twice_is_what_is_stored(rerun):
    # A cell that shows nothing may still change a value, as `x -= 1` does. It shows further down.
    stored = [cell for cell in nbformat.read(rerun.path, 4).cells if cell.cell_type == "code"]
    for (_, cell), kept in zip(rerun.pairs, stored, strict=True):
        assert words(cell) == words(kept), cell.source


def words(cell):
    """What a cell shows, but for the pixels, which differ between systems."""
    return [x if isinstance(x, str) else {**x, "image/png": ""} for x in shown(cell)]


def test_a_cell_that_is_unsafe_to_run_again_is_caught(tmp_path):
    run = run_twice(write_notebook(tmp_path, cells=["x = 1", "x += 1; print(x)", "print(x)"]), tmp_path)
    assert changed_by_a_second_run(run) == ["x += 1; print(x)"]


def names_given(node):
    """The names that a cell's own statements assign: not those inside a function or a comprehension."""
    if isinstance(node, ast.FunctionDef):
        return {node.name}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    inside = [] if isinstance(node, ast.comprehension) else ast.iter_child_nodes(node)
    return set().union(*map(names_given, inside))


def names_given_twice(sources):
    """The names that one cell reads from another, although more than one cell gives them a value."""
    given, borrowed = Counter(), set()
    for tree in map(ast.parse, sources):
        given.update(names_given(tree))
        names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
        own = {node.id for node in names if isinstance(node.ctx, ast.Store)}
        own |= {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
        borrowed |= {node.id for node in names} - own
    return sorted(name for name in borrowed if given[name] > 1)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_going_back_to_a_cell_finds_its_names_as_they_were(path):
    assert names_given_twice(Notebook.read(path).code) == []


def test_a_name_that_a_later_cell_takes_over_is_caught():
    assert names_given_twice(["x = y = 1", "print(x, [y for y in 'a'])", "x = y = 2"]) == ["x"]


def test_the_tables_and_plotted_numbers_are_current(rerun):
    folder, advice = ROOT / "figures" / rerun.path.stem, f"Run: python run.py {rerun.path.stem}"
    assert sorted(stored.name for stored in folder.glob("[!.]*")) == sorted(rerun.files), advice
    assert files_written(rerun.path) == sorted(rerun.files), advice
    assert "headline.csv" in rerun.files
    assert not stale_tables(rerun, folder), advice


def test_every_picture_has_alt_text(rerun):
    for _, cell in rerun.pairs:
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                assert len(output.metadata["image/png"]["alt"].split()) > 5, cell.source


def test_a_slider_redraws_its_picture(rerun):
    count = sum("report.sliders(" in cell.source for _, cell in rerun.pairs)
    assert "".join(shown(rerun.slider)) == "redrawn\n" * count
    assert count or rerun.path.stem not in PAPERS


def test_every_worked_solution_runs_and_passes_its_check(rerun):
    assert len(rerun.solutions) >= (3 if rerun.path.stem in ("primer", *PAPERS) else 0)
    for cell in rerun.solutions:
        for output in cell.outputs:
            assert output.output_type != "error", f"{output.ename}: {output.evalue}\n{cell.source}"
            assert output.get("name") != "stderr", f"{output.text}\n{cell.source}"
        checks = cell.source.count("report.check(")
        assert checks or "assert " in cell.source, f"Nothing checks this answer:\n{cell.source}"
        for verdict in shown(cell)[len(cell.outputs) - checks :]:
            assert verdict["text/markdown"].startswith("Right"), cell.source
