"""A real Dask cluster on localhost, whose processes live in a folder of their own."""

import json
import os
import subprocess
import sys
import time

from distributed import Client


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "It did not happen."
        time.sleep(0.05)


class Cluster:
    def __init__(self, home):
        self.home, self.card = home, home / "scheduler.json"
        self.scheduler, self.workers = None, []

    def mend(self):
        """Leave it with a scheduler and one worker of one thread, whatever a test has done to it."""
        if not self.scheduler or self.scheduler.poll() is not None:
            self.end()
            self.card.unlink(missing_ok=True)
            self.scheduler = self._start("scheduler", "--port=0")
            wait_for(lambda: self.card.exists() and self.card.read_text().endswith("}"))
            self.address = json.loads(self.card.read_text())["address"]
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        for worker in self.workers[1:]:
            self.kill(worker)
        if not self.workers:
            self.add_worker()
        self._settle()

    def add_worker(self, **environment):
        self.workers.append(self._start("worker", "--nthreads=1", "--no-nanny", **environment))
        self._settle()
        return self.workers[-1]

    def kill(self, process):
        process.kill()
        process.wait()

    def end(self):
        for process in filter(None, [*self.workers, self.scheduler]):
            self.kill(process)

    def _start(self, *words, **environment):
        local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *words, *local, f"--scheduler-file={self.card}"]
        environment = os.environ | {"TMPDIR": str(self.home)} | environment
        with (self.home / "log").open("a") as log:
            return subprocess.Popen(command, cwd=self.home, env=environment, stdout=log, stderr=log)

    def _settle(self):
        with Client(self.address, set_as_default=False) as client:
            wait_for(lambda: len(client.nthreads()) == sum(worker.poll() is None for worker in self.workers))
