"""Run many notebooks at once through joblib, with progress: here, or on a cluster that has its own disks."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from joblib import Parallel, delayed, effective_n_jobs
from tqdm import tqdm

from reliability.compendium.layout import shipped
from reliability.running.execution import Outcome, execute
from reliability.running.jupyter_kernel import Kernels
from reliability.running.notebook import Notebook
from reliability.tables.saving import write_all
from reliability.workers import workers


@dataclass(frozen=True)
class Job:
    label: str
    notebook: Notebook
    values: dict[str, Any]

    def named_files(self) -> dict[str, Path]:
        """The files that the job's values name, by parameter."""
        files = {name for name, parameter in self.notebook.parameters.items() if parameter.kind == "file"}
        return {name: Path(value) for name, value in self.values.items() if name in files and value}


def inputs(root: Path) -> dict[str, bytes]:
    """All that a notebook may read: `data/`, the shipped data that it lacks, and `notebooks/*.py`."""
    places = [(shipped(), "data/**/[!.~]*"), (root, "data/**/[!.~]*"), (root, "notebooks/*.py")]
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for folder, pattern in places
        for path in sorted(folder.glob(pattern))
        if path.is_file() and path.suffix != ".pyc"
    }


def run_all(
    batch: Sequence[Job], root: Path, jobs: int | None, scheduler: str | None
) -> Iterator[tuple[Job, Outcome]]:
    """Each job with its outcome, as soon as it ends. Leaving early ends the kernels still at work."""
    if not batch:
        return
    left = [len(job.notebook.code) for job in batch]

    def advance(index: int, cells: int = 1) -> None:
        left[index] -= cells
        bar.update(cells)

    with ExitStack() as stack:
        stack.enter_context(workers(jobs, scheduler))
        bar = stack.enter_context(tqdm(total=sum(left), unit="cell", disable=None, leave=False))
        if scheduler:
            shared = inputs(root)
            tasks = (delayed(_away)(index, *_packed(job, shared)) for index, job in enumerate(batch))
        else:
            kernels = stack.enter_context(Kernels())
            tasks = (delayed(_here)(index, job, root, kernels, advance) for index, job in enumerate(batch))
        # Threads are enough on one machine, since each notebook has a kernel process of its own.
        # Their number must be given: when it prefers threads, joblib forgets the one that was configured.
        share = Parallel(
            effective_n_jobs(None), prefer="threads", batch_size=1, return_as="generator_unordered"
        )
        warnings.filterwarnings("ignore", ".*adjusting the input task iterator")  # said on leaving early
        for index, outcome in stack.enter_context(closing(share(tasks))):
            advance(index, left[index])
            yield batch[index], outcome


def tell(text: str, *, failure: bool = False) -> None:
    """Print a line at once, above the progress bar."""
    stream = sys.stderr if failure else sys.stdout
    tqdm.write(text, file=stream)
    stream.flush()


def _here(
    index: int, job: Job, root: Path, kernels: Kernels, advance: Callable[[int], None]
) -> tuple[int, Outcome]:
    with kernels.one() as kernel:
        return index, execute(job.notebook, job.values, root, lambda: advance(index), kernel)


def _packed(job: Job, shared: dict[str, bytes]) -> tuple[Job, dict[str, bytes]]:
    """The job with every file that it needs, and with its values naming those copies."""
    values, files = dict(job.values), dict(shared)
    for name, path in job.named_files().items():
        values[name] = f"given/{name}/{path.name}"
        files[f"notebooks/{values[name]}"] = path.read_bytes()
    return Job(job.label, job.notebook, values), files


def _away(index: int, job: Job, files: dict[str, bytes]) -> tuple[int, Outcome]:
    from reliability.workers.cluster import abandoned

    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        root = Path(scratch)
        (root / "notebooks").mkdir()
        write_all({root / name: content for name, content in files.items()})
        with Kernels(until=abandoned()) as kernels:
            return _here(index, job, root, kernels, lambda _: None)
