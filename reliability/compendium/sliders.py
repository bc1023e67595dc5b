"""Sliders that redraw a picture. The callback only sets an image, so headless runs see no output."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets
import numpy as np

from reliability.compendium.plots import Panel, described, render

_STEPS = 100


class Sliders(ipywidgets.VBox):
    """`plot(values)` gives a panel or several. `ranges` maps a value's name to (label, low, high)."""

    def __init__(
        self,
        plot: Callable[[dict[str, Any]], Panel | Sequence[Panel]],
        values: Mapping[str, Any],
        ranges: Mapping[str, tuple[str, float, float]],
    ) -> None:
        self.plot, self.values = plot, values.copy() if isinstance(values, dict) else dict(values)
        self.controls = {name: _slider(values[name], *span) for name, span in ranges.items()}
        self.picture = ipywidgets.Image(
            value=self._drawn(), format="png", layout={"max_width": "100%", "align_self": "flex-start"}
        )
        self.message = ipywidgets.HTML()
        for control in self.controls.values():
            control.observe(self._redraw, "value")
        super().__init__([*self.controls.values(), self.message, self.picture])

    def _drawn(self) -> bytes:
        panels = self.plot(self.values | {name: control.value for name, control in self.controls.items()})
        panels = [panels] if isinstance(panels, Panel) else panels
        self.alt = described(panels)
        return render(panels, dpi=96)

    def _redraw(self, _: object) -> None:
        try:
            self.picture.value, self.message.value = self._drawn(), ""
        except ValueError as error:  # otherwise it would go to the log, and leave a stale picture unexplained
            self.message.value = f"<b>Not redrawn.</b> {escape(str(error))}"


def _slider(value: float, label: str, low: float, high: float) -> ipywidgets.Widget:
    low, high = min(low, value), max(high, value)
    common = {"value": value, "description": label, "readout_format": ".4g", "continuous_update": False}
    room = max(16, round(0.5 * len(label)))
    common |= {"style": {"description_width": f"{room}em"}}
    common |= {"layout": {"width": f"{room + 24}em", "max_width": "100%"}}
    if low > 0 and high / low >= 30:
        return ipywidgets.FloatLogSlider(
            min=np.log10(low), max=np.log10(high), step=np.log10(high / low) / _STEPS, **common
        )
    return ipywidgets.FloatSlider(min=low, max=high, step=(high - low) / _STEPS, **common)
