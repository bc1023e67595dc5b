"""A Jupyter kernel on this very interpreter, set up to give the same results wherever it runs."""

import os
import site
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from subprocess import DEVNULL, Popen
from tempfile import TemporaryDirectory
from threading import Event, Thread
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from reliability.workers.fingerprint import PACKAGE

_REPEATABLE = {
    # Notebooks run side by side, and a sum's last digits depend on how many threads share it.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PYTHONHASHSEED": "0",
    "SOURCE_DATE_EPOCH": "0",
}
# Python's search for cycles takes a tenth of a notebook's time, most of it on leaving, and frees little.
_LESS_COLLECTING = "import atexit, gc; gc.set_threshold(50_000); atexit.register(gc.freeze); del atexit, gc"
_LONGEST_SOCKET_PATH = 100  # bytes, a little under what macOS and Linux allow


class OwnKernel(AsyncKernelManager):
    """Ignores the kernels that the user has registered, and their IPython profile."""

    def __init__(self, **options: Any) -> None:
        # With no folder to search, "python3" can only mean the running interpreter.
        options |= {"kernel_name": "python3", "kernel_spec_manager": KernelSpecManager(kernel_dirs=[])}
        super().__init__(**options)
        self._scratch = TemporaryDirectory(ignore_cleanup_errors=True)
        socket = Path(self._scratch.name, "kernel")
        if os.name == "posix" and len(bytes(socket)) < _LONGEST_SOCKET_PATH:
            self.transport, self.ip = "ipc", str(socket)  # kernels starting together can pick one TCP port

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        environment = os.environ | _REPEATABLE | {"IPYTHONDIR": self._scratch.name}
        if str(PACKAGE.parent) not in site.getsitepackages():  # or the kernel might import another copy
            folders = [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]
            environment["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
        options["extra_arguments"] = [
            *options.get("extra_arguments", ()),
            f"--IPKernelApp.exec_lines={_LESS_COLLECTING}",
        ]
        await super().start_kernel(**options, env=environment, stdout=DEVNULL, stderr=DEVNULL)

    async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
        await super().cleanup_resources(restart)
        self._scratch.cleanup()


class Kernels:
    """The kernels that a batch's threads are using. Leaving it ends those still at work, and waits for them.

    Ctrl-C reaches only the main thread, and no kernel, since each has a process group of its own.
    On a cluster not even that: there the kernels also end as soon as `until()` is true.
    """

    def __init__(self, until: Callable[[], bool] | None = None) -> None:
        self._until = until
        self._unwanted = Event()
        self._ends: list[Event] = []
        self._processes: list[Popen] = []

    def __enter__(self) -> "Kernels":
        if self._until:
            Thread(target=self._watch, args=[self._until], daemon=True).start()
        return self

    def _watch(self, until: Callable[[], bool]) -> None:
        while not self._unwanted.wait(0.1):
            if until():
                self.__exit__()

    def __exit__(self, *_: object) -> None:
        self._unwanted.set()
        for end in self._ends:
            while not end.wait(0.1):  # a kernel may only now be starting
                for process in self._processes:
                    process.kill()

    @contextmanager
    def one(self) -> Iterator[type[OwnKernel]]:
        """The kernel class for one notebook's run."""
        processes, end = self._processes, Event()

        class Kernel(OwnKernel):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                await super().start_kernel(**options)
                processes.append(self.provisioner.process)  # type: ignore[union-attr]

        try:
            self._ends.append(end)
            if self._unwanted.is_set():
                raise InterruptedError("The batch has ended.")
            yield Kernel
        finally:
            end.set()
