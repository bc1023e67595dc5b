"""Run each of a compendium's notebooks once, and store what it makes."""

import sys
from collections.abc import Sequence
from pathlib import Path

from tqdm import tqdm

from reliability.compendium.batch import Job, run_all
from reliability.compendium.notebook import files_written
from reliability.compendium.storage import store


def check_destination(batch: Sequence[Job], root: Path, out: Path) -> None:
    """Refuse, before any work, a folder where the results would replace a notebook that is not a result."""
    if out == root and not any(job.values for job in batch):
        return
    for job in batch:
        target = out / "notebooks" / f"{job.notebook.name}.ipynb"
        if out == root or (target.exists() and ((out / "data").is_dir() or files_written(target) is None)):
            raise ValueError(f"The results would replace {target}. Choose another folder with --out.")


def reproduce(batch: Sequence[Job], root: Path, out: Path, jobs: int | None, scheduler: str | None) -> bool:
    """Write `out/notebooks/` and `out/figures/`. True if every notebook ran."""
    succeeded = 0
    for job, outcome in run_all(batch, root, jobs, scheduler):
        name = job.notebook.name
        target, figures = out / "notebooks" / f"{name}.ipynb", out / "figures" / name
        problem = outcome.error and f"failed {outcome.error}"
        if not problem and out == root and target.read_bytes() != job.notebook.content:
            problem = "was edited while it ran. Run it again."
        if not problem:
            try:
                store(outcome, target, figures)
            except OSError as error:
                problem = f"could not be stored: {error}"
        if problem:
            tqdm.write(f"{name} {problem}", file=sys.stderr)
        else:
            succeeded += 1
            tqdm.write(f"[{succeeded}/{len(batch)}] {name}: {len(outcome.files)} files in {shown(figures)}")
            sys.stdout.flush()
    return succeeded == len(batch)


def shown(path: Path) -> Path:
    """A path as the user would type it."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
