"""`run.py`, the pins that it installs, and the conda file that shares them."""

import ast
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
import venv
from importlib.util import module_from_spec, spec_from_file_location

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name
from toy_compendium import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PINS = [Requirement(line) for line in (ROOT / "requirements.txt").read_text().splitlines() if line[0] != "#"]


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
@pytest.mark.parametrize("system", ["linux x86_64", "darwin x86_64", "darwin arm64", "win32 AMD64"])
def test_every_dependency_has_one_pin_that_satisfies_it(python, system):
    machine = dict(zip(["sys_platform", "platform_machine"], system.split(), strict=True))
    machine |= {"python_full_version": f"{python}.5", "python_version": python}
    pins = [pin for pin in PINS if not pin.marker or pin.marker.evaluate(machine)]
    extras = [lines for name, lines in PROJECT["optional-dependencies"].items() if name != "benchmark"]
    for wanted in map(Requirement, sum(extras, PROJECT["dependencies"])):
        ((pinned,),) = [pin.specifier for pin in pins if pin.name == canonicalize_name(wanted.name)]
        assert pinned.operator == "==" and pinned.version in wanted.specifier


def test_the_pins_leave_out_storm_and_name_no_index():
    text = (ROOT / "requirements.txt").read_text()
    assert "storm" not in text and "://" not in text


def test_conda_installs_the_same_pins():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert pip == {"pip": ["-r requirements.txt", "-e ."]}
    assert conda[1:] == ["pip"]
    version = re.fullmatch(r"python=([\d.]+)", conda[0])[1]  # the one form that Binder reads
    assert version in SpecifierSet(PROJECT["requires-python"])


def test_it_needs_only_the_standard_library():
    nodes = list(ast.walk(ast.parse((ROOT / "run.py").read_text(), feature_version=(3, 7))))
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    modules |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert modules <= sys.stdlib_module_names


@pytest.mark.parametrize(
    ("typed", "begins", "ends"),
    [
        ("", "reliability reproduce", "reproduce"),
        ("dairy -p a 1", "reliability reproduce dairy", "-p a 1"),
        ("reproduce dairy", "reliability reproduce dairy", "dairy"),
        ("test -k cable", "pytest", "-k cable"),
        ("lab --no-browser", "jupyter-lab", "/lab/tree/notebooks/contents.ipynb --no-browser"),
        ("book --out x", "python", "book/build.py --out x"),
        ("handout primer", "reliability handout", "primer"),
        ("plant line.csv", "reliability plant", "line.csv"),
    ],
)
def test_arguments_are_passed_on(typed, begins, ends):
    words, _ = runpy.run_path(str(ROOT / "run.py"))["command"](typed.split())
    assert " ".join(words).startswith(begins) and " ".join(words).endswith(ends)


@pytest.fixture
def script(tmp_path, monkeypatch):
    """A copy of run.py whose installs are noted in `installs`, and work unless the installer is `broken`."""
    for name in ("run.py", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    spec = spec_from_file_location("run", tmp_path / "run.py")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    module.installs, module.broken = [], ()

    def call(command, **_):
        if command[2] == "venv":
            venv.create(command[-1], clear=True, symlinks=sys.platform != "win32")
        if "-r" in command:
            module.installs.append(command[2])
        return int(command[2] in module.broken or (command[1] == "-c" and not module.PYTHON.exists()))

    monkeypatch.setattr(subprocess, "call", call)
    return module


def test_it_installs_only_when_the_environment_is_missing_or_stale(script):
    script.set_up()
    script.set_up()
    assert len(script.installs) == 1
    script.PINS.write_text(script.PINS.read_text() + "six==1.0\n")
    script.set_up()
    assert len(script.installs) == 2
    (next(script.VENV.rglob("site-packages")) / "numpy-1.0.dist-info").mkdir()
    script.set_up()
    assert len(script.installs) == 3
    script.PYTHON.unlink()
    script.set_up()
    script.set_up()
    assert len(script.installs) == 4 and script.PYTHON.exists()


def test_a_failed_install_is_tried_again_and_pip_stands_in_for_uv(script):
    script.broken = ("uv", "pip")
    with pytest.raises(SystemExit, match="could not be installed"):
        script.set_up()
    script.installs, script.broken = [], ("uv",)
    script.set_up()
    assert script.installs == ["uv", "pip"]
