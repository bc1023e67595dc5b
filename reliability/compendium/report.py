"""A notebook's output: shown on the page and, where `output_dir` is set, written to files."""

import struct
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display

from reliability.compendium import tabulation
from reliability.compendium.exercises import key, mark
from reliability.compendium.glossary import notation
from reliability.compendium.late_changes import watch
from reliability.compendium.paper import Paper
from reliability.compendium.parameters import checked, comments
from reliability.compendium.plots import Panel, described, render
from reliability.compendium.sliders import Sliders
from reliability.drawing import Drawing
from reliability.tables import write_table


class Report:
    """Shows a notebook's results, and writes them to its `output_dir` if that is set.

    Make one in the cell after the parameters: `Report("dairy", globals())`. `notebook` is the notebook's
    name, which finds `data/<notebook>.yaml`. The parameters are read from `namespace` and checked.
    """

    def __init__(self, notebook: str, namespace: dict[str, Any]) -> None:
        self._notebook, self._namespace = notebook, namespace
        self._parameters = checked(notebook, namespace, self.paper.data)
        self._folder = Path(folder).expanduser() if (folder := self._parameters.get("output_dir")) else None
        self._for_print = bool(self._parameters.get("pdf_and_latex"))
        watch(self._parameters, self.paper.data.get("parameters", {}), namespace)

    @cached_property
    def paper(self) -> Paper:
        """What `data/<notebook>.yaml` says of the paper."""
        return Paper(self._notebook)

    @property
    def values(self) -> dict[str, Any]:
        """This run's numbers by symbol name, and the paper's laws in the family `repair_law`.

        `report.values | {"lam": 0.002}` is a copy with a change, under any name that the page shows.
        """
        return self.paper._values(self._parameters)

    def say(self, text: str) -> None:
        """Show `text` as Markdown. Use it for a sentence that holds computed numbers."""
        text = "\n".join(line.strip() for line in text.strip().splitlines())
        display({"text/markdown": text, "text/plain": "<Markdown>"}, raw=True)

    def figure(self, name: str, *panels: Panel, alt: str = "") -> None:
        """Show the `panels`, two to a row. Write the picture as `name`.png, and its numbers as `name`.csv.

        `alt` describes it for a reader who cannot see it. By default the panels describe themselves.
        """
        picture = render(panels)
        self._show_picture(name, picture, 1.5, alt or described(panels))
        self._write(f"{name}.png", lambda: picture)
        if self._for_print:
            self._write(f"{name}.pdf", lambda: render(panels, "pdf"))
        numbers = [
            panel.numbers.assign(panel=panel.title) if len(panels) > 1 else panel.numbers for panel in panels
        ]
        self._write_csv(name, pd.concat(numbers))

    def diagram(self, name: str, drawing: Drawing, *, alt: str = "") -> None:
        """Show a `drawing`, from `model.diagram()` or `flow_chart`, and write it as `name`.svg.

        `alt` describes it for a reader who cannot see it. By default the drawing describes itself.
        """
        # Shown as pixels: nbval would compare an SVG, whose coordinates differ between systems.
        self._show_picture(name, drawing._render("png"), 2, alt or drawing.alt or name)
        self._write(f"{name}.svg", lambda: drawing._repr_svg_().encode())
        if self._for_print:
            self._write(f"{name}.pdf", lambda: drawing._render("pdf"))

    def table(
        self,
        name: str | None,
        table: pd.DataFrame | Mapping[str, Any],
        digits: int = 6,
        *,
        show: bool = True,
        names: Mapping[str, str] | None = None,
    ) -> None:
        """Show `table` with `digits` significant digits, and write it as `name`.csv unless `name` is None.

        `table` is a DataFrame, or {measure: value}. `names` gives the words to show for its headings and
        labels, as {label: words}; the CSV file keeps the labels. With `show=False` it is only written.
        """
        if isinstance(table, Mapping):
            table = pd.DataFrame({"measure": list(table), "value": list(table.values())})
        worded = tabulation.worded(table, names or {})
        if show:
            display(tabulation.bundle(worded, digits), raw=True)
        if name:
            self._write_csv(name, tabulation.flat(table))
            if self._for_print:
                self._write(f"{name}.tex", lambda: tabulation.latex(worded, digits).encode())

    def headline(
        self, measures: Mapping[str, float], *, show: bool = True, names: Mapping[str, str] | None = None
    ) -> None:
        """Write the few results that a batch of scenarios gathers: `measures` is {name: value}.

        They are shown too, unless `show` is False, with any `names` as {name: words}.
        """
        self.table("headline", dict(measures), show=show, names=names)

    def notation(self, meanings: Mapping[str, str] | None = None) -> None:
        """Show a table of the notation: each symbol with its meaning, unit, value in this run, and origin.

        A parameter has a row if its comment reads `# meaning [unit] (printed)`, or `(recovered)` or
        `(assumed)`. `meanings` adds the laws and the measures, as {symbol: "meaning [unit]"}.
        """
        remarks = comments(self._notebook, self._namespace)
        rows = notation(self._parameters, remarks, self.paper.data, meanings or {})
        self.table("notation", rows.loc[:, rows.astype(bool).any() | rows.empty])

    def check(self, exercise: int | str, answer: Any) -> None:
        """Say whether `answer` is right for the `exercise` of this number, without showing the right one.

        A number must hold to three significant digits, at this run's parameters. A formula must hold for
        all values. `None` is no answer yet.
        """
        if answer is None:
            self.say("*No answer yet. Put yours in the place of `None`, and run this cell.*")
        else:
            self.say(mark(answer, key(self._notebook, exercise, self._namespace)))

    def sliders(
        self,
        plot: Callable[[dict[str, Any]], Panel | Sequence[Panel]],
        values: Mapping[str, Any],
        ranges: Mapping[str, tuple[str, float, float]],
    ) -> Sliders:
        """Show the panel `plot(values)` under a slider for each of `ranges`: {name: (label, low, high)}.

        Assign the result to a name, or it shows twice. A page with no kernel shows a still picture.
        """
        sliders = Sliders(plot, values, ranges)
        still = {
            "image/png": b64encode(sliders.picture.value).decode(),
            "text/plain": "<Sliders: run the notebook to move them>",
        }
        display(sliders._repr_mimebundle_() | still, metadata={"image/png": {"alt": sliders.alt}}, raw=True)
        return sliders

    def _show_picture(self, name: str, png: bytes, sharpness: float, alt: str) -> None:
        (width,) = struct.unpack(">I", png[16:20])
        bundle = {"image/png": b64encode(png).decode(), "text/plain": f"<{name}>"}
        display(bundle, metadata={"image/png": {"width": round(width / sharpness), "alt": alt}}, raw=True)

    def _path(self, name: str) -> Path | None:
        if self._folder:
            self._folder.mkdir(parents=True, exist_ok=True)
        return self._folder and self._folder / name

    def _write(self, name: str, content: Callable[[], bytes]) -> None:
        if path := self._path(name):
            path.write_bytes(content())

    def _write_csv(self, name: str, table: pd.DataFrame) -> None:
        if path := self._path(f"{name}.csv"):
            # Ten digits hold on any processor.
            write_table(table.map(lambda x: float(f"{x:.10g}") if isinstance(x, float) else x), path)
