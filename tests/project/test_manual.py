"""The manual's examples run, and print what their comments say."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples(page, tmp_path):
    for text in blocks(page, "yaml"):
        if named := re.match(r"# (data/\S+)", text):
            (tmp_path / "data").mkdir(exist_ok=True)
            (tmp_path / named[1]).write_text(text, "utf-8")
    source = "\n".join(blocks(page, "python"))
    environment = os.environ | {"PYTHONUTF8": "1"}
    run = subprocess.run(
        [sys.executable, "-c", source], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
    )
    assert run.returncode == 0, run.stderr
    assert run.stdout
    for promised in re.findall(r"^print\(.*\)  # (.*?)…?$", source, re.MULTILINE):
        assert f"\n{promised}" in f"\n{run.stdout}"


def test_the_assignment_for_each_student(tmp_path):
    page = ROOT / "docs" / "teaching.md"
    (tmp_path / "class.csv").write_text(blocks(page, "csv")[0])
    for command in blocks(page, "sh"):
        name, *arguments = command.split()
        subprocess.run(
            [shutil.which(name, path=Path(sys.executable).parent), *arguments], cwd=tmp_path, check=True
        )
    key = pd.read_csv(tmp_path / "answers" / "summary.csv")
    load = key.failure_rate * key.repair_time
    assert list(key.availability) == pytest.approx(list(1 / (load + 2.718281828459045**-load)))
    assert "failure_rate = 0.012" in (tmp_path / "s01.ipynb").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
