"""A notebook to hand to a student: their own numbers in its parameters cell, and no outputs or solutions."""

import ast
import re
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from reliability.running.batch import Job
from reliability.running.notebook import parse, stored_form, tagged

_SUMMARY = re.compile(r"<summary\b[^>]*>(.*?)</summary>", re.IGNORECASE | re.DOTALL)


def handout(job: Job, path: Path) -> dict[Path, bytes]:
    """The hand-out that belongs at `path`, with a copy beside it of each file that its values name."""
    if path.exists() and not _is_untouched(path):
        raise ValueError(f"{path} is not an untouched hand-out, so it stays. Choose a folder with --out.")
    values, files = dict(job.values), {}
    for name, source in job.named_files().items():
        values[name] = f"{path.stem}-{name}{source.suffix}"
        files[path.with_name(values[name])] = source.read_bytes()
    document = parse(job.notebook.content)
    dropped = {"solution", "injected-parameters"}
    document.cells = [cell for cell in document.cells if not dropped & set(cell.metadata.get("tags", ()))]
    for cell in document.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:
            cell.source = _without_solutions(cell.source, "exercise" in cell.metadata.get("tags", ()))
    if values and (first := tagged(document, "parameters")):
        first.source = _with_values(first.source, values)
    document.metadata["handout"] = _digest(document)
    return files | {path: stored_form(document, [])}


def _digest(document: NotebookNode) -> str:
    return sha256(repr([(cell.source, cell.get("outputs")) for cell in document.cells]).encode()).hexdigest()


def _is_untouched(path: Path) -> bool:
    """Whether this is a hand-out that nobody has worked in, so that to replace it loses nothing."""
    try:
        document = parse(path.read_bytes())
        return document.metadata.get("handout") == _digest(document)
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
        return False


def _without_solutions(text: str, is_exercise: bool) -> str:
    """The text less its folded solutions. In an exercise, that is every fold but a hint."""
    kept, depth = [], 0  # the depth counts folds from the solution's own
    for part in re.split(r"(?i)(?=<details\b)|(?<=</details>)", text):
        opens, closes = part.lower().startswith("<details"), part.lower().endswith("</details>")
        title = found[1].lower() if (found := _SUMMARY.search(part)) else ""
        if depth or (opens and ("solution" in title or (is_exercise and "hint" not in title))):
            depth += opens - closes
        else:
            kept.append(part)
    return "".join(kept).rstrip()


def _with_values(source: str, values: Mapping[str, Any]) -> str:
    """The parameters cell with these values in the place of its own."""
    lines = source.encode().split(b"\n")  # ast counts a line's bytes
    for statement in reversed(ast.parse(source).body):
        match statement:
            case (
                ast.Assign(targets=[ast.Name(id=name)], value=old)
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as old)
            ) if name in values:
                first, last = old.lineno - 1, (old.end_lineno or old.lineno) - 1
                new = repr(values[name]).encode()
                lines[first : last + 1] = [
                    lines[first][: old.col_offset] + new + lines[last][old.end_col_offset :]
                ]
    return (
        f"# Set for you, in the place of the usual values: {', '.join(values)}\n" + b"\n".join(lines).decode()
    )
