"""From fits to a line, and how sure its ranking is."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reliability.compendium.plots import render
from reliability.logs.stops import Entries, History
from reliability.plant import Line, Machine, assess, build_model, fit, line_from, pictures, ranking_confidence


def logged(name, stops, mtbf, mttr=1.0):
    repairs = np.full(stops, mttr)
    entries = Entries(np.arange(stops), 0 * repairs, 3600 * repairs)
    return fit(History(name, stops, np.full(stops - 1, float(mtbf)), repairs, entries, dated=False))


@pytest.mark.parametrize("stops", [4, 200])
def test_the_share_of_first_places_follows_the_f_distribution(stops):
    # In series with equal repairs, A's failures matter more just when its true rate is the higher.
    fits = [logged("A", stops, 100), logged("B", stops, 150)]
    table = ranking_confidence(line_from(fits)[0], fits, draws=100).set_index(["machine", "change"])
    chance = stats.f(2 * stops - 2, 2 * stops - 2).cdf(1.5)
    assert table.loc[("A", "10% faster repair"), "first of its kind"] == pytest.approx(chance, abs=0.1)
    assert table["first of all"].sum() == pytest.approx(1)


@pytest.mark.parametrize(("crews", "spare"), [(1, 0), (2, 0), (1, 1)])
def test_times_known_for_sure_give_the_diagrams_ranking(crews, spare):
    machines = (
        Machine("A", 100, 6, "A", law="lognormal", cv=0.8),
        Machine("B", 300, 9, "B", 2, 2, cold=True, law="weibull", cv=0.5),
        Machine("C", 900, 30, "C", 1 + spare),
    )
    line = Line(machines, crews)
    table = ranking_confidence(line, [], draws=20).set_index(["machine", "change"])
    for gain in assess(line).ranking:
        median = table.loc[(gain.machine or "", gain.action), "median"]
        # A line with a spare is simulated, and briefly.
        assert median == pytest.approx(gain.hours.value, rel=0.15 if spare else 0.02, abs=5 if spare else 1)


def test_the_log_gives_the_times_and_the_sheet_the_layout():
    layout = Line(
        (Machine("pump", 1, 9, "water"), Machine("Spare", 7, 8, "water"), Machine("Fan", 5, 6, "air"))
    )
    fits = [logged("Pump", 3, 100), logged("Fan", 1, 0, 2.0), logged("Mill", 3, 50), logged("Saw", 1, 0)]
    line, notes = line_from(fits, layout, crews=2)
    found = [(m.name, m.mtbf, m.mttr, m.stage) for m in line.machines]
    assert found == [
        ("pump", 100, 1, "water"),
        ("Spare", 7, 8, "water"),
        ("Fan", 5, 2, "air"),
        ("Mill", 50, 1, "Mill"),
    ]
    assert [note.split(": ")[1] for note in notes] == ["'Spare'.", "'Fan'.", "'Mill'.", "'Saw'."]
    with pytest.raises(ValueError, match="no machine in common"):
        line_from(fits[2:], layout)


def test_names_stay_text_in_pictures():
    fits = [logged(name, 5, 100) for name in ("<b>", r"$\broken{$", "=SUM(A1)")]
    line, _ = line_from(fits)
    for drawing in (pictures.block_diagram(line), build_model(line).diagram(), pictures.state_diagram(line)):
        assert all(name in drawing._repr_svg_() for name in ("&lt;b&gt;", r"$\broken{$", "=SUM(A1)"))
    # Matplotlib would raise on the broken formula, if it took it for one.
    totals = pd.DataFrame({"stops": 1, "down": 2.0}, pd.Index([r"$\broken{$"], name="cause"))
    panels = [
        pictures.pareto_panel(totals),
        *pictures.fit_panels(fits[1:2]),
        pictures.gains_panel(ranking_confidence(line, fits, draws=20)),
    ]
    assert render(panels, dpi=30).startswith(b"\x89PNG")
