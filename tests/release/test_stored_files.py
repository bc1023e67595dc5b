"""What users stored with format version 1 still opens whole. The files under `v1/` must never be edited.

`v1/notebooks/` holds the code cells of the six released notebooks, and the results that they gave.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from reliability.compendium.parameters import assignments
from reliability.plant import Machine, read_sheet
from reliability.running.notebook import Notebook
from reliability.running.overrides import read_overrides, share_out
from reliability.running.scenario_sheet import read_scenarios

ROOT = Path(__file__).parents[2]
V1 = Path(__file__).parent / "v1"
RELEASED = sorted(path.stem for path in (V1 / "notebooks").glob("*.txt"))
RUN_CELLS = """
import atexit, gc, re, sys
gc.set_threshold(50_000); atexit.register(gc.freeze)  # quicker, as in the kernels of `reproduce`
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
for cell in re.split("^# %%.*\\n", open(sys.argv[1], encoding="utf-8").read(), flags=re.M)[1:]:
    shell.run_cell(cell.replace('output_dir = ""', 'output_dir = "out"'), store_history=True).raise_error()
"""


@pytest.mark.parametrize("name", RELEASED)
def test_a_copy_of_a_released_notebook_runs_on_its_released_data(name, tmp_path):
    shutil.copytree(V1 / "data", tmp_path / "data")
    run = subprocess.run(
        [sys.executable, "-c", RUN_CELLS, V1 / "notebooks" / f"{name}.txt"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONUTF8": "1", "IPYTHONDIR": str(tmp_path)},
        capture_output=True,
        encoding="utf-8",
    )
    assert run.returncode == 0, run.stdout[-3000:] + run.stderr
    results = pd.read_csv(tmp_path / "out" / "headline.csv")
    if name == "your_plant":  # its MTBFs now count the running time at both ends of the log
        assert 0.93 < results.value[0] < 0.96
    else:
        released = pd.read_csv(V1 / "notebooks" / f"{name}-headline.csv")
        pd.testing.assert_frame_equal(results, released, rtol=1e-8)


@pytest.mark.parametrize("name", RELEASED)
def test_a_notebook_keeps_its_parameters(name):
    cells = (V1 / "notebooks" / f"{name}.txt").read_text("utf-8")
    released = assignments(re.search(r"# %% parameters\n(.*?)^# %%", cells, re.DOTALL | re.MULTILINE)[1])
    assert set(released) <= set(Notebook.read(ROOT / "notebooks" / f"{name}.ipynb").parameters)


def test_a_released_sheet():
    line, _ = read_sheet(V1 / "data" / "sample_sheet.csv")
    assert len(line.machines) == 5
    assert line.machines[3] == Machine("Labeller A", 70, 6, "labelling", law="weibull", cv=0.6)


def test_a_released_scenario_sheet_and_parameter_file():
    primer = Notebook.read(ROOT / "notebooks" / "primer.ipynb")
    scenarios, _ = read_scenarios(V1 / "scenarios.csv", primer, {})
    assert {row.label: row.values for row in scenarios} == {
        "s01": {"failure_rate": 0.012, "repair_time": 35},
        "s02": {"failure_rate": 0.008, "repair_time": 50},
    }
    values = share_out(read_overrides(V1 / "parameters.yaml"), [primer])
    assert values == {"primer": {"failure_rate": 0.01, "repair_time": 30}}
