"""Time `reliability plant` on lines of 30 machines, and `reliability fit` on logs of a million rows.

Run `python benchmarks/plant.py` on Linux or macOS. Each job is a new process, so its start-up counts.
"""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

# Each line: the stage of machine i, the machines that a stage needs, the repair law, and the crews.
LINES = {
    "30 in series, lognormal": (lambda i: i, 1, "lognormal", 1),
    "4 pairs and 22 in series, exponential": (lambda i: i // 2 if i < 8 else i, 1, "exponential", 1),
    "15 pairs, Weibull, 3 crews": (lambda i: i // 2, 1, "weibull", 3),
    "one stage needing 27 of 30, gamma, 2 crews": (lambda i: 0, 27, "gamma", 2),
}
LOGS = {
    "a million rows, ISO dates": ("%Y-%m-%d %H:%M:%S", ",", "utf-8"),
    "a million rows, day-first dates, UTF-16": ("%d/%m/%Y %H:%M", "\t", "utf-16"),
}


def write_sheet(path, stage, needed, law):
    cv = "" if law == "exponential" else 0.8
    rows = (f"M{i},{500 + 50 * i},{2 + i / 5},S{stage(i)},{needed},{law},{cv}\n" for i in range(30))
    path.write_text("machine,mtbf (h),mttr (h),stage,needed,repair law,repair cv\n" + "".join(rows))


def write_log(path, form, separator, encoding, machines=200, stops=5000):
    import numpy as np
    import pandas as pd

    rng = np.random.default_rng(0)
    repairs = rng.lognormal(0, 0.8, (machines, stops))
    ends = (rng.exponential(15, repairs.shape) + repairs).cumsum(axis=1)
    log = pd.DataFrame({"machine": np.repeat([f"Machine {n}" for n in range(machines)], stops)})
    for name, hours in (("failed", ends - repairs), ("restored", ends)):
        log[name] = pd.Timestamp("2015-01-01") + pd.to_timedelta(hours.ravel(), "h")
    log["remark"] = [f"work order {n}: cleared and restarted" for n in range(len(log))]
    log.sort_values("failed").to_csv(path, sep=separator, encoding=encoding, date_format=form, index=False)


def timed(name, *arguments):
    start = time.perf_counter()
    command = [sys.executable, "-m", "reliability", *map(str, arguments), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{name} failed.")
    megabytes = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    seconds, processor = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    print(f"{name:45} {seconds:5.1f} s ({processor:4.1f} s of processor) {megabytes:6,.0f} MB", end="  ")
    return json.loads(output)


def main():
    with TemporaryDirectory() as folder:
        path = Path(folder, "input.csv")
        for name, (*sheet, crews) in LINES.items():
            write_sheet(path, *sheet)
            found = timed(name, "plant", path, "--crews", crews)
            low, high = found["hours_lost_a_year_interval"] or (0, 0)
            print(f"loss within {(high - low) / (high + low):.1%}" if high else "exact")
        for name, form in LOGS.items():
            with ProcessPoolExecutor(1) as pool:  # a child's peak memory would otherwise start at ours
                pool.submit(write_log, path, *form).result()
            print(f"{sum(machine['stops'] for machine in timed(name, 'fit', path)['machines']):,} stops")


if __name__ == "__main__":
    main()
