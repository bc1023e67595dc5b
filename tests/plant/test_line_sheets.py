"""Sheets with textbook answers, and bad ones, through `reliability plant`."""

import json
from math import exp

import pytest
from log_commands import FILES

from reliability.commands import main
from reliability.plant import assessment

DAIRY = "machine,failure rate,repair rate,stage,repair law\nR,0.001,0.01,,{0}\nP,0.002,0.02,,{0}\n"
DAIRY += "H1,0.01,0.03,packing,{0}\nH2,0.02,0.05,Packing,{0}\n"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """The command's JSON (or text), or its complaint if it fails."""
    monkeypatch.setattr(assessment, "_EFFORT", 1e6)

    def run(text, *options, as_json=True):
        (tmp_path / "line.csv").write_text(text, encoding="utf-8")
        status = main(["plant", str(tmp_path / "line.csv"), *["--json"] * as_json, *map(str, options)])
        printed = capsys.readouterr()
        if status:
            assert not printed.out
            return printed.err
        return json.loads(printed.out, parse_constant=pytest.fail) if as_json else printed.out

    return run


@pytest.mark.parametrize(
    ("law", "availability", "mtsf"), [("", 0.7223639495, 131.3500666), ("Fixed", 0.7593726440, 122.5533457)]
)
def test_the_dairy_plant(run, law, availability, mtsf):
    found = run(DAIRY.format(law))
    assert (found["method"], found["availability_interval"]) == ("exact", None)
    assert (found["availability"], found["mtsf"]) == pytest.approx((availability, mtsf), rel=1e-9)
    assert found["hours_lost_a_year"] == pytest.approx(8760 * (1 - availability))


@pytest.mark.parametrize(
    ("columns", "row", "crews", "availability", "mtsf"),
    [
        # Birth and death chains with λ = 0.01 and μ = 0.05.
        ("count", "2", 1, 1.4 / 1.48, 400),
        ("count", "2", 2, 1 - (1 / 6) ** 2, 400),
        ("count,standby", "2,cold", 1, 1.2 / 1.24, 700),
        ("count,needed", "3,2", 1, 1.6 / 1.84, 0.1 / 0.0006),
        ("count,needed,standby", "3,2,COLD", 2, 1.4 / 1.48, 0.09 / 0.0004),
        # Gaver's standby pair with a fixed repair, and a series line, where only means matter.
        ("count,standby,repair law", "2,cold,fixed", 1, 1 / (0.2 + exp(-0.2)), 100 + 100 / (1 - exp(-0.2))),
        ("count,needed,repair law,repair cv", "2,2,lognormal,3", 4, 1 / 1.4, 50),
    ],
)
def test_textbook_stages(run, columns, row, crews, availability, mtsf):
    found = run(f"machine,mtbf,mttr,{columns}\nA,100,20,{row}", "--crews", crews)
    assert (found["availability"], found["mtsf"]) == pytest.approx((availability, mtsf), rel=1e-9)


def test_a_cold_row_backs_up_a_hot_one_wherever_it_is_listed(run):
    found = run("machine,mtbf,mttr,stage,standby\nSpare,100,20,Pump,cold\nPump,50,20,Pump,")
    # T = 50 + 1/0.06 + (0.05/0.06) T: the pump fails, then its repair races the spare's failure.
    assert found["mtsf"] == pytest.approx(400)


def test_the_ranking_of_one_machine(run):
    ranking = run("Machine,MTBF (days),MTTR (min)\nA,5,720")["ranking"]
    down = {
        "one more spare": 0.02 / 1.22,
        "10% fewer failures": 0.09 / 1.09,
        "10% faster repair": 0.09 / 1.09,
    }
    down["one more crew"] = 1 / 11
    assert [gain["change"] for gain in ranking] == list(down)
    assert [gain["hours_saved_a_year"] for gain in ranking] == pytest.approx(
        [8760 * (1 / 11 - x) for x in down.values()]
    )


def test_several_crews_with_general_repair_are_simulated_and_say_so(run):
    sheet = "machine,mtbf,mttr,count,repair law\nA,100,20,2,fixed"
    found = run(sheet, "--crews", 2)
    low, high = found["availability_interval"]
    assert found["method"] == "simulation"
    assert low < 35 / 36 < high < low + 0.003  # with a crew each, the two machines are independent
    assert "Simulated, because several crews" in run(sheet, "--crews", 2, as_json=False)


def test_a_line_of_countless_states_is_simulated(run):
    found = run("machine,mtbf,mttr,count\n" + "".join(f"M{n},100,5,2\n" for n in range(15)), "--crews", 30)
    low, high = found["availability_interval"]
    assert "too many states" in found["simulated_because"]
    # With a crew each, the stages are nearly independent: each is down 0.05²/1.1 as long as it is up.
    assert low - 0.001 < 1 / (1 + 15 * 0.05**2 / 1.1) < high + 0.001
    assert len(found["ranking"]) == 46


def test_a_line_that_never_stops(run):
    found = run("machine,failure rate,mttr\nA,0,5")
    assert (found["availability"], found["mtsf"]) == (1, None)
    found = run("machine,mtbf,mttr,count,repair law\nA,1000,1,30,fixed", "--crews", 2)
    assert found["availability_interval"][0] < found["availability"] == 1
    assert "too rarely" in found["notes"][0]


def test_names_stay_as_typed(run):
    names = ["=SUM(A1)", "$x$", "<b>", "007", "NA", "all working"]
    found = run("machine,mtbf,mttr\n" + "".join(f"{name},100,1\n" for name in names))
    assert {gain["machine"] for gain in found["ranking"]} == {*names, None}
    assert found["availability"] == pytest.approx(1 / 1.06)


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("mtbf", "-5", "more than 0"),
        ("mtbf", "0", "more than 0"),
        ("mtbf", "about 5", "not a number"),
        ("mtbf", "inf", "not a number"),
        ("mtbf", "1e999", "must be from"),
        ("mttr", "", "no value"),
        ("mttr", "NaN", "no value"),
        ("repair rate", "7", "contradicts"),
        ("count", "1.5", "whole number"),
        ("count", "1000000", "whole number"),
        ("count", "#DIV/0!", "not a number"),
        ("needed", "2", "more than the 1"),
        ("standby", "warm", "'hot'"),
        ("repair law", "lognromal", "Did you mean 'lognormal'"),
        ("repair cv", "0.5", "needs a 'repair law'"),
        ("repair cv", "-1", "must be from"),
    ],
)
def test_a_bad_value_is_pointed_to(run, column, value, words):
    good = {"machine": "A", "mtbf": "100", "mttr": "2"}
    rows = [{column: ""} | good, {column: ""} | good | {"machine": "Press", column: value}]
    complaint = run("\n".join(["Line 2", "", ",".join(rows[0]), *(",".join(row.values()) for row in rows)]))
    assert f"row 5, machine 'Press', column '{column}'" in complaint
    assert words in complaint


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("machine,mtbf\nA,1", "no column 'mttr' or 'repair rate'"),
        ("machine,mtbf,mttr\n", "0 rows"),
        ("machine,mtbf,mttr,neded\nA,9,1,1", "Did you mean 'needed'"),
        ("machine,mtbf,mttr,mttr\nA,9,1,2", "Rename one"),
        ("machine,mtbf,mttr\nA,9,1\nA,8,1", "also in row 2"),
        ("machine,mtbf,mttr\n,9,1", "Give the machine a name"),
        ("machine,mtbf,mttr,stage,needed\nA,9,1,s,1\nB,9,1,s,2", "differs from row 2"),
        ("machine,mtbf,mttr,repair law\nA,9,1,weibull", "needs one"),
        ("machine,mtbf,mttr,repair law,repair cv\nA,9,1,fixed,0.5", "must be 0"),
        ("machine,mtbf,mttr,repair law,repair cv\nA,9,1,uniform,2", "does not suit"),
        ("machine,mtbf,mttr\n" + "".join(f"M{n},9,1\n" for n in range(201)), "from 1 to 200"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_bad_sheet_says_what_to_do(run, sheet, words):
    assert words in run(sheet)


def test_there_must_be_a_crew(run):
    assert "at least 1" in run(DAIRY.format(""), "--crews", 0)


@pytest.mark.parametrize(
    "text",
    [
        "machine,mtbf,mttr,stage\n1,100,10,\n2,100,10,1",
        "machine,mtbf,mttr\np,100,10\nP,100,10",
        "machine,mtbf,mttr\nA,100,10\nB,100,10\nTotal line,50,10\nAverage,100,10",
        "machine,failure rate (per 10⁶ h),MTTR/min,count\nA,10000,600,1\nB,10000,600,1",
        "machine,Mean time between failures (MTBF),MTTR (working hours)\nA,100,10\nB,100,10",
        "machine,mtbf,mttr,MTTR unit\nA,100,600,min\nB,100,10,h",
    ],
)
def test_two_machines_in_series(run, text):
    assert run(text)["availability"] == pytest.approx(1 / 1.2)


def test_a_stages_number_does_not_settle_the_decimal_mark(run):
    assert "--decimal" in run("Machine;Stage;MTBF;MTTR\nFiller;1.1;1.200;4\nCapper;1.2;800;3")


def test_a_cv_in_per_cent(run):
    """A cold pair has MTSF (1 + 1/(1 - G*(λ)))/λ, and this gamma law has G*(λ) = 1.05⁻⁴."""
    found = run("machine,mtbf,mttr,count,standby,repair law,repair cv (%)\nA,100,20,2,cold,gamma,50")
    assert found["mtsf"] == pytest.approx(100 + 100 / (1 - 1.05**-4))


def test_subtotals_are_no_machines(command):
    found = command("plant", "subtotal_sheet.csv")
    assert {gain["machine"] for gain in found["ranking"]} == {"Saw", "Drill", "Oven", "Booth", None}
    assert found["hours_lost_a_year"] == pytest.approx(96 / (1 + 96 / 8760))


@pytest.mark.parametrize(
    ("row", "machines"),
    [("Cutting total,50,7", 3), ("Summe,,4", 3), ("Total station,70,3", 4), ("Sump,50,7", 4)],
)
def test_a_total_is_told_by_its_name_and_its_figures(run, row, machines):
    assert len(run(f"machine,mtbf,mttr\nA,100,10\nB,100,4\n{row}\nC,100,1")["ranking"]) == 3 * machines + 1


def test_a_machine_that_never_failed(command):
    assert "write never" in command("plant", "never_failed.csv")
    found = command("plant", (FILES / "never_failed.csv").read_text().replace("Hoist,", "Hoist,Never"))
    assert found["availability"] == pytest.approx(1 / (1 + 2 / 300 + 4 / 500 + 10 / 900 + 1 / 700))


@pytest.mark.parametrize(
    ("sheet", "options", "words"),
    [
        ("machine,mtbf,mttr\nA,120,12", (), "hours are assumed"),
        ("MTBF in days and MTTR in minutes\nmachine,mtbf,mttr\nA,5,720", (), "'mtbf' is in days"),
        ("MTBF in days\nmachine,mtbf,mttr\nA,5,12", (), "No unit is named for 'mttr'"),
        ("machine,mtbf (days),mttr\nA,5,720", ("--unit", "min"), ""),
        ("machine,failure rate (pro Tag),MTTR (Std.)\nA,0.2,12", (), ""),
    ],
)
def test_the_units_of_a_sheet(run, sheet, options, words):
    found = run(sheet, *options)
    assert found["availability"] == pytest.approx(1 / 1.1)
    assert words in " ".join(found["notes"]) if words else not found["notes"]


def test_a_spare_that_loses_hours_is_explained(command):
    assert "'Transformer' (32.1 h a year)" in (printed := command("plant", "spare_loses.csv", as_json=False))
    assert "ties up the one crew" in printed


@pytest.mark.parametrize(("law", "crews"), [("", 1), ("", 2), ("fixed", 1)])
def test_a_long_series_line_is_exact_and_shows_its_top(run, law, crews):
    sheet = "machine,mtbf,mttr,repair law\n" + "".join(f"M{n},{5000 + n},2,{law}\n" for n in range(100))
    printed = run(sheet, "--crews", crews, as_json=False)
    load = sum(2 / (5000 + n) for n in range(100))
    assert "Solved exactly." in printed
    assert f"{1 / (1 + load):.6f}" in printed
    assert len(printed.splitlines()) < 35
    assert "281 more changes" in printed


def test_the_whole_ranking_on_request(run):
    sheet = "machine,mtbf,mttr\n" + "".join(f"M{n},500,2\n" for n in range(8))
    assert run(sheet, "--all", as_json=False).count("10% faster repair") == 8
