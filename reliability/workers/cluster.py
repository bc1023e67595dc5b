"""A Dask cluster as a joblib backend.

The backend that joblib ships runs everything in the caller if the cluster has one thread, takes a result from
whatever code a worker has, and waits for ever once the last worker is gone.
"""

import logging
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, InvalidStateError
from contextlib import ExitStack, contextmanager, suppress
from threading import Event, Thread
from time import monotonic
from typing import Any

import cloudpickle
import distributed
from joblib.parallel import ParallelBackendBase

from reliability.workers.fingerprint import IMPORTED, fingerprint

_PATIENCE = 10.0  # seconds to wait for a scheduler, and for a worker when there is none
_LONGEST_SILENCE = 30.0  # seconds, of a scheduler that did answer


@contextmanager
def connected(address: str) -> Iterator["Cluster"]:
    """The cluster whose scheduler is at `address`, once its workers are seen to have the caller's code."""
    if fingerprint() != IMPORTED:
        raise ValueError("The package has changed on disk since it was imported. Restart Python first.")
    with ExitStack() as stack:
        for log in map(logging.getLogger, ["distributed", "distributed.client"]):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL + 1)  # it would tell of a lost connection in pages of traceback
        warnings.filterwarnings("ignore", "Sending large graph")  # a job carries its files
        try:
            client = distributed.Client(address, timeout=_PATIENCE)
        except (OSError, ValueError) as error:
            raise ValueError(
                f"No Dask scheduler answers at {address!r} ({error}). "
                "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
            ) from None
        stack.callback(_close, client)
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise ValueError(
                f"The Dask scheduler at {address!r} has no workers. Start one: dask worker {address}"
            ) from None
        yield stack.enter_context(Cluster(client, address))


def _close(client: distributed.Client) -> None:
    with suppress(OSError):  # the scheduler may be gone
        client.close(timeout=2)


class Cluster(ParallelBackendBase):
    """Every task ends: with a result from the caller's code, or with an error of one line."""

    supports_retrieve_callback = True

    def __init__(self, client: distributed.Client, address: str) -> None:
        super().__init__(nesting_level=0)
        self._client, self._address = client, address
        self._scheduler_lost = f"Lost the Dask scheduler at {address}. Start it, and run this again."
        self._check, self._run = _for_workers(IMPORTED)
        self._threads: dict[str, int] = client.nthreads()  # by worker
        self._pending: set[Future] = set()
        self._ended = Event()

    def __enter__(self) -> "Cluster":
        self._client.run(self._check)  # before any work; a worker that joins later is checked by each task
        Thread(target=self._watch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()

    def effective_n_jobs(self, n_jobs: int | None) -> int:
        return max(sum(self._threads.values()), 2)  # given 1, joblib would do the work itself

    def submit(self, func: Callable[[], Any], callback: Callable[[Future], None]) -> Future:
        outcome: Future = Future()
        self._pending.add(outcome)
        outcome.add_done_callback(self._pending.discard)
        outcome.add_done_callback(callback)
        Thread(target=self._fetch, args=[func, outcome], daemon=True).start()
        return outcome

    def retrieve_result_callback(self, outcome: Future) -> Any:
        return outcome.result()

    def abort_everything(self, ensure_ready: bool = True) -> None:
        for outcome in self._pending.copy():
            outcome.cancel()

    def _fetch(self, func: Callable[[], Any], outcome: Future) -> None:
        with suppress(InvalidStateError):  # it was cancelled, or a loss has ended it
            try:
                remote = self._client.submit(self._run, cloudpickle.dumps(func), pure=False)
                outcome.add_done_callback(lambda _: remote.release())
                result = pickle.loads(remote.result())
            except distributed.KilledWorker:
                loss = "Lost several Dask workers during one job. They may be out of memory."
                outcome.set_exception(ConnectionError(loss))
            except BaseException as error:
                connected = self._client.status == "running"
                outcome.set_exception(error if connected else ConnectionError(self._scheduler_lost))
            else:
                outcome.set_result(result)

    def _watch(self) -> None:
        staffed, loss = monotonic(), ""
        while not self._ended.wait(0.2):
            before = self._threads
            try:
                self._threads = self._client.sync(self._ask_threads, callback_timeout=_LONGEST_SILENCE)
            except Exception:
                loss = self._scheduler_lost
            else:
                if self._threads:
                    staffed, loss = monotonic(), ""
                    for worker in before.keys() - self._threads.keys():
                        print(f"Lost the Dask worker at {worker}. The others carry on.", file=sys.stderr)
                elif monotonic() - staffed > _PATIENCE:
                    loss = f"Lost the last Dask worker of {self._address}. Start one, and run this again."
            for outcome in self._pending.copy() if loss else ():
                with suppress(InvalidStateError):
                    outcome.set_exception(ConnectionError(loss))

    async def _ask_threads(self) -> dict[str, int]:
        if self._client.status != "running":
            raise ConnectionError
        return await self._client.nthreads()


def _for_workers(callers: dict[str, str]) -> tuple[Callable[..., None], Callable[[bytes], bytes]]:
    """A check of a worker's code, and what runs a task between two such checks.

    Local functions travel whole, and a task as bytes, so nothing of ours is imported before the check.
    """

    def check(dask_worker: distributed.Worker) -> None:
        try:
            from reliability.workers.fingerprint import difference
        except ImportError:
            problem = "lacks the caller's version of plant-reliability. Install it there, and restart it."
        else:
            problem = difference(callers)
        if problem:
            raise ValueError(f"The Dask worker at {dask_worker.address} {problem}")

    def run(task: bytes) -> bytes:
        check(distributed.get_worker())
        from reliability.workers.cluster import abandoned

        result = pickle.loads(task)()
        if abandoned()():  # it may have been cut short
            raise distributed.Reschedule
        check(distributed.get_worker())
        return cloudpickle.dumps(result)

    return check, run


def abandoned() -> Callable[[], bool]:
    """Inside a task: a test, for any thread, of whether the caller has left or the worker is closing."""
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return lambda: task.state == "cancelled" or worker.status.name in ("closing", "closed", "failed")
