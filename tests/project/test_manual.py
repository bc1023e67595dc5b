"""The manual's examples run, and print what their comments say."""

import re
from pathlib import Path

import pandas as pd
import pytest

from reliability.commands import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples(page, tmp_path, monkeypatch, capsys):
    for text in blocks(page, "yaml"):
        if named := re.match(r"# (data/\S+)", text):
            (tmp_path / "data").mkdir(exist_ok=True)
            (tmp_path / named[1]).write_text(text, "utf-8")
    source = "\n".join(blocks(page, "python"))
    monkeypatch.chdir(tmp_path)
    exec(compile(source, page.name, "exec"), {"__name__": "__main__"})
    printed = capsys.readouterr().out
    assert printed
    for promised in re.findall(r"^print\(.*\)  # (.*?)…?$", source, re.MULTILINE):
        assert f"\n{promised}" in f"\n{printed}"


def test_the_assignment_for_each_student(tmp_path, monkeypatch):
    page = ROOT / "docs" / "teaching.md"
    (tmp_path / "class.csv").write_text(blocks(page, "csv")[0])
    monkeypatch.chdir(tmp_path)
    for command in "".join(blocks(page, "sh")).splitlines():
        name, *arguments = command.split()
        assert name == "reliability" and main(arguments) == 0
    key = pd.read_csv(tmp_path / "answers" / "summary.csv")
    load = key.failure_rate * key.repair_time
    assert list(key.availability) == pytest.approx(list(1 / (load + 2.718281828459045**-load)))
    for student, rate in [("s00", 0.02), ("s01", 0.012), ("s02", 0.008)]:
        assert f"failure_rate = {rate} " in (tmp_path / f"handouts/primer-{student}.ipynb").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
