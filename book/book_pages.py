"""A Sphinx extension that makes pages written for JupyterLab and GitHub read the same in the book."""

import json
import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from urllib.parse import unquote

from docutils import nodes
from sphinx.application import Sphinx

_ANCHOR = re.compile(r"(\]\([^()\s:#]*#)((?:[^()\s]|\([^()\s]*\))+)")
_LISTED = re.compile(r"^ *(?:[|*-]|\d+\.).*?\]\((?:[^()#:]*/)?([^()#/]+)\.(?:ipynb|md)[)#]", re.MULTILINE)
_FORMULA = re.compile(
    r"<(pre|code|script|style)\b.*?</\1>|<[^>]*>|\\\$|\$\$(.+?)\$\$|\$([^$<]+)\$", re.DOTALL
)


def slug(heading: str) -> str:
    """What JupyterLab's anchor for a heading and GitHub's have in common: its letters and digits."""
    return re.sub(r"[\W_]", "", unquote(heading)).lower()


def _linked(markdown: str | list[str]) -> str:
    return _ANCHOR.sub(lambda link: link[1] + slug(link[2]), "".join(markdown))


def _in_order(pages: Iterable[str], folder: str, listing: str) -> list[str]:
    """The folder's pages as the lists and tables of `listing` order them, and then those that it omits."""
    listed = [f"{folder}/{unquote(name)}" for name in _LISTED.findall(listing)]
    own = sorted(page for page in pages if page.startswith(f"{folder}/"))
    return sorted(own, key=lambda page: listed.index(page) if page in listed else len(listed))


def _sidebar(app: Sphinx, contents: str) -> str:
    pages = app.env.found_docs - {app.config.root_doc}
    readme = Path(app.srcdir, "README.md").read_text("utf-8") if "README" in pages else ""
    parts = {
        "Chapters": _in_order(pages, "notebooks", contents),
        "Manual": ["README"] * bool(readme) + _in_order(pages, "docs", readme.partition("\n## Manual")[2]),
    }
    lines = []
    for caption, names in parts.items():
        lines += ["```{toctree}", ":hidden:", f":caption: {caption}", *(f"/{name}" for name in names), "```"]
    return "\n".join(lines)


def _prepare_output(output: dict) -> None:
    data = output.get("data", {})
    if "text/markdown" in data:
        data["text/markdown"] = _linked(data["text/markdown"])
    if "image/png" in data:  # MyST-NB would drop the alt text
        given = output.get("metadata", {}).get("image/png", {})
        given = {"alt": "".join(data.get("text/plain", "A picture")).strip("<>")} | given
        words = " ".join(f'{key}="{escape(str(given[key]))}"' for key in ("alt", "width") if key in given)
        source = "".join(data["image/png"]).strip()
        output["data"] = {"text/html": f'<img {words} src="data:image/png;base64,{source}">'}


def _prepare(app: Sphinx, page: str, source: list[str]) -> None:
    if not page.startswith("notebooks/"):
        source[0] = _linked(source[0])
        return
    notebook = json.loads(source[0])
    cells = notebook["cells"]
    notebook["metadata"].setdefault("language_info", {"name": "python"})
    for cell in cells:
        if cell["cell_type"] == "markdown":
            cell["source"] = _linked(cell["source"])
        if cell["metadata"].get("jupyter", {}).get("source_hidden"):  # folded in JupyterLab
            cell["metadata"]["tags"] = sorted({*cell["metadata"].get("tags", ()), "hide-input"})
        for output in cell.get("outputs", ()):
            _prepare_output(output)
    if page == app.config.root_doc:
        texts = [cell for cell in cells if cell["cell_type"] == "markdown"]
        texts[0]["source"] += "\n\n" + _sidebar(app, "\n".join(cell["source"] for cell in texts))
    source[0] = json.dumps(notebook)


def _mark_formulas(app: Sphinx, tree: nodes.document) -> None:
    """JupyterLab typesets formulas inside HTML too, as in a fold's summary, unless told to ignore it."""

    def marked(found: re.Match) -> str:
        if found[2]:
            return rf'<span class="math">\[{found[2]}\]</span>'
        return rf'<span class="math">\({found[3]}\)</span>' if found[3] else found[0]

    for node in list(tree.findall(nodes.raw)):
        if "mathjax_ignore" not in node.astext():
            node.children = [nodes.Text(_FORMULA.sub(marked, node.astext()))]


def setup(app: Sphinx) -> None:
    app.set_html_assets_policy("always")  # or a page whose only formulas are inside HTML gets no MathJax
    app.connect("source-read", _prepare)
    app.connect("doctree-read", _mark_formulas)
