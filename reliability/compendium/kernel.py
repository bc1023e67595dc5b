"""A Jupyter kernel on this very interpreter, set up to give the same results wherever it runs."""

import os
from pathlib import Path
from subprocess import DEVNULL
from tempfile import TemporaryDirectory
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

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
        await super().start_kernel(**options, env=environment, stdout=DEVNULL, stderr=DEVNULL)

    async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
        await super().cleanup_resources(restart)
        self._scratch.cleanup()
