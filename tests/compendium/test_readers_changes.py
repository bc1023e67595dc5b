"""A value that a reader gives takes effect or draws a note, and the reader's Matplotlib is left alone."""

import pickle
import subprocess
import sys

import matplotlib as mpl
import pandas as pd
import pytest
import sympy as sp
from IPython.core.interactiveshell import InteractiveShell

from reliability import General, evaluate
from reliability.compendium import Panel, Report

λ = sp.Symbol("lambda", positive=True)
PARAMETERS = 'lam = 0.01  # it fails [per hour] (printed)\nbeta1 = 0.5\nseed = 1\noutput_dir = ""'
SET_UP = 'from reliability.compendium import Report\nreport = Report("press", globals())'


@pytest.fixture(autouse=True)
def press(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "press.yaml").write_text(
        "parameters: {lam: {value: 0.01, symbol: lambda}, beta1: {value: 0.5}}\nlaws: {G: beta1}"
    )
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))


@pytest.fixture
def run(capsys):
    """Runs a cell in a notebook that has been set up, and gives what the cell printed."""
    main = sys.modules["__main__"]
    shell = InteractiveShell.instance()

    def run_cell(source):
        shell.run_cell(source, store_history=True).raise_error()
        return capsys.readouterr()

    run_cell(PARAMETERS)
    run_cell(SET_UP)
    yield run_cell
    InteractiveShell.clear_instance()
    sys.modules["__main__"] = main


@pytest.mark.parametrize("name", ["lam", "lambda", "λ", λ])
def test_a_change_takes_effect_under_every_name(name):
    values = Report("press", {"lam": 0.01, "beta1": 0.5}).values
    assert evaluate(1 / λ, values | {"beta1": 1} | {name: 0.25}) == 4
    assert values[name] == 0.01
    values[name] = 0.5
    assert evaluate(1 / λ, pickle.loads(pickle.dumps(values))) == 2


def test_a_new_family_of_laws_takes_effect():
    values, transform = Report("press", {"lam": 0.01, "beta1": 0.5}).values, General("G").transform(1)
    assert evaluate(transform, values | {"β₁": 1}) == pytest.approx(1 / 2)
    assert evaluate(transform, values | {"repair_law": "fixed"}) == pytest.approx(float(sp.exp(-2)))
    gamma = values | {"repair_law": "gamma", "repair_cv": 1}
    assert evaluate(transform, gamma | {"repair_cv": 0.5}) == pytest.approx(1.5**-4)


@pytest.mark.parametrize(("name", "parameter"), [("lam", "lam"), ("λ", "lam"), ("β1", "beta1")])
def test_a_parameter_assigned_in_a_later_cell_draws_one_note(run, name, parameter):
    run(SET_UP)
    assert run(f"{name} = 0.002").err.count(f"set {parameter} in the parameters cell") == 1
    assert run("other = 3") == ("", "")


def test_an_edit_of_the_parameters_cell_says_what_is_left_to_do(run):
    assert run(PARAMETERS) == ("", "")
    assert "lam = 0.02 takes effect when" in run(PARAMETERS.replace("0.01", "0.02")).out
    assert run(SET_UP + "\nprint(report.values['λ'])") == ("0.02\n", "")
    assert run("import sympy\nλ = sympy.Symbol('lambda')") == ("", "")


def test_a_greek_name_in_the_parameters_cell_takes_effect(run):
    run(PARAMETERS + "\nλ = 0.04")
    assert run(SET_UP + "\nprint(report.values['lambda'])").out == "0.04\n"


def test_the_notation_follows_the_run(run):
    run("lam = 0.03")
    table = run(SET_UP + "\nreport.notation({'G': 'a repair [hours]', 'A': 'availability'})").out
    assert [" ".join(line.split()) for line in table.splitlines()[1:]] == [
        "λ lam it fails per hour 0.03 set for this run, in place of 0.01 (printed)",
        "G G a repair hours exponential, rate β₁ as its rate",
        "A availability derived",
    ]


def test_a_figure_is_drawn_in_the_readers_font_and_changes_no_setting():
    seen = []
    panel = Panel(lambda axes: seen.append(axes.set_xlabel("x").get_fontname()), pd.DataFrame())
    with mpl.rc_context({"font.family": "serif", "font.serif": ["STIXGeneral"], "axes.grid": False}):
        before = dict(mpl.rcParams.copy().find_all("^(?!backend)"))
        Report("press", {}).figure("mine", panel)
        assert dict(mpl.rcParams.find_all("^(?!backend)")) == before
    assert seen == ["STIXGeneral"]


def test_the_readers_backend_is_kept(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "svg")
    code = """
from reliability.compendium import Report, bars
Report("press", {}).figure("one", bars({"a": 1}, "x"))
import matplotlib.pyplot as plt
print(plt.get_backend())
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout[-4:] == "svg\n"
