import pandas as pd
import pytest

from reliability.compendium import Report, bars, curves, flow_chart
from reliability.compendium.sliders import Sliders
from reliability.compendium.tabulation import bundle

LINE = pd.DataFrame({"x": [1, 2], "y": [3.5, 4]})


def make_everything(**parameters):
    report = Report("no paper", parameters)
    report.figure("figure-1", curves(LINE, "x", "y", printed=LINE, marks={"here": 1.5}))
    report.diagram("figure-2", flow_chart("a", ["b", "c"]))
    report.table("table-1", pd.DataFrame({"name": ["50% & $x$"], "value": [1 / 3]}))


def test_nothing_is_written_without_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make_everything(output_dir="")
    assert not list(tmp_path.iterdir())


def test_a_plot_has_its_numbers_beside_it_and_print_formats_on_request(tmp_path):
    make_everything(output_dir=str(tmp_path), pdf_and_latex=True)
    numbers = pd.read_csv(tmp_path / "figure-1.csv")
    assert numbers[numbers.curve == "y"].y.tolist() == [3.5, 4]
    assert set(numbers.curve) == {"y", "y, printed", "here"}
    assert all((tmp_path / f"figure-{n}.pdf").read_bytes().startswith(b"%PDF") for n in (1, 2))
    assert r"50\% \& \$x\$ & 0.333333 \\" in (tmp_path / "table-1.tex").read_text()


def test_a_shown_table_has_every_row_and_no_markup():
    shown = bundle(pd.DataFrame({"name": [f"<b>{k}" for k in range(200)]}), 6)
    assert "<b>137" in shown["text/plain"] and "<b>" not in shown["text/html"]


def test_a_slider_redraws_with_its_new_value_and_reports_a_bad_one():
    seen = []

    def plot(values):
        if values["x"] > 8:
            raise ValueError("x is <too> large")
        seen.append(values)
        return bars({"$x$": values["x"], "other": values["other"]}, "size")

    sliders = Sliders(plot, {"x": 2, "other": 3}, {"x": ("x", 0.1, 10)})
    first = bytes(sliders.picture.value)
    sliders.controls["x"].value = 5
    assert seen[-1] == {"x": pytest.approx(5), "other": 3} and bytes(sliders.picture.value) != first
    sliders.controls["x"].value = 9
    assert "&lt;too&gt; large" in sliders.message.value
    sliders.controls["x"].value = 2
    assert sliders.message.value == "" and bytes(sliders.picture.value) == first
