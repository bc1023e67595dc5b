import pandas as pd
import pytest
import sympy as sp

from reliability import Event, Exponential, General, Model, elasticities, sweep
from reliability.compendium import Report, bars, curves, flow_chart, state_table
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


def test_a_sweep_of_two_parameters_is_a_line_for_each_value_of_the_second():
    x, k = sp.symbols("x alpha3")
    panel = curves(sweep({"y": k * x * (4 - x)}, {x: [1, 2, 3], k: [1, 2]}), "size", "yield", by="alpha3")
    assert panel.numbers.groupby("curve").y.apply(list).to_dict() == {
        "α₃ = 1": [3, 4, 3],
        "α₃ = 2": [6, 8, 6],
    }
    assert "yield against size" in panel.alt and "from 6.00 to 6.00, with a peak of 8.00" in panel.alt


def test_words_take_the_place_of_short_names(tmp_path, capsys):
    panel = curves({"x": [1, 2], "y": [3, 4]}, "x", "y", printed=LINE, names={"y": "profit"})
    assert set(panel.numbers.curve) == {"profit", "profit, printed"}
    ranking = elasticities(sp.Symbol("x") ** 2, {"x": 3})
    assert bars(ranking, "elasticity", names={"x": "size"}).alt == "Bars of elasticity: size, 2.00."
    Report("no paper", {"output_dir": str(tmp_path)}).headline({"A": 0.5}, names={"A": "availability"})
    assert "availability" in capsys.readouterr().out
    assert pd.read_csv(tmp_path / "headline.csv").measure.tolist() == ["A"]


def test_the_table_of_states_is_read_from_the_model():
    events = [
        Event("fault", Exponential(1), {0: {1: 0.25, 2: 0.75}, 1: 2}),
        Event("repair", General("G"), {1: 0, 2: 0}),
    ]
    table = state_table(Model(events, up={0}, initial=0, failed={2}), {0: "sound", 1: "idle"})
    assert table.to_numpy().tolist() == [
        ["0", "sound", "up", "yes", "fault → 1 (chance 0.25) or 2 (chance 0.75)"],
        ["1", "idle", "down, not failed", "yes", "fault → 2; repair → 0"],
        ["2", "", "failed", "yes", "repair → 0"],
    ]
