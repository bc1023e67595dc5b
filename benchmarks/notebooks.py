"""Time the four papers' regeneration, and their sliders: python benchmarks/notebooks.py"""

import contextlib
import gc
import io
import multiprocessing
import os
import statistics
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from memory import peak_megabytes

ROOT = Path(__file__).resolve().parents[1]
PAPERS = ("footwear", "sole_lasting", "dairy", "cable")


def redraws(paper: str) -> tuple[float, float, float]:
    """Run the notebook's cells here. The median and longest redraw, and the peak memory in MB."""
    from reliability.compendium.sliders import Sliders
    from reliability.running.notebook import Notebook

    os.chdir(ROOT / "notebooks")
    names, seconds = {}, []
    with contextlib.redirect_stdout(io.StringIO()):
        exec("\n".join(Notebook.read(Path(f"{paper}.ipynb")).code), names)
    for sliders in [x for x in gc.get_objects() if type(x) is Sliders]:
        for control in sliders.controls.values():
            for factor in (1.1, 0.8, 1.05):
                started = perf_counter()
                control.value *= factor
                seconds.append(perf_counter() - started)
    return statistics.median(seconds), max(seconds), peak_megabytes()


def main() -> None:
    with TemporaryDirectory() as out:
        started = perf_counter()
        command = [sys.executable, "-m", "reliability", "reproduce", *PAPERS, "--out", out]
        subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
        print(f"The four papers regenerate in {perf_counter() - started:.0f} s.\n")
    print("| paper | memory | median redraw | longest redraw |\n|---|---|---|---|")
    os.environ["OMP_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for paper, (median, longest, peak) in zip(PAPERS, pool.map(redraws, PAPERS), strict=True):
            print(f"| {paper.replace('_', ' ')} | {peak:.0f} MB | {median:.2f} s | {longest:.2f} s |")


if __name__ == "__main__":
    main()
