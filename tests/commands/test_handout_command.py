"""`reliability handout`: a student's own numbers, and nothing that gives an answer away."""

import re

import nbformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from toy_compendium import NOTEBOOKS, ROOT, snapshot, write_notebook

from reliability.commands import main
from reliability.compendium.parameters import assignments
from reliability.running.handout import _with_values

TEXT = st.lists(st.sampled_from("'\"\\\n\r#;é=\x00\u2028")).map("".join)
HINT = "<details><summary>Hint</summary>\n\nThink.\n\n</details>"
SOLVED = "<details open><summary><b>Solution</b></summary>SECRET<details>SECRET</details>SECRET</details>"


@pytest.fixture
def root(tmp_path, monkeypatch):
    path = write_notebook(tmp_path)
    document = nbformat.read(path, 4)
    document.cells[-1].outputs, document.cells[-1].execution_count = [new_output("stream", text="SECRET")], 3
    document.cells += [
        new_markdown_cell(f"One.\n\n{HINT}", metadata={"tags": ["exercise"]}),
        new_code_cell("answer = ...", metadata={"tags": ["answer"]}),
        new_markdown_cell("SECRET", metadata={"tags": ["solution"]}),
        new_markdown_cell(f"Two.\n\n{SOLVED}{HINT}<details>SECRET", metadata={"tags": ["exercise"]}),
        new_markdown_cell(f"<details><summary>Working</summary>Steps.{SOLVED}</details>"),
        new_code_cell("failure_rate = 'SECRET'", metadata={"tags": ["injected-parameters"]}),
    ]
    nbformat.write(document, path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def cells(path):
    return nbformat.read(path, 4).cells


def test_one_student_gets_their_numbers_the_questions_and_the_hints(root):
    before = snapshot(root)
    assert main(["handout", "toy", "-p", "failure_rate", "1/50", "--student", "../Zoë B"]) == 0
    after = snapshot(root)
    assert b"SECRET" not in after.pop("handouts/toy-Zoë-B.ipynb") and after == before
    first, *rest = cells(root / "handouts/toy-Zoë-B.ipynb")
    assert "\nfailure_rate = 0.02  # per hour, so MTBF = 100\nrepair_rate = 0.09\n" in first.source
    assert [cell.source for cell in rest[2:]] == [
        f"One.\n\n{HINT}",
        "answer = ...",
        f"Two.\n\n{HINT}",
        "<details><summary>Working</summary>Steps.</details>",
    ]
    assert {cell.get("execution_count") for cell in rest} == {None}


def test_a_class_gets_one_each_with_its_files_and_a_bad_row_is_named(root, capsys):
    (root / "stops.txt").write_text("42")
    (root / "class.csv").write_text("student;failure_rate;log\nann;0,5;stops.txt\nbob;quick;\ncy;;\n")
    assert main(["handout", "toy", "--scenarios", "class.csv", "-p", "failure_rate", "3", "--out", "o"]) == 1
    assert "Row 3 (bob): Parameter 'failure_rate'" in capsys.readouterr().err
    assert set(snapshot(root / "o")) == {"toy-ann.ipynb", "toy-ann-log.txt", "toy-cy.ipynb"}
    ann, cy = (assignments(cells(root / f"o/toy-{name}.ipynb")[0].source) for name in ("ann", "cy"))
    assert (ann["failure_rate"], (root / "o" / ann["log"]).read_text(), cy["failure_rate"]) == (0.5, "42", 3)


def test_a_hand_out_is_replaced_only_until_someone_works_in_it(root, capsys):
    assert main(["handout", "toy"]) == main(["handout", "toy", "-p", "law", "weibull"]) == 0
    path = root / "handouts/toy-handout.ipynb"
    assert "law = 'weibull'" in cells(path)[0].source
    for work in (path.read_bytes().replace(b"answer = ...", b"answer = 4"), b"not a notebook"):
        path.write_bytes(work)
        assert main(["handout", "toy"]) == 1
        assert "so it stays" in capsys.readouterr().err and path.read_bytes() == work


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.dictionaries(st.sampled_from("λbc"), TEXT | st.lists(st.floats(0, 1)), min_size=1))
def test_any_value_stays_a_value(values):
    source = "λ = 'é'; b: list = [\n    1,\n]  # µ\nc = 3\nd = 4"
    assert assignments(_with_values(source, values)) == {"λ": "é", "b": [1], "c": 3, "d": 4} | values


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_chapter_gives_its_solutions_away(path, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(["handout", path.stem, "--out", str(tmp_path)]) == 0
    made = cells(tmp_path / f"{path.stem}-handout.ipynb")
    assert not any(cell.get("outputs") or re.search("<summary>Solution", cell.source) for cell in made)
    code = [[cell.source for cell in part if cell.cell_type == "code"] for part in (made, cells(path))]
    assert code[0] == code[1]
