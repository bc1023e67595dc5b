"""The package as a wheel, installed away from the checkout."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from toy_compendium import NOTEBOOKS, ROOT, WORK, rows_of, snapshot, write_notebook


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("dist"))
    return next(WheelBuilder(str(ROOT)).build(directory=folder, versions=["standard"]))


class Installation:
    """A new environment with the wheel in it. It borrows the dependencies, so nothing is downloaded."""

    def __init__(self, folder, wheel):
        prefix = folder / "environment"
        venv.create(prefix, symlinks=os.name != "nt")
        paths = sysconfig.get_paths("venv", vars={"base": prefix, "platbase": prefix})
        self.packages, self.scripts = Path(paths["purelib"]), Path(paths["scripts"])
        install = ["pip", "install", "--offline", "--no-deps", "--no-cache", "--python", prefix, wheel]
        subprocess.run([sys.executable, "-m", "uv", *install], check=True)
        (self.packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        self.work = folder / "mes études"
        self.work.mkdir()

    def run(self, *arguments):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        command = [self.scripts / "reliability", *arguments]
        return subprocess.run(command, cwd=self.work, env=environment, capture_output=True, text=True)


@pytest.fixture
def installed(tmp_path, wheel):
    return Installation(tmp_path, wheel)


def test_an_empty_folder_gets_the_compendium_and_edits_are_kept(installed):
    # A tiny notebook joins the shipped ones, since the real ones are run by other tests.
    where = "import reliability\nprint(reliability.__file__)\nfrom pathlib import Path"
    write_notebook(installed.packages / "plant_reliability", cells=[where, WORK])
    result = installed.run("reproduce", "toy")
    assert result.returncode == 0, result.stderr
    for path in [*NOTEBOOKS, *(ROOT / "data").glob("[!.]*.*")]:
        assert (installed.work / path.relative_to(ROOT)).read_bytes() == path.read_bytes()
    notebook, headline = installed.work / "notebooks/toy.ipynb", installed.work / "figures/toy/headline.csv"
    assert b"site-packages" in notebook.read_bytes()
    assert rows_of(headline)[0]["value"] == "0.9"

    notebook.write_bytes(notebook.read_bytes().replace(b"repair_rate = 0.09", b"repair_rate = 0.03"))
    assert installed.run("reproduce", "toy").returncode == 0
    assert rows_of(headline)[0]["value"] == "0.75"


def test_the_other_package_of_this_name_is_reported_even_when_it_overwrote_ours(installed):
    (installed.packages / "reliability/__init__.py").write_text("from reliability import Distributions")
    record = installed.packages / "reliability-0.9.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: reliability\nVersion: 0.9.0\n")
    result = installed.run("reproduce")
    assert result.returncode == 1
    assert "reliability 0.9.0" in result.stderr and "separate environment" in result.stderr
    assert "Traceback" not in result.stderr
    assert snapshot(installed.work) == {}


@pytest.mark.parametrize("remains", [None, "from reliability import Distributions"], ids=["gone", "theirs"])
def test_what_is_left_after_removing_the_other_package_is_reported(installed, remains):
    first = installed.packages / "reliability/__init__.py"
    first.write_text(remains) if remains else first.unlink()
    result = installed.run("plant", "sheet.csv")
    assert result.returncode == 1
    assert "separate environment" in result.stderr and "Traceback" not in result.stderr
