"""Ordinary forms of log give the right answer, or a refusal whose advice does."""

import re
import shlex
from datetime import datetime

import openpyxl
import pytest
from log_commands import FILES, means, noted

STARTS = ("2025-03-03 08:00", "2025-03-04 08:30", "2025-03-05 09:30")  # runs of 24 h after 30 and 60 minutes


def with_lengths(header, *lengths, title=""):
    rows = (f"A;{start};{length}" for start, length in zip(STARTS, lengths, strict=True))
    return "\n".join([f"{title}machine;start;{header}", *rows])


@pytest.mark.parametrize(
    ("file", "options", "name", "stops", "mtbf", "mttr"),
    [
        ("minutes_no_unit.csv", "", "Lathe", 5, (532 - 2) / 4, 0.5),
        ("minutes_no_unit.csv", "--failed 'Trouble Began' --repair 'Down Time'", "Lathe", 5, 132.5, 0.5),
        ("unit_first.csv", "--repair 'Minutes Down'", "Lathe", 5, 132.5, 0.5),
        ("title_unit_log.csv", "", "Wrapper", 5, (172 - 2) / 4, 0.5),
        ("mmss.csv", "", "Lathe", 5, 132.5, 0.5),
        ("daily_shift_report.csv", "", "Filler", 3, 74 / 3, 2),
        ("daily_shift_report.csv", "--to 2025-03-11", "Filler", 2, 53 / 2, 1.5),
        ("never_failed_durations.csv", "", "Saw", 3, 220, 2),
        ("never_failed_durations.csv", "", "Hoist", 0, None, None),
        ("planned_work.csv", "--only 'Maintenance Type!=Preventive'", "Pump", 3, (1014 - 6) / 3, 2),
        ("two_lines.csv", "--machine Line --machine Machine", "1 / Filler", 3, (605 - 6) / 2, 2),
        ("two_lines.csv", "--machine Line,Machine", "2 / Filler", 3, (605 - 5) / 3, 5 / 3),
        ("sap.csv", "--failed 'Malfunct. start' --restored Malfunct.end", "P-101", 5, 240, 8.2),
        ("sap.csv", "", "P-101", 5, 240, 8.2),
        ("hhmm.csv", "", "Press", 5, (410.25 - 4) / 4, 0.8),
        ("months_de.csv", "", "Presse", 5, (283 * 24 - 8) / 4, 2),
        ("ymd_columns.csv", "", "Loom", 5, (960 - 2.5) / 4, 0.6),
        ("over24_hmm.xlsx", "", "Kiln", 5, (576 - 83.75) / 4, 17.55),
        ("event_rows.csv", "", "Pump", 3, 96, 2),
        ("failures_only.csv", "", "Mill", 3, 65 * 24 / 2, None),
        ("month_tabs.xlsx", "", "Saw", 9, (1855 - 27) / 8, 3),
        ("month_tabs.xlsx", "--worksheet Feb", "Saw", 3, 214, 3),
        ("month_tabs.xlsx", "--worksheet jan,F*", "Saw", 6, (49 * 24 + 5 - 15) / 5, 2.5),
    ],
)
def test_ordinary_forms(command, file, options, name, stops, mtbf, mttr):
    assert means(command("fit", file, *shlex.split(options))[name]) == (stops, mtbf, mttr)


@pytest.mark.parametrize(
    ("log", "options", "source"),
    [
        (with_lengths("duration", 30, 60, 90), "--unit min", "--unit"),
        (with_lengths("duration (h)", 30, 60, 90), "--unit minutes", "--unit"),
        (with_lengths("duration (min)", "0:30", "1:00", "1:30"), "--unit h:mm", "--unit"),
        (with_lengths("duration", "30:00", "60:00", "90:00"), "--unit duration=mm:ss", "--unit"),
        (with_lengths("Dauer (Minuten)", 30, 60, 90), "--repair Dauer", "header"),
        (with_lengths("Durée en heures", "0,5", 1, "1,5"), "--repair 'Durée en heures'", "header"),
        (with_lengths("Stillstandsminuten", 30, 60, 90), "--repair Stillstandsminuten", "header"),
        (with_lengths("停止時間（分）", 30, 60, 90), "--repair 停止時間", "header"),
        (with_lengths("Seconds lost", 1800, 3600, 5400), "", "header"),
        (with_lengths("duration", "30m", "1h", "1h 30m"), "", "cells"),
        (with_lengths("duration", "PT30M", "1 Std.", "1h30"), "", "cells"),
        (with_lengths("duration", 30, 60, 90, title="Last 30 days (Zeiten in Minuten)\n"), "", "title"),
        (with_lengths("duration", "0,5", 1, "1,5", title="Stops of the last 30 days\n"), "", "assumed"),
        (with_lengths("duration", "0:30", "1:00", "1:30"), "", "assumed"),
    ],
    ids=lambda text: text[14:34] or None,
)
def test_each_unit_says_where_it_came_from(command, log, options, source):
    found = command("fit", log, *shlex.split(options))
    assert means(found["A"]) == (3, 24, 1)
    assert source in found["units"]["repair"]["source"]
    assert noted(found, "names no unit") == (source == "assumed")


def test_durations_are_held_against_the_times(command):
    log = (FILES / "minutes_no_unit.csv").read_text()
    assert "make it minutes. Say which with --unit" in command(
        "fit", log.replace("Down Time", "Down Time (h)")
    )
    assert noted(command("fit", log, "--unit", "s"), "make it minutes")
    log = log.replace("Trouble Began,Trouble Over", "start,end")
    assert "in minutes, agrees" in command("fit", log)["reading"]["check"]
    log = re.sub(r"\d+$", "7", log, flags=re.MULTILINE)
    assert noted(command("fit", log), "give --repair 'Down Time'")
    assert command("fit", log, "--repair", "Down Time", "--unit", "min")["Lathe"]["mttr"] == pytest.approx(
        7 / 60
    )


def test_the_output_opens_with_the_reading_and_shows_what_happened_first(command):
    printed = command("fit", "planned_work.csv", as_json=False)
    parts = ["2025-03-01 08:00 to 2025-04-12 14:00", "'Start'", "'Preventive' (4), 'Breakdown' (3)", "38.0"]
    places = [printed.index(part) for part in [*parts, "MTBF (h)", "--only"]]
    assert places == sorted(places)
    assert command("fit", "two_lines.csv")["unused_columns"] == {"Line": {"1": 3, "2": 3}}


def test_stops_and_down_time_by_cause(command):
    log = "machine,failed (h),restored (h),Reason\nA,0,2,Jam\nA,1,3,Belt\nB,5,6,jam\nB,9,14,\nA,20,21,Jam"
    assert [tuple(cause.values()) for cause in command("fit", log)["causes"]] == [
        ("Jam", 3, 5),
        ("(none given)", 1, 5),
    ]


@pytest.mark.parametrize(
    ("file", "machines", "stops"),
    [("header_from_data.csv", "lift", 5), ("second_worksheet.xlsx", "Equipo", 5)],
)
def test_unknown_headers_get_options_to_copy(command, file, machines, stops):
    refusal = command("fit", file)
    assert ("not 'Activos'" in refusal) == file.endswith("xlsx")
    options = shlex.split(re.search(r"perhaps (.*?')\. ", refusal)[1])
    assert (
        sum(one["stops"] for one in command("fit", file, *options, "--machine", machines)["machines"])
        == stops
    )


def test_a_bad_cell_and_json_name_a_way_forward(command):
    assert "empty the cell" in command("fit", "one_bad_cell.csv")
    emptied = (FILES / "one_bad_cell.csv").read_text().replace("see note", "")
    assert means(command("fit", emptied)["Pump"]) == (5, (238 + 237.5 + 239) / 3, 9.5 / 4)
    assert command("fit", "one_bad_cell.csv", "--only", "restored!=see note")["Pump"]["stops"] == 4
    assert "JSON, and not a table. Export it as CSV" in command("fit", "stops.json")


@pytest.mark.parametrize(("down", "up"), [("0", "1"), ("Störung", "Läuft"), ("ON", "OFF")])
def test_states_in_unknown_words_are_not_all_taken_for_failures(command, down, up):
    header, *rows = (
        (FILES / "event_rows.csv").read_text().replace("down", down).replace(",up", f",{up}").split("\n")
    )
    log = "\n".join([header, *reversed(rows)])
    assert '--down "state=VALUE"' in command("fit", log)
    assert means(command("fit", log, "--down", f"state={down}")["Pump"]) == (3, 96, 2)
    assert means(command("fit", log, "--down", "state=*")["Pump"]) == (6, 198 / 5, None)


def test_states_of_several_machines_with_reasons(command):
    rows = ["A,0,Running,", "B,0,Running,", "A,10,Fault,jam", "B,11,Idle,", "A,12,Running,", "B,20,Running,"]
    rows += [
        "A,30,Fault,test",
        "A,31,Running,",
        "A,40,Fault,jam",
        "A,41,Fault,jam",
        "A,44,Idle,",
        "B,50,Idle,",
    ]
    log = "\n".join(["machine,time (h),status,reason", *rows])
    found = command("fit", log, "--failed", "time", "--only", "reason=jam")
    assert (means(found["A"]), found["B"]["running_hours"]) == ((2, 44 / 2, 3), 50)


@pytest.mark.parametrize(
    ("log", "options", "expected"),
    [
        # A stop that fills a shift is one stop, and a column may count several.
        ("machine,run (h),down (h)\nA,8,0\nA,5,3\nA,0,8\nA,7,1\nA,8,0\nA,6,2", "", (2, 17, 7)),
        ("machine,run (h),down (h),stops\nA,8,0,0\nA,5,3,2\nA,7,1,0\nA,6,2,1", "", (3, 26 / 3, 2)),
        ("machine,operating hours,failures\nA,900,3\nA,600,0", "", (3, 500, None)),
        (
            "machine,date,down (h)\nA,2025-03-01,2\nA,2025-03-02,0\nA,2025-03-03,4\nA,2025-03-04,0",
            "",
            (2, 45, 3),
        ),
        ("machine,date,down (h),stops\nA,2025-03-01,0,0\nA,2025-03-02,6,3", "", (3, 14, 2)),
        ("machine,down (h)\nA,1\nA,3", "--from 2025-03-01 --to 2025-03-02", (2, 22, 2)),
        ("machine,down (h)\nA,1\nA,3\nA total,4\nB,2\nB,2\nB total,4", "", (2, None, 2)),
        (
            "machine,start,end,run (h),down (h)\nA,2025-03-01 06:00,2025-03-01 14:00,8,0\n"
            "A,2025-03-01 14:00,2025-03-01 22:00,6,2",
            "",
            (1, 14, 2),
        ),
    ],
)
def test_reports_of_shifts(command, log, options, expected):
    found = command("fit", log, *options.split())
    assert means(found["A"]) == expected
    assert found["A"]["repair_law"] != "fixed"


@pytest.mark.parametrize(
    ("header", "rows", "options"),
    [
        ("date;start;end", ["2025-03-03;2330;30", "2025-03-05;30;130"], ""),
        ("date;start;end", ["2025-03-03;23.30;0.30", "2025-03-05;0.30;1.30"], ""),
        ("date;start;end", ["2025-03-03;0.9583333;0", "2025-03-05;0;0.0416667"], ""),
        ("date;time;down (h)", ["2025-03-03;2330;1", "2025-03-05;0030;1"], ""),
        ("Jahr;Monat;Tag;start;end", ["2025;März;3;23:30;0:30", "2025;März;5;0:30;1:30"], ""),
        ("a;b;c;d;down (h)", ["3;25;3;23:30;1", "3;25;5;0:30;1"], "--failed b,a,c,d"),
        (
            "Uhrzeit;Datum;down (h)",
            ["23:30;3.3.2025;1", "0:30;5.3.2025;1"],
            "--failed Datum --failed Uhrzeit",
        ),
    ],
)
def test_moments_in_several_columns(command, header, rows, options):
    log = "\n".join([f"machine;{header}", *(f"A;{row}" for row in rows)])
    assert means(command("fit", log, *options.split())["A"]) == (2, 24, 1)


def test_a_worksheet_for_each_machine(command, tmp_path):
    book = openpyxl.Workbook()
    for name, days in (("Saw", (1, 11)), ("Drill", (2, 6))):
        sheet = book.create_sheet(name)
        for row in [
            ("start", "end"),
            *((datetime(2025, 1, day, 8), datetime(2025, 1, day, 9)) for day in days),
        ]:
            sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    assert means(command("fit", tmp_path / "log.xlsx")["Drill"]) == (2, 239 / 2, 1)
    sheet["B3"] = "#N/A"
    book.save(tmp_path / "log.xlsx")
    assert "worksheet 'Drill', row 3, column 'end': '#N/A'" in command("fit", tmp_path / "log.xlsx")


def test_failure_times_alone_give_a_sheet_to_fill_in(command, tmp_path):
    assert noted(command("fit", "failures_only.csv", "--out", tmp_path / "line.csv"), "Fill in each MTTR")
    assert "row 2, machine 'Fan', column 'MTTR (h)'" in command("plant", tmp_path / "line.csv")


def test_no_sheet_is_made_while_an_open_entry_hides_most_stops(command, tmp_path):
    log = "\n".join(
        ["machine,failed (h),restored (h)", *(f"A,{n},{n + 1}" for n in range(0, 200, 10)), "A,45,900"]
    )
    sheet = tmp_path / "line.csv"
    assert "give --longest 24" in command("fit", log, "--out", sheet)
    assert not sheet.exists()
    assert means(command("fit", log, "--out", sheet, "--longest", 24)["A"]) == (20, 9, 1)
    command("fit", log, "--out", sheet, "--longest", 1000)
    assert noted(command("plant", sheet), "MTTR is longer than the MTBF for 'A'")


def test_a_model_far_from_its_log_is_pointed_out(command, tmp_path):
    def log(apart):
        rows = (f"M{m},{n + apart * m},{n + apart * m + 1}" for m in range(4) for n in range(0, 2000, 100))
        return "\n".join(["machine,failed (h),restored (h)", *rows])

    assert not noted(command("fit", log(10), "--out", tmp_path / "line.csv"), "far from")
    # Stopping together, the four lose 20 h in 1,901.
    assert noted(
        command("fit", log(0), "--out", tmp_path / "line.csv"), f"the {8760 * 20 / 1901:.1f} h a year"
    )
