"""Scenarios and simulation on a real Dask cluster, whose processes live in a folder of their own."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from distributed import Client
from joblib import Parallel, delayed
from toy_compendium import IMPORTS, WORK, rows_of, write_notebook

from reliability import Event, Exponential, Model, with_mean
from reliability.commands import main
from reliability.workers import workers


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address, and the folder where it and its two workers live."""
    home = tmp_path_factory.mktemp("cluster")
    card = home / "scheduler.json"
    with ExitStack() as stack:

        def start(*words):
            local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *words, *local, f"--scheduler-file={card}"]
            process = subprocess.Popen(command, cwd=home, env=os.environ | {"TMPDIR": str(home)})
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port=0")
        for _ in range(2):
            start("worker", "--nthreads=1", "--no-nanny")
        while not (card.exists() and card.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        address = json.loads(card.read_text())["address"]
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, home


def test_joblib_works_where_it_is_told(cluster):
    address, home = cluster
    with workers(scheduler=address):
        assert set(Parallel()(delayed(os.getcwd)() for _ in range(4))) == {str(home)}
    with workers(2):
        assert os.getpid() not in Parallel()(delayed(os.getpid)() for _ in range(4))
    with workers(1):
        assert Parallel()([delayed(os.getpid)()]) == [os.getpid()]


def test_scenarios_need_no_shared_disk(cluster, tmp_path, monkeypatch):
    # The notebook takes the caller's folder away for as long as it runs, and must manage without it.
    root, aside = tmp_path / "caller", tmp_path / "aside"
    hide = f"import os\nos.rename({str(root)!r}, {str(aside)!r})\nfrom helper import FACTOR"
    use_data = "repair_rate = FACTOR * float(Path('../data/rate.txt').read_text())"
    restore = f"os.rename({str(aside)!r}, {str(root)!r})"
    write_notebook(root, cells=[hide, IMPORTS, use_data, WORK, restore])
    (root / "notebooks/helper.py").write_text("FACTOR = 3")
    (root / "data/rate.txt").write_text("0.01")
    (root / "stops.txt").write_text("42")
    (root / "s.csv").write_text("failure_rate,log\n0.01,stops.txt\n")
    monkeypatch.chdir(root)
    assert main(["reproduce", "toy", "--scenarios", "s.csv", "--scheduler", cluster[0]]) == 0
    (row,) = rows_of(root / "results/toy-s/summary.csv")
    assert (row["availability"], row["log (result)"]) == ("0.75", "42")


def test_a_cluster_gives_the_same_table_and_survives_a_bad_row(cluster, tmp_path, monkeypatch):
    write_notebook(tmp_path)
    (tmp_path / "s.csv").write_text("failure_rate,repair_rate\n0.01,0.09\n0,0\n0.03,0.01\n")
    monkeypatch.chdir(tmp_path)
    command = ["reproduce", "toy", "--scenarios", "s.csv", "--out"]
    assert main([*command, "there", "--scheduler", cluster[0]]) == 1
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
            runs = standby.simulate(horizon=500, runs=10_000, seed=seed)
            return runs.availability(), runs.frequency("repair"), runs.mtsf()

    alone = estimates(7, jobs=1)
    assert estimates(7, jobs=2) == alone
    assert estimates(7, jobs=3) == alone
    assert estimates(7, scheduler=cluster[0]) == alone
    assert estimates(8, jobs=1) != alone


def test_an_address_where_no_scheduler_listens_is_named(monkeypatch):
    monkeypatch.setattr("reliability.workers._PATIENCE", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ValueError, match="No Dask scheduler answers"), workers(scheduler=address):
            pass
