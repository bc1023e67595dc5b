"""A notebook as a file: reading it with its parameters, and the form in which it is stored."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from reliability.compendium.parameters import Parameter, assignments, declared

_WIDGET = "application/vnd.jupyter.widget-view+json"
_KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


@dataclass(frozen=True)
class Notebook:
    name: str
    content: bytes
    code: tuple[str, ...]  # each code cell's source
    parameters: dict[str, Parameter]

    @classmethod
    def read(cls, path: Path) -> "Notebook":
        content = path.read_bytes()
        try:
            document = parse(content)
            first = tagged(document, "parameters")
            code = tuple(cell.source for cell in document.cells if cell.cell_type == "code")
        except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
            raise ValueError(f"{path} cannot be read as a notebook: {error}") from None
        defaults = assignments(first.source) if first else {}
        if "output_dir" not in defaults and any(
            "output_dir" in assignments(x) or "= Report(" in x for x in code
        ):
            raise ValueError(
                f"{path.name} would write no figures. Tag its first code cell `parameters`, "
                'and put output_dir = "" in it.'
            )
        return cls(path.stem, content, code, declared(path.stem, defaults))


def parse(content: bytes) -> NotebookNode:
    return nbformat.reads(content.decode("utf-8-sig"), as_version=4)


def tagged(document: NotebookNode, tag: str) -> NotebookNode | None:
    """The first cell with this tag."""
    return next((cell for cell in document.cells if tag in cell.metadata.get("tags", ())), None)


def files_written(path: Path) -> list[str] | None:
    """The figures and tables that the run stored at `path` wrote; None if no run is stored there."""
    try:
        return list(json.loads(path.read_bytes())["metadata"]["reliability"]["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def stored_form(document: NotebookNode, files: Iterable[str]) -> bytes:
    """An executed notebook without all that differs between two runs: times, versions and random ids."""
    for key in ("papermill", "widgets"):
        document.metadata.pop(key, None)
    document.metadata.setdefault("kernelspec", _KERNEL)
    document.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    document.metadata["reliability"] = {"files": sorted(files)}
    document.nbformat_minor = max(document.nbformat_minor, 5)  # the first version with cell ids
    seen: Counter[str] = Counter()
    count = 0
    for cell in document.cells:
        seen[cell.source] += 1
        cell.id = sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()[:12]
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        if cell.get("execution_count") is not None:
            cell.execution_count = count = count + 1
            cell.outputs = _steady(cell.outputs, count)
    return (nbformat.writes(document) + "\n").encode()


def _steady(outputs: list[NotebookNode], count: int) -> list[NotebookNode]:
    """A cell's outputs, with widgets left as their pictures and printed text in one piece."""
    kept: list[NotebookNode] = []
    for output in outputs:
        output.get("data", {}).pop(_WIDGET, None)
        if "execution_count" in output:
            output.execution_count = count
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept
