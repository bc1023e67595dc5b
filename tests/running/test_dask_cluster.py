"""Scenarios and simulation on a real Dask cluster, also when it has other code or loses a process."""

import logging
import os
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from logging.handlers import BufferingHandler

import psutil
import pytest
from dask_cluster import Cluster, wait_for
from joblib import Parallel, delayed
from toy_compendium import IMPORTS, ROOT, WORK, rows_of, write_notebook

from reliability import Event, Exponential, Model, with_mean
from reliability.commands import main
from reliability.workers import fingerprint, workers


@pytest.fixture(scope="module")
def processes(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    cluster.end()


@pytest.fixture
def cluster(processes, tmp_path, monkeypatch):
    """One worker of one thread. The test runs in its own `tmp_path`."""
    processes.mend()
    monkeypatch.chdir(tmp_path)
    return processes


class Held:
    """A batch of two rows. Whichever starts second notes its process, and waits while it is held."""

    def __init__(self, root, cluster):
        self.hold, self.mark = root / "hold", root / "kernel.pid"
        waits = f"""import os, time
try:
    os.mkdir({str(root / "first")!r})
except FileExistsError:
    Path({str(self.mark)!r}).write_text(str(os.getpid()))
    while Path({str(self.hold)!r}).exists(): time.sleep(0.05)"""
        write_notebook(root, cells=[IMPORTS, waits, WORK])
        self.hold.touch()
        self.out = root / "out"
        self.command = ["reproduce", "toy", "--scenarios=s.csv", "--out=out", "--scheduler", cluster.address]
        (root / "s.csv").write_text("scenario,failure_rate\na,0.01\nb,0.01\n")

    def kernel(self):
        wait_for(lambda: self.mark.exists() and self.mark.read_text())
        wait_for(lambda: any(self.out.glob("scenarios/*/.fingerprint")))
        return psutil.Process(int(self.mark.read_text()))

    def run_while(self, mishap):
        """The command's exit status, if `mishap(kernel)` happens during the second row."""
        with ThreadPoolExecutor() as pool:
            status = pool.submit(main, self.command)
            try:
                mishap(self.kernel())
                return status.result(120)
            finally:
                self.hold.unlink(missing_ok=True)

    def results(self):
        return sorted(row["availability"] or row["error"] for row in rows_of(self.out / "summary.csv"))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_joblib_works_where_it_is_told(cluster):
    with workers(scheduler=cluster.address):
        assert set(Parallel()(delayed(os.getcwd)() for _ in range(9))) == {str(cluster.home)}
        with pytest.raises(ZeroDivisionError):
            Parallel()([delayed(divmod)(1, 0)])
    with workers(2):
        assert os.getpid() not in Parallel()(delayed(os.getpid)() for _ in range(4))
    with workers(1):
        assert Parallel()([delayed(os.getpid)()]) == [os.getpid()]


def test_scenarios_need_no_shared_disk(cluster, tmp_path):
    # The notebook first takes the caller's files away, and must manage without them.
    files = {"notebooks/helper.py": "FACTOR = 3", "data/rate.txt": "0.01", "stops.txt": "42"}
    hide = f"for name in {list(files)}: Path({str(tmp_path)!r}, name).unlink()\nfrom helper import FACTOR"
    use_data = "repair_rate = FACTOR * float(Path('../data/rate.txt').read_text())"
    callers_copy = "assert Path('../data/dairy.yaml').exists()"  # or the worker's shipped one would be read
    write_notebook(tmp_path, cells=[IMPORTS, hide, use_data, callers_copy, WORK])
    for name, text in (files | {"s.csv": "failure_rate,log\n0.01,stops.txt\n"}).items():
        (tmp_path / name).write_text(text)
    assert main(["reproduce", "toy", "--scenarios", "s.csv", "--scheduler", cluster.address]) == 0
    (row,) = rows_of(tmp_path / "results/toy-s/summary.csv")
    assert (row["availability"], row["log (result)"]) == ("0.75", "42")


def test_a_cluster_gives_the_same_table_and_survives_a_bad_row(cluster, tmp_path):
    write_notebook(tmp_path)
    (tmp_path / "s.csv").write_text("failure_rate,repair_rate\n0.01,0.09\n0,0\n0.03,0.01\n")
    command = ["reproduce", "toy", "--scenarios", "s.csv", "--out"]
    assert main([*command, "there", "--scheduler", cluster.address]) == 1
    assert main([*command, "here"]) == 1
    there = rows_of(tmp_path / "there/summary.csv")
    assert [row["availability"] for row in there] == ["0.9", "", "0.25"]
    assert there == rows_of(tmp_path / "here/summary.csv")


def test_a_seed_gives_one_result_on_any_number_of_workers(cluster):
    failure = Event("failure", Exponential(0.01), {2: 1, 1: 0})
    repair = Event("repair", with_mean("weibull", 20, 0.5), {1: 2, 0: 1})
    standby = Model([failure, repair], up={2, 1}, initial=2)

    def estimates(seed, **where):
        with workers(**where):
            runs = standby.simulate(horizon=500, runs=3000, seed=seed)
            return runs.availability(), runs.frequency("repair"), runs.mtsf()

    alone = estimates(7, jobs=1)
    assert estimates(7, jobs=2) == alone
    assert estimates(7, scheduler=cluster.address) == alone
    assert estimates(8, jobs=1) != alone


def test_a_worker_with_other_code_gives_no_result(cluster, tmp_path, capsys):
    altered = shutil.copytree(ROOT / "reliability", tmp_path / "altered/reliability")
    with (altered / "measures.py").open("a") as source:
        source.write("\nALTERED = True\n")
    refusal = "The Dask worker at tcp://127.0.0.1:.* has plant-reliability .*, where the caller has"
    with workers(scheduler=cluster.address):  # it joins after the first check
        cluster.add_worker(PYTHONPATH=str(altered.parent))
        with pytest.raises(ValueError, match=refusal):
            Parallel()(delayed(os.getpid)() for _ in range(50))

    write_notebook(tmp_path)
    (tmp_path / "s.csv").write_text("failure_rate\n0.01\n")
    command = ["reproduce", "toy", "--scenarios", "s.csv", "--scheduler", cluster.address]
    assert main(command) == 1
    assert "where the caller has" in capsys.readouterr().err
    shutil.copy(ROOT / "reliability/measures.py", altered)
    assert main(command) == 1
    assert "changed on its disk. Restart it." in capsys.readouterr().err
    assert not (tmp_path / "results").exists()


def test_the_fingerprint_ignores_line_ends_and_sees_a_library(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path)
    (tmp_path / "a.py").write_bytes(b"x = 1\n")
    first = fingerprint.fingerprint()
    (tmp_path / "a.py").write_bytes(b"x = 1\r\n")
    assert fingerprint.fingerprint() == first
    assert "where the caller has 0.1" in fingerprint.difference(first | {"scipy": "0.1"})
    with pytest.raises(ValueError, match="Restart Python"), workers(scheduler="tcp://127.0.0.1:0"):
        pass


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupt_ends_the_workers_kernel(cluster, tmp_path):
    batch = Held(tmp_path, cluster)
    command = [sys.executable, "-m", "reliability", *batch.command]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as run:
        kernel = batch.kernel()
        assert kernel.ppid() == cluster.workers[0].pid
        run.send_signal(signal.SIGTERM)
        assert run.communicate(timeout=60)[1].strip() == b"Interrupted."
    wait_for(lambda: has_ended(kernel), 30)
    assert batch.results() == ["0.9", "Not run yet."]


def test_the_job_of_a_lost_worker_goes_to_another(cluster, tmp_path, capfd):
    batch = Held(tmp_path, cluster)
    cluster.add_worker()

    def lose_its_worker(kernel):
        cluster.kill(next(worker for worker in cluster.workers if worker.pid == kernel.ppid()))
        batch.hold.unlink()

    assert batch.run_while(lose_its_worker) == 0
    (line,) = capfd.readouterr().err.splitlines()
    assert line.startswith("Lost the Dask worker at tcp://127.0.0.1")
    assert batch.results() == ["0.9", "0.9"]


@pytest.mark.parametrize("lost", ["last Dask worker", "Dask scheduler"])
def test_a_lost_cluster_gives_one_line_and_keeps_what_was_done(cluster, tmp_path, monkeypatch, capfd, lost):
    batch, logged = Held(tmp_path, cluster), BufferingHandler(100)
    monkeypatch.setattr(logging.getLogger("distributed"), "handlers", [logged])  # Dask's own prints

    def lose(kernel):
        monkeypatch.setattr("reliability.workers.cluster._PATIENCE", 0.5)
        cluster.kill(cluster.scheduler if "scheduler" in lost else cluster.workers[0])
        wait_for(lambda: has_ended(kernel), 30)

    assert batch.run_while(lose) == 1
    (line,) = capfd.readouterr().err.splitlines()
    assert line.startswith(f"Lost the {lost}") and cluster.address in line and not logged.buffer
    assert batch.results() == ["0.9", "Not run yet."]


def test_an_address_where_no_scheduler_listens_is_named(monkeypatch):
    monkeypatch.setattr("reliability.workers.cluster._PATIENCE", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ValueError, match="No Dask scheduler answers"), workers(scheduler=address):
            pass
