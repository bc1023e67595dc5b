"""Each notebook in a real JupyterLab, as a reader sees it."""

import shutil

import jupyter_lab as lab
import nbformat
import pytest
from nbformat.v4 import new_markdown_cell
from toy_compendium import NOTEBOOKS, PAPERS, ROOT, write_notebook


@pytest.fixture(scope="module")
def browser(request):
    if not lab.find_browser():
        stop = pytest.fail if request.config.getoption("--require-browser") else pytest.skip
        stop("There is no Chromium or Chrome on PATH. Install one to try the notebooks in JupyterLab.")
    with lab.browse() as running:
        yield running


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    for name in ("notebooks", "data"):
        shutil.copytree(ROOT / name, folder / name)
    return folder


@pytest.fixture(scope="module")
def page(browser, root):
    with lab.serve(root) as server:
        yield lab.window(browser, server)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_reads_well_as_it_is_stored(page, path):
    with lab.opened(page, f"notebooks/{path.name}", kernel=False):
        page.evaluate("document.querySelectorAll('.jp-Notebook details').forEach(node => node.open = true)")
        lab.settle(page)
        assert lab.faults(page) == []
        assert page.locator(".jp-Cell").count() == len(nbformat.read(path, 4).cells)
        assert page.locator(".jp-OutputArea-output").count()
        if path.stem in PAPERS:
            assert page.locator("mjx-container").count() > 10


def test_a_chapter_runs_and_answers_its_slider(page):
    # One will do: all make their sliders in one way, and test_figures_and_solutions.py moves each.
    with lab.opened(page, "notebooks/footwear.ipynb"):
        lab.run_all(page)
        lab.move_slider(page)
        assert lab.faults(page) == []


def test_each_kind_of_fault_is_seen(page, root):
    cells = [
        "from IPython.display import Math\nMath('+'.join(['x'] * 200).join([r'\\frac{', '}{2}']))",
        "import warnings\nwarnings.warn('careful')",
        "print(r'\\frac{1}{2}')",
    ]
    path = write_notebook(root, "faulty", cells)
    document = nbformat.read(path, 4)
    document.cells += map(new_markdown_cell, [r"$\lamda$", "$x^1^2$", r"$\lambda$ is sound"])
    nbformat.write(document, path)
    with lab.opened(page, "notebooks/faulty.ipynb"):
        lab.run_all(page)
        assert [fault.split(": ")[:2] for fault in lab.faults(page)] == [
            ["cell 2", "formula too wide"],
            ["cell 3", "warning or error"],
            ["cell 4", "raw TeX"],
            ["cell 5", "unknown TeX command"],
            ["cell 6", "MathJax error"],
        ]
