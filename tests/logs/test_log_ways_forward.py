"""Logs that could be misread: each is read rightly, or says what to give, and that gives the right answer."""

import shlex

import pytest
from log_commands import means, noted


def log(header, *rows):
    """`@` stands for the month."""
    return "\n".join([header, *rows]).replace("@", "2025-03-")


def hourly(column, down, up):
    """A reading every hour of a day, with stops from 3 to 5, from 10 to 11 and from 20 to 21."""
    rows = (f"A,@03 {h:02}:00,{down if h in (3, 4, 10, 20) else up}" for h in range(24))
    return log(f"machine,timestamp,{column}", *rows)


def spells(column, up, down):
    times = ["@03 00:00", "@03 08:00", "@03 10:00", "@04 12:00", "@04 13:00", "@05 00:00"]
    rows = (f"A,{down if n % 2 else up},{times[n]},{times[n + 1]}" for n in range(5))
    return log(f"machine,{column},start,end", *rows)


ALARMS = log(
    "machine,time,alarm,action",
    *("A,@03 08:00,Jam,Raised", "A,@03 08:10,Door,Raised", "A,@03 08:20,Door,Cleared"),
    *("A,@03 10:00,Jam,Cleared", "A,@05 08:00,Jam,Raised", "A,@05 09:00,Jam,Cleared"),
)
READ = {
    "spells with their times": (spells("state", "Running", "Breakdown"), (2, 45 / 2, 1.5)),
    "spells with their lengths": (
        log("machine,state,duration (h)", "A,Running,10", "A,Down,1", "A,Running,20", "A,Down,2", "A,Up,10"),
        (2, 20, 1.5),
    ),
    "alarms that overlap": (ALARMS, (2, 46, 1.5)),
    "both times in one cell": (
        log("machine,date,time", "A,@03,08:00-08:30", "A,@04,08:30 - 10:00"),
        (2, 24, 1),
    ),
    "a spreadsheet's serial dates": (
        log("machine,date,start time,end time", "A,45719,0830,0900", "A,45720,0900,1030"),
        (2, 24, 1),
    ),
    "shifts with their start and end": (
        log(
            "machine,shift start,shift end,down (min)", "A,@03 06:00,@03 14:00,30", "A,@04 06:00,@04 14:00,90"
        ),
        (2, 7, 1),
    ),
    "jobs that are due a day later": (
        log("machine,start,due,down (h)", "A,@03 06:00,@04 06:00,1", "A,@13 07:00,@14 07:00,3"),
        (2, 240, 2),
    ),
    "a header of two rows": (
        log(
            "machine,Stop,,Restart,", ",Date,Time,Date,Time", "A,@03,08:00,@03,10:00", "A,@04,10:00,@05,10:00"
        ),
        (2, 24, 13),
    ),
    "durations like 0130": (
        log("machine,start,duration", "A,@03 08:00,0130", "A,@04 09:30,0030"),
        (2, 24, 1),
    ),
    "jobs with their status": (
        log("machine,start,end,status", "A,@03 08:00,@03 10:00,Running", "A,@04 10:00,,Down"),
        (2, 24, 2),
    ),
    "an end that has not come": (
        log("machine,start,end", "A,@03 08:00,@03 10:00", "A,@04 10:00,9999-12-31 00:00"),
        (2, 24, 2),
    ),
    "failure dates beside a date of purchase": (
        log("machine,bought,failure date", "A,2020-01-01,@03", "A,2020-01-01,@13"),
        (2, 240, None),
    ),
    "totals by month": (
        log("month,machine,run hours,breakdowns,breakdown hours", "Jan,A,600,2,5", "Feb,A,1200,1,1"),
        (3, 600, 2),
    ),
    "planned beside unplanned": (
        log("machine,run (h),Planned downtime (h),Unplanned downtime (h)", "A,20,4,0", "A,21,1,2"),
        (1, 41, 2),
    ),
    "milliseconds": (
        log("machine,start,duration_ms", "A,@03 08:00,3600000", "A,@04 09:00,3600000"),
        (2, 24, 1),
    ),
    "a report with empty cells": (
        log("machine,date,down (h)", "A,@03,", "A,@04,2", "A,@05,", "A,@06,4", "A,@07,"),
        (2, (120 - 6) / 2, 3),
    ),
    "a long stop and others on one date": (
        log("machine,date,down (h)", "A,@03,0", "A,@04,13", "A,@04,9", "A,@04,1", "A,@04,1", "A,@05,0"),
        (3, (72 - 23) / 3, 23 / 3),
    ),
}
ADVISED = {
    "readings of a flag": (
        hourly("running", 0, 1),
        '--down "COLUMN=VALUE"',
        "--down running=0",
        (3, 19 / 3, 4 / 3),
    ),
    "readings that mark failures": (
        hourly("failure", "yes", "no"),
        '--only "COLUMN=VALUE"',
        "--only failure=yes",
        (4, 23 / 4, None),
    ),
    "spells in other words": (
        spells("Zustand", "Produktion", "Störung"),
        '--down "Zustand=VALUE"',
        "--down Zustand=Störung",
        (2, 45 / 2, 1.5),
    ),
    "a stop of two states": (
        log(
            "machine,state,time",
            "A,Running,@03 00:00",
            "A,Fault,@03 08:00",
            "A,Mending,@03 08:30",
            "A,Running,@03 10:00",
        ),
        '--down "state=Fault" --down "state=Mending"',
        None,
        (1, 8, 2),
    ),
    "the state before and the state after": (
        log("machine,time,was,is", "A,@03 08:00,Up,Down", "A,@03 10:00,Down,Up", "A,@04 10:00,Up,Down"),
        "both 'was' and 'is' hold states",
        "--down is=Down",
        (2, 24, 2),
    ),
    "shifts that are not called so": (
        log("machine,start,end,down (h)", "A,@03 06:00,@03 14:00,1", "A,@04 06:00,@04 14:00,3"),
        "--repair 'down (h)'",
        None,
        (2, 6, 2),
    ),
    "names left out": (
        log("machine,start,end", "A,@03 08:00,@03 09:00", ",@04 09:00,@04 10:00"),
        '--fill-down "machine"',
        None,
        (2, 24, 1),
    ),
    "dates left out": (
        log("date,machine,start,end", "@03,A,08:00,09:00", ",A,12:00,13:00"),
        '--fill-down "date"',
        None,
        (2, 3, 1),
    ),
    "a duration in other words": (
        log("machine,start,Durée (min)", "A,@03 08:00,30", "A,@04 08:30,90"),
        "The times in 'Durée (min)' are not used",
        "--repair Durée",
        (2, 24, 1),
    ),
    "rows with no stop": (
        log("machine,start,down (h)", "A,@03 06:00,", "A,@03 14:00,2", "A,@03 22:00,", "A,@04 06:00,"),
        '--only "down (h)!="',
        None,
        (1, 22, 2),
    ),
    "two lines": (
        log(
            "line,machine,start,end",
            "1,A,@03 08:00,@03 09:00",
            "2,A,@03 10:00,@03 11:00",
            "1,A,@04 09:00,@04 10:00",
        ),
        '--machine "line" --machine "machine"',
        None,
        (2, 24, 1),
    ),
}


@pytest.mark.parametrize("name", READ)
def test_it_is_read_with_no_option(command, name):
    text, expected = READ[name]
    assert means(command("fit", text)["A"]) == expected


@pytest.mark.parametrize("name", ADVISED)
def test_the_advice_gives_the_right_answer(command, name):
    text, advice, options, expected = ADVISED[name]
    assert advice in command("fit", text, as_json=False)
    assert means(command("fit", text, *shlex.split(options or advice))["machines"][0]) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (log("machine,when", "A,@03 08:00-08:30", "A,@05 10:00-10:15"), "looks like a start and an end"),
        (log("machine,date,start,end", "A,3-Mar,08:00,08:30"), "dates with their year"),
        (log("machine,date,Downtime %", "A,@03,10"), "Work out the hours"),
    ],
)
def test_what_is_no_time_is_refused(command, text, words):
    assert words in command("fit", text)


def test_a_change_of_the_clocks_is_no_start_and_end(command):
    rows = ("A,@07T01:00-05:00,@07T02:00-05:00", "A,@10T01:00-04:00,@10T02:00-04:00")
    assert means(command("fit", log("machine,start,end", *rows))["A"]) == (2, 70, 1)


def test_a_total_under_any_name_is_pointed_out(command):
    sheet = "machine,MTBF (h),MTTR (h)\nSaw,300,2\nDrill,600,4\nOven,1000,4\nWhole hall,167,2.9"
    assert noted(command("plant", sheet), "'Whole hall' has the figures of all other rows")
    assert not command("plant", sheet.replace("167", "200"))["notes"]
