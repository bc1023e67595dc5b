"""The answer in words, and the chapter saved as one page."""

import re

import pytest
from bs4 import BeautifulSoup
from log_commands import FILES
from stored_chapters import cells, prose, table
from toy_compendium import ROOT

from reliability.plant import assess, fit, line_from, pictures, ranking_confidence, read_log
from reliability.plant.answer import answer_of
from reliability.running.execution import execute
from reliability.running.notebook import Notebook

NAME = "<script>*Gearbox* $x$"


def answer_to(path, **options):
    log = read_log(path, **options)
    fits = [fit(history) for history in log.histories]
    line, _ = line_from(fits)
    return answer_of(line, assess(line), log, fits, ranking_confidence(line, fits))


def test_the_answer_holds_the_model_against_the_log():
    answer = answer_to(FILES / "censoring.csv")
    # No stops overlap, so the line lost all of the log's 262 hours in 8,690.
    assert f"By the log it stopped for {262 * 8760 / 8690:.0f} hours" in answer.facts[0]
    assert answer.facts[1] == "In the log, Gearbox was down longest: 240 hours, in 1 stop."
    assert "one more spare for Gearbox" in answer.advice
    assert not answer.cautions


def test_a_close_race_and_an_assumed_unit_are_part_of_the_answer(tmp_path):
    rows = (f"{name},100,{repair}" for name in "AB" for repair in (1, 2, 3))
    (tmp_path / "log.csv").write_text("\n".join(["machine,running (h),repair", *rows]))
    answer = answer_to(tmp_path / "log.csv")
    assert re.search(
        r"not a sure choice. Its chief rival is one more spare for B, first in [45]\d%", repr(answer)
    )
    assert answer.cautions == ["The log names no unit for its repair times, so they were read as hours."]
    assert not answer_to(tmp_path / "log.csv", unit="h").cautions


def test_a_pareto_chart_of_many_machines_keeps_the_whole(tmp_path):
    rows = (f"M{n},100,{n}" for n in range(1, 21))
    (tmp_path / "log.csv").write_text("\n".join(["machine,running (h),repair (h)", *rows]))
    drawn = pictures.pareto_panel(read_log(tmp_path / "log.csv").machines).numbers
    assert list(drawn.down) == [*range(20, 8, -1), sum(range(1, 9))]
    assert list(drawn["share so far"])[::12] == pytest.approx([20 / 210, 1])


def test_the_page_stands_alone_and_holds_no_code(tmp_path):
    (tmp_path / "log.csv").write_text((FILES / "censoring.csv").read_text().replace("Gearbox", NAME))
    values = {"log_file": str(tmp_path / "log.csv"), "html": True}
    outcome = execute(Notebook.read(ROOT / "notebooks" / "your_plant.ipynb"), values, ROOT)
    assert not outcome.error
    page = BeautifulSoup(outcome.files["your_plant.html"], "html.parser")
    first, *_, last = page.body.find_all("p", string=re.compile("The change that gains most"))
    assert f"one more spare for {NAME}" in first.text == last.text
    assert not page.select("script, link, pre, code, [href]") and "simulated log" not in page.text
    assert [image["src"][:15] for image in page.select("[src]")] == ["data:image/png;"] * 3


def test_the_chapter_opens_and_ends_with_its_answer():
    shown = [output.data["text/plain"] for cell in cells("your_plant") for output in cell.get("outputs", ())]
    assert shown[0] == shown[-1] and "one more spare for Filler" in shown[0] and "simulated log" in shown[0]
    assert "a spare filler, although the labellers are down for longer" in prose("your_plant")
    assert list(table("your_plant", "pareto-by-machine").index[:2]) == ["Labeller A", "Labeller B"]
