"""Logs whose answers can be worked out by hand, through `reliability fit`."""

import json
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from reliability.commands import main
from reliability.logs.fitting import fit
from reliability.logs.reading import read_log
from reliability.logs.repair_laws import fit_laws
from reliability.logs.stops import Entries, History
from reliability.plant.sheet import read_sheet

# Repair hours of an airborne transceiver: Chhikara and Folks, The Inverse Gaussian Distribution (1989).
TRANSCEIVER = np.fromstring(
    """0.2 0.3 0.5 0.5 0.5 0.5 0.6 0.6 0.7 0.7 0.7 0.8 0.8 1.0 1.0 1.0 1.0 1.1 1.3 1.5 1.5 1.5 1.5
    2.0 2.0 2.2 2.5 2.7 3.0 3.0 3.3 3.3 4.0 4.0 4.5 4.7 5.0 5.4 5.4 7.0 7.5 8.8 9.0 10.3 22.0 24.5""",
    sep=" ",
)
THREE_STOPS = [("A", 0, 2), ("A", 12, 13), ("A", 33, 39)]  # runs of 10 and 20 h; repairs of 2, 1 and 6 h


def stamp(hours):
    return "" if hours is None else str(datetime(2024, 1, 20) + timedelta(hours=hours))


def log_of(entries, header="machine,failed,restored"):
    return "\n".join(
        [header, *(",".join([name, stamp(a), stamp(b), *rest]) for name, a, b, *rest in entries)]
    )


def history_of(running, repairs):
    return History(
        "A", len(repairs), running, repairs, Entries(repairs.argsort(), 0 * repairs, 3600 * repairs), False
    )


@pytest.fixture
def run(tmp_path, capsys):
    """The command's JSON with its machines by name, or its complaint if it fails."""

    def run(text, *options):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        status = main(["fit", str(tmp_path / "log.csv"), "--json", *map(str, options)])
        printed = capsys.readouterr()
        if status:
            assert not printed.out
            return printed.err
        found = json.loads(printed.out, parse_constant=pytest.fail)
        return found | {machine["machine"]: machine for machine in found["machines"]}

    return run


def means(machine):
    return pytest.approx((machine["stops"], machine["mtbf"], machine["mttr"]))


def test_every_row_is_accounted_for(run):
    messy = [("A", 33, 36), ("a", 12, 13), ("A", 0, 2), ("A", 0, 2), ("Ａ.", 34, 35), ("A", 36, 39)]
    found = run(log_of([*messy, ("A", 20, 20), ("A", 25, 24), ("", 5, 6), ("A", None, 8)]))
    assert means(found["A"]) == (3, 15, 3)
    assert {part["what"]: part["rows"] for part in found["rows"]} == {
        "used: begins a stop": [2, 3, 4],
        "merged: repeats another row": [5],
        "merged: overlaps or adjoins an earlier entry": [6, 7],
        "set aside: has no length": [8],
        "set aside: ends before it starts": [9],
        "set aside: no machine is named": [10],
        "set aside: no start time": [11],
    }


@pytest.mark.parametrize(
    "text",
    [
        log_of(THREE_STOPS, "Asset ID,Start Time,End Time"),
        log_of(THREE_STOPS, "turbine_num,time_on,time_off"),
        log_of(THREE_STOPS, "Equipment,Stopped at,Restarted at"),
        log_of(THREE_STOPS, "machine,stop,restart"),
        log_of(THREE_STOPS, "machine,down,up"),
        log_of(THREE_STOPS, "machine,Failure Date,Repair Date"),
        log_of(THREE_STOPS, "machine,failure_time,repair_time"),
        log_of(THREE_STOPS, "machine,stop_time,start_time"),
        "machine,up (h),down (h)\nA,15,2\nA,10,1\nA,20,6",
        "machine,start,downtime (min)\nA,2024-01-20 00:00,120\nA,2024-01-20 12:00,60\nA,2024-01-21 09:00,360",
        "machine;date;start;end\nA;19.01.2024;23:00;01:00\nA;20.01.2024;11:00;12:00\nA;21.01.2024;08:00;14:00",
        "machine,start date,start time,end date,end time\nA,1/19/24,11:00 PM,1/20/24,1:00 AM\n"
        "A,1/20/24,11:00 AM,1/20/24,12:00 PM\nA,1/21/24,8:00 AM,1/21/24,2:00 PM",
        *(
            f"machine,{header}\nA,2024-01-19,23:00,2024-01-20,01:00\nA,2024-01-20,11:00,2024-01-20,12:00\n"
            "A,2024-01-21,08:00,2024-01-21,14:00"
            for header in (
                "Date down,Time down,Date up,Time up",
                "Start date,Start,End date,End",
                "Date failed,Time,Date restored,Time",
                "Malfunction start,Start time,Malfunction end,End time",
                "From date,From,To date,To",
                "StartDate,StartHour,EndDate,EndHour",
                "Failure date,Failure time,Repair date,Repair time",
            )
        ),
        *(
            f"machine,{header}\nA,2024-01-20 00:00:00,0:00,2:00\nA,2024-01-20,12:00,13:00\n"
            "A,2024-01-21,9 AM,3 PM"
            for header in (
                "Date,Stop time,Start time",
                "Start date,Start time,End time",
                "Failure date,Start time,End time",
            )
        ),
        "machine,Running time,Unit,Repair time,Unit\nA,,h,120,min\nA,10,h,1,h\nA,1200,min,0.25,days",
        "machine,failed (h),restored (h)\nA,0,2\nA,12,13\nA,33,39",
        "machine,Running time (h),Repair time (min)\nA,,120\nA,10,60\nA,20,360",
        "machine,uptime_hours,downtime_hours\nA,15,2\nA,10,1\nA,20,6",
    ],
)
def test_forms_of_log(run, text):
    assert means(run(text)["A"]) == (3, 15, 3)


def test_stops_that_share_a_date_stay_apart(run):
    found = run("date,machine,downtime (h)\n2024-01-05,A,2\n2024-01-05,A,1\n2024-01-05,A,1\n2024-01-06,A,6")
    assert means(found["A"]) == (3, (24 - 1 - 2) / 2, 3)


def test_columns_can_be_named(run):
    text = log_of(THREE_STOPS, "Anlage,von,bis")
    assert "--failed and --restored" in run(text)
    assert "Did you mean 'von'" in run(text, "--failed", "vonn")
    assert "is before" in run(text, "--failed", "bis", "--restored", "von")
    assert means(run(text, "--machine", "anlage", "--failed", "von", "--restored", "BIS")["A"]) == (3, 15, 3)


def test_only_some_rows(run):
    kinds = ("fault_pt", "Fault_az", "jam")
    entries = [(*stop, kind) for stop, kind in zip(THREE_STOPS, kinds, strict=True)]
    text = log_of([*entries, ("A", 5, 8, "test")], "machine,failed,restored,type")
    assert "--only" in run(text)["notes"][0]
    assert means(run(text, "--only", "type=fault*", "--only", "Type=jam")["A"]) == (3, 15, 3)
    assert means(run(text, "--only", "type!=test")["A"]) == (3, 15, 3)
    assert "Did you mean 'jam'" in run(text, "--only", "type=jamm")


def test_awkward_machines_do_not_spoil_the_others(run):
    awkward = [
        ("once", 0, 4),
        ("open", 0, 1),
        ("open", 11, None),
        ("only open", 3, None),
        ("unclosed", 0, None),
    ]
    awkward += [
        ("unclosed", 50, 52),
        ("unclosed", 60, 63),
        *(("equal", 10 * n, 10 * n + 2) for n in range(6)),
    ]
    found = run(log_of(THREE_STOPS + awkward))
    # The period runs from hour 0 to hour 63, and the stops at hour 0 only open it.
    assert means(found["A"]) == (3, (63 - 9) / 2, 3)
    assert means(found["once"]) == (1, None, 4)
    assert "not counted in 59.0 h of running" in found["once"]["warnings"][0]
    assert means(found["open"]) == (2, 10, 1)
    assert "row 7 was never closed" in found["open"]["warnings"][0]
    assert means(found["only open"]) == (1, 3, None)
    assert means(found["unclosed"]) == (3, 8, 2.5)
    assert (found["equal"]["repair_law"], found["equal"]["mttr"]) == ("fixed", 2)


def test_an_entry_left_open_is_pointed_out(run):
    text = log_of([*(("A", 10 * n, 10 * n + 1 + n % 2) for n in range(20)), ("A", 45, 3000)])
    found = run(text)["A"]
    assert found["long_rows"] == [22]
    assert "row 22 (2,955 h)" in found["warnings"][0]
    assert "20 stops, not 6, and the mean repair is 1.50 h" in found["warnings"][0]
    cleaned = run(text, "--longest", 24)["A"]
    assert (cleaned["stops"], cleaned["mttr"], cleaned["long_rows"]) == (20, 1.5, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (log_of(THREE_STOPS) + "\nPress,soon,2024-02-01", "row 5, machine 'Press', column 'failed': 'soon'"),
        ("machine,running,repair\nPress,5,-1", "row 2, machine 'Press', column 'repair': '-1'"),
        ("machine,running,repair\nPress,inf,1", "row 2, machine 'Press', column 'running': 'inf'"),
        ("machine,failed,restored\n", "no rows"),
        ("machine,failure time (h),repair time (h)\nA,9,1", "as --running"),
        (log_of([("A", 1, 1)]), "1 set aside: has no length"),
    ],
)
def test_bad_logs_say_where(run, text, words):
    assert words in run(text)


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.xlsx"])
def test_the_written_sheet_is_one_that_plant_reads(run, tmp_path, name):
    entries = [(machine, a, b) for machine in ("=SUM(A1)", "007", "NA") for _, a, b in THREE_STOPS]
    found = run(log_of([*entries, ("once", 0, 1)]), "--out", tmp_path / name)
    assert "'once'" in found["notes"][0]
    line, notes = read_sheet(tmp_path / name)
    assert [(m.name, m.mtbf, m.mttr) for m in line.machines] == [
        ("007", 15, 3),
        ("=SUM(A1)", 15, 3),
        ("NA", 15, 3),
        ("once", 38, 1),
    ]
    assert (len(line.stages), notes) == (4, [])


def test_out_never_costs_the_user_a_file(run, tmp_path):
    assert "would overwrite the log" in run(log_of(THREE_STOPS), "--out", tmp_path / "log.csv")
    (tmp_path / "sheet.csv").write_text("mine")
    assert "No sheet can be made" in run(log_of(THREE_STOPS[:1]), "--out", tmp_path / "sheet.csv")
    assert (tmp_path / "sheet.csv").read_text() == "mine"


def test_the_transceivers_repairs_are_lognormal(run):
    (found,) = run("\n".join(["repair time (h)", *map(str, TRANSCEIVER)]))["machines"]
    assert (found["mttr"], found["repair_law"], found["mtbf"]) == (pytest.approx(3.606522), "lognormal", None)
    aic = {"lognormal": 204.03, "exponential": 212.01, "weibull": 212.94, "gamma": 213.86}
    assert found["aic"] == pytest.approx(aic, abs=0.005)


def test_the_weibull_fit_is_scipys():
    (weibull,) = (law for law in fit_laws(TRANSCEIVER) if law.family == "weibull")
    assert weibull.parameters == pytest.approx(stats.weibull_min.fit(TRANSCEIVER, floc=0), rel=1e-4)


def test_a_family_that_fails_is_left_out(monkeypatch):
    def fails(*data, **options):
        raise stats.FitError

    monkeypatch.setattr(stats.gamma, "fit", fails)
    found = fit(history_of(np.ones(3), TRANSCEIVER))
    assert found.law == "lognormal"
    assert found.warnings == ["The gamma law could not be fitted, and was left out of the comparison."]


def test_the_mtbf_interval_is_the_chi_squared_one(run):
    # 30 h between 2 failures; the tabulated points for 4 degrees of freedom are 11.143 and 0.4844.
    assert run(log_of(THREE_STOPS))["A"]["mtbf_interval"] == pytest.approx(
        [60 / 11.143, 60 / 0.4844], rel=1e-4
    )


@pytest.mark.parametrize(
    "law", [stats.expon(), stats.lognorm(0.8), stats.gamma(4)], ids=lambda law: law.dist.name
)
def test_repair_intervals_cover_and_false_trends_are_rare(law):
    rng = np.random.default_rng(1)
    found = [fit(history_of(rng.exponential(size=30), times)).summary() for times in law.rvs((250, 30), rng)]
    assert (
        0.9
        < np.mean([low < law.mean() < high for low, high in (one["mttr_interval"] for one in found)])
        < 0.99
    )
    assert 0.01 < np.mean([one["trend_p"] < 0.05 for one in found]) < 0.09


@pytest.mark.parametrize(("growth", "word"), [(0.9, "more"), (1.1, "less")])
def test_a_trend_is_warned_of(growth, word):
    running = np.random.default_rng(2).exponential(100 * growth ** np.arange(40))
    assert f"trend: they come {word} often" in fit(history_of(running, TRANSCEIVER)).warnings[0]


def test_a_workbook_of_real_dates(tmp_path):
    frame = pd.DataFrame(
        [(21, stamp(a), stamp(b)) for _, a, b in THREE_STOPS], columns=["unit", "from", "to"]
    )
    frame.astype({"from": "datetime64[s]", "to": "datetime64[s]"}).to_excel(
        tmp_path / "log.xlsx", index=False
    )
    (history,) = read_log(tmp_path / "log.xlsx").histories
    assert (history.machine, list(history.running), list(history.repairs)) == ("21", [10, 20], [2, 1, 6])


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 60), st.integers(1, 9)), min_size=1, max_size=15))
def test_merging_agrees_with_marking_every_hour(tmp_path_factory, entries):
    path = tmp_path_factory.mktemp("log") / "log.csv"
    path.write_text(log_of([("A", start, start + length) for start, length in entries]))
    hours = "".join(".x"[any(0 <= hour - start < length for start, length in entries)] for hour in range(70))
    log = read_log(path)
    assert list(log.histories[0].repairs) == [len(stop) for stop in hours.split(".") if stop]
    assert list(log.histories[0].running) == [len(run) for run in hours.strip(".").split("x") if run]
    assert sorted(np.concatenate(list(log.account.values()))) == list(range(2, len(entries) + 2))


def test_a_stop_past_midnight_is_pointed_out(run):
    found = run("machine,date,start,end\nA,2024-03-01,8:00,9:00\nA,2024-03-09,14:00,13:30")
    assert "row 3 (23.5 h)" in found["notes"][0]


def test_a_length_says_more_than_bare_dates(run):
    rows = "A,2024-03-01,2024-03-01,2\nA,2024-03-05,2024-03-06,4"
    assert means(run(f"Asset,Start date,End date,Downtime (h)\n{rows}")["A"]) == (2, 94, 3)
    assert "whole days" in run(f"Asset,Start date,End date,Cost\n{rows}")["notes"][0]


def test_equal_stops_of_one_date_with_other_causes_stay_apart(run):
    rows = (f"A,2024-03-01,15,{cause}" for cause in ("jam", "sensor", "belt", "jam"))
    assert means(run("\n".join(["Machine,Date,Downtime (min),Cause", *rows]))["A"]) == (3, 7.75, 0.25)


def test_machines_of_one_name_are_told_apart_by_their_numbers(run):
    entries = [("P1", 0, 1, "Pump"), ("P2", 5, 6, "Pump"), ("P1", 11, 12, "Pump")]
    assert means(run(log_of(entries, "Machine ID,start,end,Machine name"))["P1"]) == (2, 10, 1)


def test_a_mistyped_year_and_an_hour_meter_are_pointed_out(run):
    found = run(log_of([("A", start, start + 1) for start in (0, 30, -87_600, 80, 100, 170)]))
    assert "between rows 4 and 2" in found["A"]["warnings"][0]
    found = run("machine,running,repair\nA,12000,2\nA,12200,3\nA,12410,1\nA,12600,2")
    assert "hour meter" in found["A"]["warnings"][0]
