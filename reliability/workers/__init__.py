"""Choose where joblib does its work: on this machine's cores or on a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from joblib import parallel_config


@contextmanager
def workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[None]:
    """Share simulation runs and scenarios among `jobs` local cores (all by default) or a Dask cluster.

    `scheduler` is the cluster's address, such as "tcp://127.0.0.1:8786". Its workers need the same
    code of this package as the caller, but not the caller's files. A worker with other code is refused.
    """
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1):
        raise ValueError(f"The number of jobs must be a whole number, 1 or more, not {jobs!r}.")
    if scheduler is None:
        with parallel_config(n_jobs=jobs or -1):
            yield
        return
    if jobs is not None:
        raise ValueError("Give a number of jobs or a scheduler, not both: a cluster uses all its workers.")
    if not find_spec("distributed"):
        raise ValueError("A cluster needs Dask. Install it with: pip install distributed")
    from reliability.workers.cluster import connected

    with connected(scheduler) as cluster, parallel_config(backend=cluster, n_jobs=-1):
        yield
