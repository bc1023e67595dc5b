"""The chapters make one book: each has its parts and its exercises, and leads to the next."""

import re
from itertools import pairwise

import pytest
from stored_chapters import cells, prose
from toy_compendium import NOTEBOOKS, PAPERS, ROOT

ORDER = ["contents", "primer", "cable", "footwear", "dairy", "sole_lasting", "wear_out", "your_plant"]
NAMES = [path.stem for path in NOTEBOOKS]


def headings(name):
    text = "\n".join(cell.source for cell in cells(name) if cell.cell_type == "markdown")
    return re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", text, flags=re.DOTALL), re.MULTILINE)


def test_the_contents_list_the_chapters_in_order():
    assert list(dict.fromkeys(re.findall(r"\((\w+)\.ipynb\)", prose("contents")))) == ORDER[1:]


@pytest.mark.parametrize(("name", "following"), list(pairwise(ORDER)))
def test_a_chapter_ends_with_a_link_to_the_next(name, following):
    assert f"({following}.ipynb)" in cells(name)[-1].source


@pytest.mark.parametrize("name", NAMES)
def test_every_link_leads_somewhere(name):
    for file, place in re.findall(r"\]\((?!https?:)([^)# ]*)#?([^) ]*)\)", prose(name)):
        target = ROOT / "notebooks" / (file or f"{name}.ipynb")
        assert target.exists(), file
        if place and target.suffix == ".ipynb":
            assert place in [heading.replace(" ", "-") for heading in headings(target.stem)]


@pytest.mark.parametrize("name", PAPERS)
def test_a_paper_has_its_eight_parts(name):
    numbered = [heading for heading in headings(name) if re.match(r"\d\. ", heading)]
    assert [heading[0] for heading in numbered] == list("12345678")
    assert numbered[-1] == "8. The print, checked"


@pytest.mark.parametrize("name", ["primer", *PAPERS])
def test_an_exercise_has_a_hint_a_cell_to_work_in_and_a_folded_solution(name):
    page = cells(name)
    starts = [k for k, cell in enumerate(page) if "exercise" in cell.metadata.get("tags", ())]
    assert len(starts) >= 3
    for k in starts:
        question, work, solution = page[k : k + 3]
        assert "<summary>Hint</summary>" in question.source and "Solution" not in question.source
        assert work.metadata.tags == ["answer"] and "report.check(" in work.source
        assert solution.metadata.tags == ["solution"] and solution.source.startswith("<details>")
