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
from reliability.compendium.paper import Paper
from reliability.compendium.parameters import checked
from reliability.compendium.plots import Panel, render
from reliability.compendium.sliders import Sliders
from reliability.drawing import Drawing
from reliability.tables import write_table


class Report:
    """Make one in the cell after the parameters, from the notebook's name and `globals()`."""

    def __init__(self, notebook: str, namespace: dict[str, Any]) -> None:
        self._notebook, self._parameters = notebook, checked(notebook, namespace)
        self._folder = Path(folder).expanduser() if (folder := self._parameters.get("output_dir")) else None
        self._for_print = bool(self._parameters.get("pdf_and_latex"))

    @cached_property
    def paper(self) -> Paper:
        """What `data/<notebook>.yaml` says of the paper."""
        return Paper(self._notebook)

    @property
    def values(self) -> dict[str, Any]:
        """This run's numbers by symbol name, and the paper's laws in the family `repair_law`."""
        return self.paper._values(self._parameters)

    def say(self, text: str) -> None:
        """Show Markdown that holds computed numbers."""
        text = "\n".join(line.strip() for line in text.strip().splitlines())
        display({"text/markdown": text, "text/plain": "<Markdown>"}, raw=True)

    def figure(self, name: str, *panels: Panel) -> None:
        """Show the panels, and write the picture with its numbers beside it."""
        picture = render(panels)
        self._show_picture(name, picture, 1.5)
        self._write(f"{name}.png", lambda: picture)
        if self._for_print:
            self._write(f"{name}.pdf", lambda: render(panels, "pdf"))
        numbers = [
            panel.numbers.assign(panel=panel.title) if len(panels) > 1 else panel.numbers for panel in panels
        ]
        self._write_csv(name, pd.concat(numbers))

    def diagram(self, name: str, drawing: Drawing) -> None:
        # Shown as pixels: nbval would compare an SVG, whose coordinates differ between systems.
        self._show_picture(name, drawing._render("png"), 2)
        self._write(f"{name}.svg", lambda: drawing._repr_svg_().encode())
        if self._for_print:
            self._write(f"{name}.pdf", lambda: drawing._render("pdf"))

    def table(self, name: str | None, table: pd.DataFrame, digits: int = 6, *, show: bool = True) -> None:
        """Show the table with `digits` significant digits. Write it too, if it has a name."""
        if show:
            display(tabulation.bundle(table, digits), raw=True)
        if name:
            self._write_csv(name, tabulation.flat(table))
            if self._for_print:
                self._write(f"{name}.tex", lambda: tabulation.latex(table, digits).encode())

    def headline(self, measures: Mapping[str, float]) -> None:
        """The few results that a batch of scenarios gathers."""
        self.table("headline", pd.DataFrame({"measure": list(measures), "value": list(measures.values())}))

    def sliders(
        self,
        plot: Callable[[dict[str, Any]], Panel | Sequence[Panel]],
        values: Mapping[str, Any],
        ranges: Mapping[str, tuple[str, float, float]],
    ) -> Sliders:
        """Show `plot(values)` under a slider for each of `ranges`: {name: (label, low, high)}."""
        sliders = Sliders(plot, values, ranges)
        still = {
            "image/png": b64encode(sliders.picture.value).decode(),
            "text/plain": "<Sliders: run the notebook to move them>",
        }
        display(sliders._repr_mimebundle_() | still, raw=True)
        return sliders

    def _show_picture(self, name: str, png: bytes, sharpness: float) -> None:
        (width,) = struct.unpack(">I", png[16:20])
        bundle = {"image/png": b64encode(png).decode(), "text/plain": f"<{name}>"}
        display(bundle, metadata={"image/png": {"width": round(width / sharpness)}}, raw=True)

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
