"""Run one notebook through papermill, and hand back all that it made without storing any of it."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import papermill
from nbformat import NotebookNode
from papermill.translators import translate_parameters

from reliability.running.jupyter_kernel import OwnKernel
from reliability.running.notebook import Notebook, parse, stored_form, tagged

# Papermill misreads a parameter whose comment holds "=", and then warns that it is unknown.
logging.getLogger("papermill").setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class Outcome:
    """The executed notebook and the files that it wrote, or the reason why there are none."""

    notebook: bytes = b""
    files: dict[str, bytes] = field(default_factory=dict)
    error: str = ""


def execute(
    notebook: Notebook,
    values: Mapping[str, Any],
    root: Path,
    on_cell: Callable[[], object] = lambda: None,
    kernel: type[OwnKernel] = OwnKernel,
) -> Outcome:
    """Run `notebook` with these parameter values in `root/notebooks`, where JupyterLab would run it."""
    document = parse(notebook.content)
    document.cells = [cell for cell in document.cells if cell is not tagged(document, "injected-parameters")]
    started: list[str] = []

    def starting(cell: NotebookNode, **_: object) -> None:
        if "injected-parameters" not in cell.metadata.tags and cell.cell_type == "code":
            started.append(cell.source)
            on_cell()

    def failure(reason: str) -> Outcome:
        if not started:
            return Outcome(error=f"before its first cell: {reason}")
        first_line = started[-1].strip().partition("\n")[0]
        return Outcome(error=f"in cell [{len(started)}] ({first_line[:70]}): {reason}")

    with TemporaryDirectory() as scratch:
        staged = {"output_dir": scratch} if "output_dir" in notebook.parameters else {}
        try:
            document = papermill.execute_notebook(
                document,
                None,
                {**values, **staged},
                kernel_name="python3",
                language="python",
                progress_bar=False,
                kernel_manager_class=kernel,
                resources={"metadata": {"path": str(root / "notebooks")}},  # `cwd` would move every thread
                store_widget_state=False,
                on_cell_start=starting,
            )
        except papermill.PapermillExecutionError as error:
            return failure(f"{error.ename}: {error.evalue}")
        except RuntimeError as error:  # the kernel died, or never started
            return failure(f"{error}. It may be out of memory.")
        if any(cell.metadata.papermill.exception for cell in document.cells):  # papermill lets sys.exit() by
            return failure("it exits before the notebook's end.")
        written = (path for path in sorted(Path(scratch).rglob("*")) if path.is_file())
        files = {path.relative_to(scratch).as_posix(): path.read_bytes() for path in written}

    # The stored notebook keeps the user's values, so that it can be run again, but not the scratch folder.
    if injected := tagged(document, "injected-parameters"):
        injected.source = translate_parameters("python3", "python", values)
        if not values:
            document.cells.remove(injected)
    return Outcome(stored_form(document, files), files)
