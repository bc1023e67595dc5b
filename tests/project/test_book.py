"""The book, built from a copy of the compendium with a page more of each kind, and read with no network."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from base64 import b64encode
from importlib.util import find_spec
from urllib.parse import unquote, urlsplit

import jupyter_lab
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from toy_compendium import NOTEBOOKS, ROOT, snapshot

pytestmark = pytest.mark.skipif(not find_spec("myst_nb"), reason="needs the `book` extra")
build = runpy.run_path(str(ROOT / "book/build.py"))["build"]

ORDER = ["primer", "cable", "footwear", "dairy", "sole_lasting", "wear_out", "your_plant"]
ALT = 'A "rising" <curve>, from $1 to $2'
TEXT = r"""# An annex

## 2. The print, checked (twice)

[Here](#2.-The-print,-checked-(twice)), and [the manual](../docs/annex.md#whats-new). From \$5 to \$6.

<details><summary>Why $a^2$</summary>Because $b_1$.</details>
"""
FOLDED = "<details><summary>Working</summary>\n\nA zeugma: $c_1 < c_2$\n\n$$\\frac{d}{2}$$\n\n</details>"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("book") / "mon livre"
    shutil.copytree(ROOT, root, ignore=shutil.ignore_patterns(".*", "*env", "site", "results", "__pycache__"))
    picture = b64encode(next(ROOT.glob("figures/primer/*.png")).read_bytes()).decode()
    outputs = [
        new_output("display_data", {"text/markdown": FOLDED}),
        new_output("display_data", {"text/html": '<p class="mathjax_ignore">$text$</p>'}),
        new_output("display_data", {"image/png": picture}, metadata={"image/png": {"alt": ALT}}),
    ]
    folded = {"jupyter": {"source_hidden": True}}
    cells = [new_markdown_cell(TEXT), new_code_cell("1 / 0", outputs=outputs, metadata=folded)]
    nbformat.write(new_notebook(cells=cells), root / "notebooks/annex.ipynb")
    back = "[Back](../notebooks/annex.ipynb#2.-The-print,-checked-(twice))"
    (root / "docs/annex.md").write_text(f"# Annex\n\n## What's new?\n\n{back}\n")
    (root / "site").mkdir()
    for name, text in {".book": "outdated.html", "outdated.html": "", "mine.txt": ""}.items():
        (root / "site" / name).write_text(text)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, ROOT / "book/build.py"]
    run = subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")  # a link that leads nowhere draws a warning
    return (root / "site").rename(root.with_name("moved"))


@pytest.fixture(scope="module")
def pages(site):
    from bs4 import BeautifulSoup

    paths = [site / "README.html", *site.glob("docs/*.html"), *site.glob("notebooks/*.html")]
    return {path: BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in paths}


def test_every_page_is_in_the_sidebar_and_the_chapters_are_in_reading_order(site, pages):
    links = [link["href"] for link in pages[site / "notebooks/contents.html"].select(".sidebar-tree a")]
    chapters = [link.removesuffix(".html") for link in links if "/" not in link]
    assert chapters[: len(ORDER)] == ORDER
    assert {"contents", *chapters} == {"annex", *(path.stem for path in NOTEBOOKS)}
    manual = {f"../docs/{path.stem}.html" for path in ROOT.glob("docs/*.md")}
    assert {link for link in links if "/" in link} == manual | {"../README.html", "../docs/annex.html"}


def test_every_link_arrives_and_nothing_is_fetched_from_outside(pages):
    ids = {path: {node["id"] for node in page.select("[id]")} for path, page in pages.items()}
    for path, page in pages.items():
        for node in page.select("[href], [src]"):
            target = urlsplit(node.get("href") or node["src"])
            if target.scheme or target.netloc:
                assert node.name == "a" or target.scheme == "data", (path.name, node)
            elif node.name != "use" and node.get("rel") != ["index"]:
                file = (path.parent / unquote(target.path)).resolve() if target.path else path
                assert file.is_file(), (path.name, node)
                assert not target.fragment or unquote(target.fragment) in ids[file], (path.name, node)


def test_every_picture_has_its_alt_text_and_no_formula_is_left_raw(site, pages):
    assert pages[site / "notebooks/annex.html"].article.img["alt"] == ALT
    for path, page in pages.items():
        assert all(picture.get("alt") for picture in page.article.select("img")), path.name
        literal = {id(text) for node in page.select(".math, pre, code") for text in node.strings}
        prose = "".join(text for text in page.article.strings if id(text) not in literal)
        assert not re.findall(r".{0,30}(?:\\[a-zA-Z]{2,}|[_^]\{|\$\$).{0,30}", prose), path.name


def test_it_reads_in_a_browser_from_a_folder(site, request):
    if not jupyter_lab.find_browser() and not request.config.getoption("--require-browser"):
        pytest.skip("There is no Chromium or Chrome on PATH.")
    with jupyter_lab.browse() as browser:
        page, failed = browser.new_context(offline=True).new_page(), []
        page.set_default_timeout(120_000)
        page.on("requestfailed", lambda request: failed.append(request.url))
        page.on("pageerror", failed.append)
        page.goto((site / "index.html").as_uri())
        page.wait_for_url("**/notebooks/contents.html")
        page.fill(".sidebar-search", "zeugma")
        page.press(".sidebar-search", "Enter")
        page.click("#search-results a")
        page.wait_for_selector("details mjx-container")
        assert not page.is_visible(".cell_input")
        for summary in page.locator("summary").all():
            summary.click()
        assert [formula.is_visible() for formula in page.locator("mjx-container").all()] == [True] * 4
        assert "From $5 to $6." in page.inner_text("article") and "$text$" in page.inner_text("article")

        page.click(".sidebar-tree a[href='primer.html']")
        page.wait_for_url("**/primer.html")
        page.evaluate("MathJax.startup.promise.then(() => {})")
        assert page.locator("mjx-container").count() == page.locator(".math").count() > 50
        assert page.locator("mjx-merror").count() == 0
        assert failed == []


def test_only_a_book_is_replaced_and_a_failure_leaves_it_whole(site, tmp_path):
    assert (site / "mine.txt").exists() and not (site / "outdated.html").exists()
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks/contents.ipynb").write_text("<<<<<<< HEAD")
    before = snapshot(site)
    with pytest.raises(ValueError, match="contents.ipynb cannot be read"):
        build(tmp_path, site)
    assert snapshot(site) == before
    with pytest.raises(ValueError, match="not a book"):
        build(tmp_path, tmp_path)
