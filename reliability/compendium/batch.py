"""Run many notebooks at once through joblib, with progress: here, or on a cluster that has its own disks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from joblib import Parallel, delayed
from tqdm import tqdm

from reliability.compendium.execution import Outcome, execute
from reliability.compendium.notebook import Notebook, parse
from reliability.compendium.storage import write_all
from reliability.workers import workers


@dataclass(frozen=True)
class Job:
    label: str
    notebook: Notebook
    values: dict[str, Any]

    def named_files(self) -> dict[str, Path]:
        """The files that the job's values name, by parameter."""
        own = self.notebook.parameters
        return {
            name: Path(value) for name, value in self.values.items() if own[name].kind == "file" and value
        }

    def cells(self) -> int:
        return sum(cell.cell_type == "code" for cell in parse(self.notebook.content).cells)


def inputs(root: Path) -> dict[str, bytes]:
    """All that a notebook may read in its compendium: `data/`, and any modules beside the notebooks."""
    paths = sorted([*root.glob("data/**/[!.~]*"), *root.glob("notebooks/*.py")])
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths if path.is_file()}


def run_all(
    batch: Sequence[Job], root: Path, jobs: int | None, scheduler: str | None
) -> Iterator[tuple[Job, Outcome]]:
    """Each job with its outcome, as soon as it ends."""
    if not batch:
        return
    cells = [job.cells() for job in batch]
    counted = [0] * len(batch)
    with workers(jobs, scheduler), tqdm(total=sum(cells), unit="cell", disable=None, leave=False) as bar:

        def advance(index: int, steps: int = 1) -> None:
            counted[index] += steps
            bar.update(steps)

        if scheduler:
            shared = inputs(root)
            tasks = (delayed(_away)(index, *_packed(job, shared)) for index, job in enumerate(batch))
        else:
            tasks = (delayed(_here)(index, job, root, advance) for index, job in enumerate(batch))
        # Threads are enough on one machine, since each notebook has a kernel process of its own.
        for index, outcome in Parallel(prefer="threads", batch_size=1, return_as="generator_unordered")(
            tasks
        ):
            advance(index, cells[index] - counted[index])
            yield batch[index], outcome


def _here(index: int, job: Job, root: Path, advance: Callable[[int], None]) -> tuple[int, Outcome]:
    return index, execute(job.notebook, job.values, root, lambda: advance(index))


def _packed(job: Job, shared: dict[str, bytes]) -> tuple[Job, dict[str, bytes]]:
    """The job with every file that it needs, and with its values naming those copies."""
    values, files = dict(job.values), dict(shared)
    for name, path in job.named_files().items():
        values[name] = f"given/{name}/{path.name}"
        files[f"notebooks/{values[name]}"] = path.read_bytes()
    return Job(job.label, job.notebook, values), files


def _away(index: int, job: Job, files: dict[str, bytes]) -> tuple[int, Outcome]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        root = Path(scratch)
        (root / "notebooks").mkdir()
        write_all({root / name: content for name, content in files.items()})
        return index, execute(job.notebook, job.values, root)
