"""The lengths that the README and the manual give for the code are true to a tenth."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "reliability"
PAGE = (ROOT / "docs" / "code.md").read_text("utf-8")


def rows(heading):
    """The files that each row of the table under this heading names, with the length that it states."""
    section = PAGE.split(f"# {heading}\n")[1].split("\n#")[0]
    for names, stated in re.findall(r"^\| (`.*?) \| ([\d,]+) \|", section, re.MULTILINE):
        paths = [PACKAGE / name for name in re.findall("`(.*?)`", names)]
        yield [file for path in paths for file in (path.rglob("*.py") if path.is_dir() else [path])], stated


METHOD, HELPER, TOOLING = (
    list(rows(heading)) for heading in ("The method, in reading order", "All its parts", "The tooling")
)


def files_of(table):
    return [file for files, _ in table for file in files]


def assert_length(files, stated):
    length = sum(len(file.read_text("utf-8").splitlines()) for file in files)
    assert int(stated.replace(",", "")) == pytest.approx(length, rel=0.1), files[0]


def test_the_tables_cover_the_package():
    listed = [*files_of(HELPER + TOOLING), PACKAGE / "__init__.py", PACKAGE / "__main__.py"]
    assert sorted(listed) == sorted(PACKAGE.rglob("*.py"))


def test_each_part():
    for files, stated in METHOD + HELPER + TOOLING:
        assert_length(files, stated)


def test_the_totals():
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    for table, text, words in [
        (HELPER, PAGE, "It has about"),
        (TOOLING, PAGE, "The tooling has about"),
        (HELPER, readme, "`model.py`: about"),
        (METHOD, readme, "the method itself takes"),
    ]:
        assert_length(files_of(table), re.search(rf"{words} (\d+,\d+)", text)[1])
