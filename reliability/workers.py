"""Choose where joblib does its work: on this machine's cores or on a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from joblib import parallel_config

_PATIENCE = 10  # seconds to wait for a scheduler, and then for its first worker


@contextmanager
def workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[None]:
    """Share simulation runs and scenarios among `jobs` local cores (all by default) or a Dask cluster.

    `scheduler` is the cluster's address, such as "tcp://127.0.0.1:8786". Its workers need this
    package installed, but not the caller's files.
    """
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1):
        raise ValueError(f"The number of jobs must be a whole number, 1 or more, not {jobs!r}.")
    if scheduler is None:
        with parallel_config(n_jobs=jobs or -1):
            yield
        return
    if jobs is not None:
        raise ValueError("Give a number of jobs or a scheduler, not both: a cluster uses all its workers.")
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("A cluster needs Dask. Install it with: pip install distributed") from None
    try:
        client = Client(scheduler, timeout=_PATIENCE)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"No Dask scheduler answers at {scheduler!r} ({error}). "
            "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise ValueError(
                f"The Dask scheduler at {scheduler!r} has no workers. Start one: dask worker {scheduler}"
            ) from None

        def has_package() -> bool:  # local, so that it travels whole and needs nothing of ours to run
            return find_spec("reliability") is not None

        found = client.run(has_package) | {"the scheduler": client.run_on_scheduler(has_package)}
        if lacking := [place for place, present in found.items() if not present]:
            raise ValueError(
                f"Install plant-reliability on the cluster: it is missing on {', '.join(lacking)}."
            )
        with parallel_config(backend="dask", n_jobs=-1):
            yield
