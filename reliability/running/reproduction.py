"""Run each of a compendium's notebooks once, and store what it makes."""

from collections.abc import Sequence
from pathlib import Path

from reliability.running.batch import Job, run_all, tell
from reliability.running.notebook import files_written
from reliability.running.storage import store
from reliability.tables.saving import check_writable


def check_destination(batch: Sequence[Job], root: Path, out: Path) -> None:
    """Refuse, before any work, a folder that cannot be written, or where a notebook would be lost."""
    refreshing = out == root and not any(job.values for job in batch)
    for job in batch:
        target, figures = _places(job, out)
        check_writable(target.parent)
        check_writable(figures)
        is_source = out == root or (
            target.exists() and ((out / "data").is_dir() or files_written(target) is None)
        )
        if is_source and not refreshing:
            raise ValueError(f"The results would replace {target}. Choose another folder with --out.")


def reproduce(batch: Sequence[Job], root: Path, out: Path, jobs: int | None, scheduler: str | None) -> bool:
    """Write `out/notebooks/` and `out/figures/`. True if every notebook ran."""
    succeeded = 0
    # A long notebook must not start last, and run alone. The length of its code is a fair guess at its time.
    batch = sorted(batch, key=lambda job: -sum(map(len, job.notebook.code)))
    for job, outcome in run_all(batch, root, jobs, scheduler):
        name, (target, figures) = job.notebook.name, _places(job, out)
        problem = outcome.error and f"failed {outcome.error}"
        if not problem and out == root and target.read_bytes() != job.notebook.content:
            problem = "was edited while it ran. Run it again."
        if not problem:
            try:
                store(outcome, target, figures)
            except OSError as error:
                problem = f"could not be stored. {error}"
        if problem:
            tell(f"{name} {problem}", failure=True)
        else:
            succeeded += 1
            tell(f"[{succeeded}/{len(batch)}] {name}: {len(outcome.files)} files in {shown(figures)}")
    return succeeded == len(batch)


def _places(job: Job, out: Path) -> tuple[Path, Path]:
    """Where the executed notebook goes, and its figures."""
    return out / "notebooks" / f"{job.notebook.name}.ipynb", out / "figures" / job.notebook.name


def shown(path: Path) -> Path:
    """A path as the user would type it."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
