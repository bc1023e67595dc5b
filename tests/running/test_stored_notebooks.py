"""What nbval needs in order to catch every wrong digit, and proof that it does."""

import re
import subprocess
import sys

import nbformat
import pytest
from toy_compendium import NOTEBOOKS, ROOT, write_notebook

from reliability.commands import main
from reliability.running.notebook import Notebook

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


@each_notebook
def test_every_cell_is_stored_executed_and_in_order(path):
    # nbval compares nothing in a cell that was saved unexecuted.
    cells = code_cells(path)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))


@each_notebook
def test_no_cell_is_excused_from_nbval(path):
    for cell in code_cells(path):
        assert "NBVAL_" not in cell.source
        assert not [tag for tag in cell.metadata.get("tags", ()) if re.match("nbval|raises", tag)]


@each_notebook
def test_nothing_of_one_run_or_one_machine_is_stored(path):
    document = nbformat.read(path, 4)
    assert not {"papermill", "widgets", "jupytext"} & set(document.metadata)
    assert document.metadata.kernelspec.name == "python3"
    for cell in code_cells(path):
        assert "injected-parameters" not in cell.metadata.get("tags", ())
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr"
            shown = {kind: data for kind, data in output.get("data", {}).items() if kind != "image/png"}
            assert not re.search(r"vnd\.jupyter| at 0x|/tmp/|/home/|/Users/", f"{shown}{output.get('text')}")
            assert f"{ROOT}/notebooks" not in str(output) and f"{ROOT}/data" not in str(output)


@each_notebook
def test_the_defaults_are_valid_and_write_nothing(path):
    parameters = Notebook.read(path).parameters
    assert (parameters["output_dir"].default, parameters["pdf_and_latex"].default) == ("", False)
    for parameter in parameters.values():
        parameter.convert(parameter.default)


def test_nbval_as_configured_fails_on_one_changed_digit(tmp_path, monkeypatch):
    shown = [
        "Markdown(f'It is {n}.')",
        "Math(f'x = {n}')",
        "HTML(f'<table><td>{n}</td></table>')",
        "print(n)",
    ]
    path = write_notebook(tmp_path, cells=["from IPython.display import *\nn = 30 * 3001 + 1", *shown])
    monkeypatch.chdir(tmp_path)
    assert main(["reproduce"]) == 0
    path.with_name("wrong.ipynb").write_bytes(path.read_bytes().replace(b"90031", b"90032"))
    settings = ["-c", str(ROOT / "pyproject.toml"), "--rootdir", ".", "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", *settings, "notebooks"]
    report = subprocess.run(command, capture_output=True, text=True).stdout
    assert re.findall(r"FAILED \S*?(\w+)\.ipynb", report) == ["wrong"] * len(shown)
    assert "4 failed, 8 passed" in report
