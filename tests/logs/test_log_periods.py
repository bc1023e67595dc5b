"""The MTBF is running time over stops, in the period and the shifts that were observed."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from log_commands import means, noted
from scipy import stats

from reliability.logs import fitting
from reliability.logs.shifts import read_shifts
from reliability.plant import fit, read_log

YEAR = ("--from", "2025-01-01", "--to", "2025-12-31")


def test_running_time_at_both_ends_counts(command, tmp_path):
    found = command("fit", "censoring.csv", "--out", tmp_path / "line.csv")
    hours = 362 * 24 + 2
    assert found["period"]["hours"] == hours
    assert means(found["Pump"]) == (2, (hours - 5) / 2, 2.5)
    assert means(found["Gearbox"]) == (1, hours - 240, 240)
    assert means(found["Mixer"]) == (7, (hours - 17) / 6, 17 / 7)
    assert any("one part of the period" in warning for warning in found["Pump"]["warnings"])
    assert not found["Mixer"]["warnings"]
    # Time-truncated: 2n + 2 degrees of freedom for the lower limit, and 2n for the upper.
    limits = 2 * (hours - 5) / stats.chi2.ppf([0.975, 0.025], [6, 4])
    assert found["Pump"]["mtbf_interval"] == pytest.approx(limits)
    line = command("plant", tmp_path / "line.csv")
    assert (line["ranking"][0]["machine"], round(line["hours_lost_a_year"], -1)) == ("Gearbox", 260)


def test_a_given_period_counts_every_stop_in_it(command):
    assert means(command("fit", "censoring.csv", *YEAR)["Mixer"]) == (7, (8760 - 17) / 7, 17 / 7)
    # The gearbox is down for the first four days, in a stop that began earlier.
    found = command("fit", "censoring.csv", "--from", "2025-08-10 08:00", "--to", "2025-09-01 09:00")
    assert [found["Gearbox"][key] for key in ("stops", "down_hours", "running_hours")] == [0, 96, 529 - 96]
    assert (means(found["Mixer"]), found["Mixer"]["down_hours"]) == ((1, 528, 2), 1)
    assert found["Pump"]["mtbf_interval"] == [pytest.approx(529 / -np.log(0.025)), None]
    assert sum(part["count"] for part in found["rows"]) == 10


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--from", "2030-01-01"), "runs from 2025-01-02 08:00"),
        (("--from", "2025-06-01", "--to", "2025-05-01"), "not before"),
        (("--to", "soon"), "like 2025-01-31"),
        (("--to", "01/02/2025"), "like 2025-01-31"),
        (("--shifts", "Mon-Fri 8"), "like 'Mon-Fri 08:00-16:00'"),
        (("--shifts", "Mon-Xyz 8-16"), "like 'Mon-Fri 08:00-16:00'"),
    ],
)
def test_a_bad_period_says_what_to_write(command, options, words):
    assert words in command("fit", "censoring.csv", *options)


def test_choosing_rows_keeps_the_period_unless_they_are_chosen_by_date(command):
    found = command("fit", "censoring.csv", "--only", "machine=Pump")
    assert (len(found["machines"]), found["Pump"]["mtbf"]) == (1, pytest.approx(4342, abs=1))
    found = command("fit", "censoring.csv", "--only", "failed=2025-06*")
    assert found["period"]["hours"] == 29


def test_a_machine_with_planned_work_alone_stays(command, tmp_path):
    rows = ["A,plan,1,2", "A,fault,10,12", "B,plan,20,21", "A,fault,30,31", "A,plan,41,42"]
    log = "\n".join(["machine,type,failed (h),restored (h)", *rows])
    found = command("fit", log, "--only", "type=fault", "--out", tmp_path / "line.csv")
    assert (means(found["A"]), means(found["B"])) == ((2, 38 / 2, 1.5), (0, None, None))
    assert pd.read_csv(tmp_path / "line.csv")["MTBF (h)"].tolist() == ["19.0", "never"]
    assert command("plant", tmp_path / "line.csv")["availability"] == pytest.approx(19 / 20.5)


def test_a_mistyped_year_or_an_entry_left_open_is_seen_to_stretch_the_period(command):
    rows = [f"M{n % 4},2025-01-{n:02} 08:00,2025-01-{n:02} 09:00" for n in range(1, 21)]
    for last in ("M0,2015-01-05 08:00,2015-01-05 09:00", "M9,2025-01-05 08:00,2026-01-05 09:00"):
        assert noted(command("fit", "\n".join(["machine,start,end", *rows, last])), "--from and --to")


@pytest.mark.parametrize("period", [{}, {"period_from": "0", "period_to": "8760"}])
def test_fleets_are_fitted_without_bias_and_their_intervals_cover(tmp_path, monkeypatch, period):
    monkeypatch.setattr(fitting, "fit_laws", lambda repairs: [])  # slow, and no part of the MTBF
    rng, machines = np.random.default_rng(0), 1500
    repairs = rng.exponential(8, (machines, 20))
    ends = (rng.exponential(3000, repairs.shape) + repairs).cumsum(axis=1)
    log = pd.DataFrame({"failed (h)": (ends - repairs).ravel(), "restored (h)": ends.ravel()})
    log["machine"] = np.repeat(np.arange(machines), 20)
    log[log["failed (h)"] < 8760].round(2).to_csv(tmp_path / "log.csv", index=False)
    fits = [fit(history) for history in read_log(tmp_path / "log.csv", **period).histories]
    # Machines that never stopped are not in the log, and add nothing to the fleet's rate.
    assert sum(1 / one.mtbf for one in fits if one.mtbf) / machines == pytest.approx(1 / 3000, rel=0.05)
    assert 0.95 <= np.mean([one.mtbf_interval[0] < 3000 < one.mtbf_interval[1] for one in fits]) < 0.995
    drawn = np.array([one.mtbf_quantile(np.array([0.1, 0.9])) for one in fits])
    assert 0.8 < np.mean((drawn[:, 0] < 3000) & (drawn[:, 1] > 3000)) < 0.95  # counts come in steps
    assert np.mean([any("one part" in text for text in one.warnings) for one in fits]) < 0.02
    assert np.mean([one.trend_p < 0.05 for one in fits if one.trend_p]) < 0.08


def test_a_machine_that_stopped_failing_shows_a_trend(command):
    rows = [f"A,{hour},{hour + 1}" for hour in (5, 30, 42, 80, 95, 140, 150)]
    found = command("fit", "\n".join(["machine,failed (h),restored (h)", *rows]), "--from", 0, "--to", 1000)
    assert found["A"]["trend_p"] < 0.001


def test_shifts_count_working_hours_only(command, tmp_path):
    assert noted(command("fit", "one_shift.csv"), "--shifts 'Mon-Fri 08:00-16:00'")
    shifts = ("--shifts", "Mon-Fri 08:00-16:00")
    found = command("fit", "one_shift.csv", *shifts, "--out", tmp_path / "line.csv")
    mtbf = (14 * 8 - 10) / 6  # 14 working days from 09:00 to 09:00
    assert means(found["Router"]) == (7, mtbf, 10 / 7)
    assert noted(command("plant", tmp_path / "line.csv"), "--shifts")
    line = command("plant", tmp_path / "line.csv", *shifts)
    assert line["hours_lost_a_year"] == pytest.approx(8760 * 40 / 168 * (10 / 7) / (mtbf + 10 / 7))
    assert not line["notes"]
    assert noted(command("fit", "one_shift.csv", "--shifts", "Mon-Fri 06:00-10:00"), "Check --shifts")


def test_shifts_go_by_the_local_clock(command):
    log = "machine,start,end\nA,2025-03-03T15:00+09:00,2025-03-04T09:00+09:00"
    assert command("fit", log, "--shifts", "Mon-Fri 8-16")["A"]["mttr"] == 2


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Mon-Fri 06:00-14:00, 14:00-22:00; Sat 6am-12pm", 86),
        ("Sun-Thu 22:00-06:00", 40),
        ("mon, wed 0800–1630 fri 8 to 12", 21),
        ("Mo-Fr 8-16", 40),
        ("Monday to Friday", 120),
        ("06:00-22:00", 112),
        ("Fri-Mon 00:00-24:00", 96),
    ],
)
def test_ways_to_write_shifts(text, hours):
    assert read_shifts(text).hours_a_year == pytest.approx(8760 * hours / 168)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 500), st.integers(0, 400), st.integers(0, 23), st.integers(1, 23))
def test_the_working_clock_agrees_with_counting_hours(first, length, begins, lasts):
    shifts = read_shifts(f"Mon-Fri {begins}:00-{(begins + lasts) % 24}:00")
    since_shift = [datetime(1970, 1, 1) + timedelta(hours=first + n - begins) for n in range(length)]
    counted = sum(moment.weekday() < 5 and moment.hour < lasts for moment in since_shift)
    worked = shifts.worked(3600.0 * np.array([first, first + length]))
    assert worked[1] - worked[0] == 3600 * counted
    assert list(shifts.worked(shifts.moment(worked))) == list(worked)
