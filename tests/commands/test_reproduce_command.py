"""`reliability reproduce` on tiny notebooks, with real kernels."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner
from papermill import cli
from toy_compendium import CHECK, IMPORTS, WORK, rows_of, snapshot, write_notebook

import reliability
from reliability.commands import main
from reliability.compendium import layout
from reliability.tables.saving import write_all


@pytest.fixture
def root(tmp_path, monkeypatch):
    folder = tmp_path / "usine à {lait}"
    write_notebook(folder)
    monkeypatch.chdir(folder)
    return folder


def availability(folder):
    return float(rows_of(folder / "figures/toy/headline.csv")[0]["value"])


def test_a_second_run_changes_no_byte(root):
    unsteady = (
        "import time, ipywidgets\nprint('a', flush=True); time.sleep(0.3); print('b')\nipywidgets.IntSlider()"
    )
    path = write_notebook(root, cells=[IMPORTS, WORK, unsteady])
    assert main(["reproduce"]) == 0
    first = snapshot(root)
    assert availability(root) == 0.9
    cells = nbformat.read(path, 4).cells
    assert [cell.execution_count for cell in cells] == [1, 2, 3, 4]
    assert cells[3].outputs[0].text == "a\nb\n"
    for trace in ("papermill", "injected", "vnd.jupyter.widget", "iopub", '"version"', "tmp"):
        assert trace not in path.read_text(encoding="utf-8")
    assert main(["reproduce", "notebooks/toy.ipynb"]) == 0
    assert snapshot(root) == first


def test_parameters_write_elsewhere_and_go_to_the_notebooks_that_have_them(root):
    page = "open(output_dir + '/page.html', 'w').close() if html else None"
    write_notebook(root, "other", ["print(size)", page], "size = 1\nhtml = False\noutput_dir = ''")
    (root / "p.yaml").write_text("failure_rate: 1e-3\nrepair_rate: 5\n")
    before = snapshot(root)
    given = ["-f", "p.yaml", "-p", "repair_rate", "3e-3", "-p", "size", "-1e-3", "--html"]
    assert main(["reproduce", *given]) == 0
    assert {name: data for name, data in snapshot(root).items() if not name.startswith("results/")} == before
    assert availability(root / "results") == 0.75
    cells = nbformat.read(root / "results/notebooks/other.ipynb", 4).cells
    assert cells[1].source == "# Parameters\nsize = -0.001\nhtml = True\n"
    assert (root / "results/figures/other/page.html").exists()
    assert cells[2].outputs[0].text == "-0.001\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-p failure_rat 1", "'failure_rat'. Did you mean 'failure_rate'?"),
        ("-p failure_rate -1e-3", "'failure_rate' must be a number, 0 or more, not '-1e-3'"),
        ("-p law weibul", "Did you mean 'weibull'?"),
        ("-p log absent.csv", "absent.csv"),
        ("-p output_dir x", "--out"),
        ("-f absent.yaml", "absent.yaml: No such file"),
        ("toi", "Did you mean 'toy'?"),
        ("-p law weibull --out .", "would replace"),
        ("--out data/toy.yaml", "is a file, not a folder"),
        ("--jobs 0", "1 or more"),
    ],
)
def test_a_mistake_stops_it_before_any_work(root, capsys, arguments, message):
    before = snapshot(root)
    assert main(["reproduce", *arguments.split()]) == 1
    assert message in capsys.readouterr().err
    assert snapshot(root) == before


@pytest.mark.parametrize("content", ["<<<<<<< HEAD", "[]", "{}", ""])
def test_a_damaged_notebook_is_named(root, capsys, content):
    (root / "notebooks/toy.ipynb").write_text(content)
    assert main(["reproduce"]) == 1
    assert "toy.ipynb cannot be read as a notebook" in capsys.readouterr().err


def test_another_compendium_is_not_written_over(root, capsys):
    write_notebook(root / "copy")
    assert main(["reproduce", "--out", "copy"]) == 1
    assert "would replace" in capsys.readouterr().err


def test_a_failure_is_named_with_its_cell_and_loses_nothing(root, capsys):
    write_notebook(root, cells=[IMPORTS, WORK, "1 / 0"])
    write_notebook(root, "killed", ["import os\nos._exit(1)"])
    write_notebook(root, "leaves", ["raise SystemExit", "print(1)"])
    write_notebook(root, "sound", ["print('fine')"])
    write_all({root / "figures/toy/headline.csv": b"earlier"})
    before = snapshot(root)
    assert main(["reproduce"]) == 1
    errors = capsys.readouterr().err
    assert "toy failed in cell [4] (1 / 0): ZeroDivisionError" in errors
    assert "killed failed in cell [2] (import os)" in errors
    assert "leaves failed in cell [2]" in errors
    assert "Traceback" not in errors
    assert [name for name, data in snapshot(root).items() if before.get(name) != data] == [
        "notebooks/sound.ipynb"
    ]


def test_outdated_outputs_go_and_the_users_files_stay(root):
    path = write_notebook(root, cells=["open(output_dir + '/table-1-old.csv', 'w').close()"])
    assert main(["reproduce"]) == 0
    (root / "figures/toy/table-1-my-notes.csv").write_text("mine")
    path.write_bytes(path.read_bytes().replace(b"'/table-1-old", b"'/table-1-new"))
    assert main(["reproduce"]) == 0
    assert set(snapshot(root / "figures/toy")) == {"table-1-my-notes.csv", "table-1-new.csv"}


def test_a_notebook_saved_during_the_run_keeps_the_edit(root, capsys):
    path = write_notebook(root, cells=["with open('toy.ipynb', 'w') as file: file.write('edited')"])
    assert main(["reproduce"]) == 1
    assert path.read_text() == "edited"
    assert "edited while it ran" in capsys.readouterr().err


def test_no_file_is_replaced_unless_all_can_be_written(tmp_path):
    write_all({tmp_path / "a": b"old", tmp_path / "b": b"a file, not a folder"})
    before = snapshot(tmp_path)
    with pytest.raises(OSError):
        write_all({tmp_path / "a": b"new", tmp_path / "b" / "c": b"new"})
    assert snapshot(tmp_path) == before


def test_the_kernel_is_this_interpreter_and_package_whatever_is_registered(root, monkeypatch):
    spec = {"argv": ["no-such-python", "{connection_file}"], "display_name": "other", "language": "python"}
    startup = root / "ipython/profile_default/startup/greet.py"
    write_all({root / "jupyter/kernels/python3/kernel.json": json.dumps(spec).encode(), startup: b"mine = 1"})
    monkeypatch.setenv("JUPYTER_PATH", str(root / "jupyter"))
    monkeypatch.setenv("IPYTHONDIR", str(root / "ipython"))
    monkeypatch.setenv("OMP_NUM_THREADS", "8")
    write_all({root / "other/reliability/__init__.py": b""})
    monkeypatch.setenv("PYTHONPATH", str(root / "other"))
    cell = "import os, sys\nprint(sys.prefix, os.environ['OMP_NUM_THREADS'], 'mine' in globals())"
    package = "import importlib.util\nprint(importlib.util.find_spec('reliability').origin)"
    path = write_notebook(root, cells=[cell, package])
    assert main(["reproduce"]) == 0
    assert nbformat.read(path, 4).cells[1].outputs[0].text == f"{sys.prefix} 1 False\n"
    assert nbformat.read(path, 4).cells[2].outputs[0].text == f"{reliability.__file__}\n"


def test_plain_papermill_writes_no_figures_and_refuses_a_misspelling(root):
    write_notebook(root, cells=[IMPORTS, CHECK, WORK])

    def papermill(*parameter):
        return CliRunner().invoke(cli.papermill, ["notebooks/toy.ipynb", "out.ipynb", "-p", *parameter])

    assert papermill("failure_rate", "1e-3").exit_code == 0
    assert nbformat.read(root / "out.ipynb", 4).cells[-1].outputs[0].text == "0.9890\n"
    assert not (root / "figures").exists()
    misspelt = papermill("failure_rat", "1e-3")
    assert misspelt.exit_code != 0
    assert "Did you mean 'failure_rate'?" in str(misspelt.exception)


def test_laying_out_adds_what_is_missing_and_overwrites_nothing(root, tmp_path, monkeypatch):
    write_notebook(root, "second")
    monkeypatch.setattr(layout, "shipped", lambda: root)
    new = tmp_path / "new"
    write_all({new / "data/toy.yaml": b"mine"})
    layout.lay_out(new, layout.select_notebooks(new, ["toy"]))
    assert snapshot(new) == snapshot(root) | {"data/toy.yaml": b"mine"}
    (new / "notebooks/toy.ipynb").write_text("edited")
    (new / "notebooks/second.ipynb").unlink()
    assert layout.lay_out(new, layout.select_notebooks(new, [])) == []
    added = layout.lay_out(new, layout.select_notebooks(new, ["toy", "second"]))
    assert added == [Path(new, "notebooks/second.ipynb")]
    assert (new / "notebooks/toy.ipynb").read_text() == "edited"


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupt_ends_the_kernel_and_changes_nothing(root, tmp_path):
    mark = tmp_path / "kernel.pid"
    waits = f"import os, time\nPath({str(mark)!r}).write_text(str(os.getpid()))\ntime.sleep(90)"
    write_notebook(root, cells=[IMPORTS, WORK, waits])
    before = snapshot(root)
    with subprocess.Popen([sys.executable, "-m", "reliability", "reproduce"], stderr=subprocess.PIPE) as run:
        while run.poll() is None and not (mark.exists() and mark.read_text()):
            time.sleep(0.1)
        run.send_signal(signal.SIGTERM)
        assert run.communicate(timeout=60)[1].strip() == b"Interrupted."
    assert run.returncode == 130 and snapshot(root) == before
    with pytest.raises(ProcessLookupError):
        os.kill(int(mark.read_text()), 0)


@pytest.mark.skipif(os.name != "posix", reason="Windows has another error for a closed pipe")
def test_a_reader_that_has_left_ends_the_command_quietly(root):
    command = [sys.executable, "-m", "reliability", "reproduce"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.close()
        assert run.stderr.read() == b""
    assert run.returncode == 141


def test_a_notebook_that_lost_its_tag_does_not_lose_its_figures(root, capsys):
    path = root / "notebooks/toy.ipynb"
    path.write_text(path.read_text("utf-8").replace('"parameters"', '"parameter"'), "utf-8")
    before = snapshot(root)
    assert main(["reproduce"]) == 1
    assert "Tag its first code cell" in capsys.readouterr().err and snapshot(root) == before
