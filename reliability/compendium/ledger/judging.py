"""The verdict on a number or a statement. It differs only if no fair reading of the paper gives it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from reliability.compendium.ledger.conditions import Condition, stacked
from reliability.compendium.ledger.readings import LEEWAY, RECOVERED, Reading, Trial
from reliability.compendium.ledger.search import Box, Margins, find, rounded, stretch
from reliability.compendium.ledger.verdicts import Row, row
from reliability.compendium.tabulation import symbol
from reliability.derivation.wording import listed

Test = Callable[[Trial], np.ndarray]


class Recovery:
    """A recovered reading, and the `cells` that it gives. A rival reading must give them too."""

    def __init__(self, reading: Reading, cells: Iterable[Condition]) -> None:
        trial = Trial(reading)
        self.reading, self.cells = reading, [cell for cell in cells if cell.margins(trial).min() > 0]
        self.admits = cache(self._admits)

    def _admits(self, reading: Reading) -> bool:
        tests = [cell.margins for cell in self.cells]
        return not tests or find(_margins(reading, tests), reading.values, _box(reading, tests)) is not None


class Judge:
    """Judges one condition, under the stated reading and the recovery that its claim names."""

    def __init__(self, condition: Condition, stated: Reading, recovery: Recovery | None) -> None:
        self.condition, self.stated = condition, stated
        self.recovered = recovery.reading if recovery else None
        self.anchors = recovery.cells if recovery else []
        self.admits = recovery.admits if recovery else lambda reading: True
        self.claim, self.loosely = condition.claim, condition.loosely or condition.margins
        self._numbers: dict[Reading, str] = {}

    def verdict(self, misprinted: Callable[[], Iterable[Reading]]) -> Row:
        """`misprinted` gives the readings that keep the paper's slips."""
        holds = self._holds(self.stated)
        failure = self._failure(self.stated) if holds else None
        if holds and not failure:
            return self._row("reproduced", self.stated)
        if self.recovered and self._always(self.recovered):
            return self._recovery(self.recovered)
        if holds:
            return self._open(f"It holds at our assumed values, and fails {failure}.")
        places = [self._success(self.stated)] if self.admits(self.stated) else []
        for reading in misprinted():
            with suppress(ValueError):  # a slip may bring in a symbol that has no value
                if not (self.admits(reading) and self._changed_by(reading)):
                    continue
                if self._always(reading):
                    return self._row("recovered", reading, f"It follows {reading.words}.", self._otherwise())
                if self._holds(reading, self.loosely) or not any(places):
                    places.append(self._success(reading))
        if self.recovered:
            places.append(self._success(self.recovered))
        if any(places):
            return self._open(*[place for place in places if place][:2])
        return self._difference()

    def _recovery(self, reading: Reading) -> Row:
        entry = reading.paper._entry("recovered", self.claim["recovered"])
        found = self._row("recovered", reading, entry["says"].strip(), self._otherwise())
        return found._replace(finding=entry.get("finding", ""))

    def _otherwise(self) -> str:
        """What becomes of a recovered result at the stated values."""
        box = _box(self.stated, [self.loosely])
        if self.condition.shown:
            assumed = f", with our assumed {listed(map(symbol, box))}," if box else ""
            return f"The stated inputs{assumed} give {self._shown(self.stated)}."
        place = self._place(self.stated, [self.loosely], box)
        if place is None:
            whatever = f" for any {listed(map(symbol, box))}" if box else ""
            return f"At the stated inputs it fails{whatever}."
        return f"At the stated inputs it holds {place or 'with our assumed values'}."

    def _open(self, *places: str) -> Row:
        assumed = _box(self.stated, [self.loosely]) and not self.anchors
        reading = self.stated if assumed or not self.recovered else self.recovered
        basis = "Recomputed with assumed values." if assumed and self.condition.shown else ""
        return self._row("undetermined", reading, self.claim.get("cause", ""), basis, *places)

    def _difference(self) -> Row:
        reading, notes = self.stated, [self.claim.get("cause", "")]
        if self.recovered and self.condition.shown:
            ours, theirs = self._shown(self.stated), self._shown(self.recovered)
            far, near = (
                np.inf if x == "no crossing" else abs(float(x) - float(self.claim["printed"]))
                for x in (ours, theirs)
            )
            if near < far / 2:  # so the fairer one to hold against the print
                reading = self.recovered
                notes += ["Recomputed with the recovered settings.", self._otherwise()]
            else:
                notes.append(f"The recovered settings give {theirs}.")
        if box := _box(self.stated, [self.loosely]):
            both = " together with its table" if self.anchors else ""
            notes.append(f"A search over {listed(map(symbol, box))} found no values that give it{both}.")
        return self._row("differs", reading, *notes)

    def _row(self, verdict: str, reading: Reading, *notes: str) -> Row:
        words = {"differs": "does not hold", "undetermined": "holds for some values"}.get(verdict, "holds")
        shown = self._shown(reading) if self.condition.shown else words
        if (untested := self.claim.get("untested")) and verdict != "undetermined":
            verdict, notes = "undetermined", (untested, *notes)
        return row(self.claim, shown, verdict, *notes, self.condition.scope)

    def _shown(self, reading: Reading) -> str:
        if self.condition.shown and reading not in self._numbers:
            self._numbers[reading] = self.condition.shown(Trial(reading))
        return self._numbers[reading]

    def _holds(self, reading: Reading, test: Test | None = None) -> bool:
        return bool((test or self.condition.margins)(Trial(reading)).min() > 0)

    def _always(self, reading: Reading) -> bool:
        return self._holds(reading) and not self._failure(reading)

    def _changed_by(self, reading: Reading) -> bool:
        slipped, right = (self.condition.margins(Trial(x)) for x in (reading, self.stated))
        return slipped.shape != right.shape or not np.allclose(slipped, right, rtol=1e-9, atol=1e-12)

    def _failure(self, reading: Reading) -> str | None:
        """Where, among the values that the paper leaves open, the claim fails."""
        tests = [lambda trial: -self.loosely(trial).min(axis=0, keepdims=True)]
        return self._place(reading, tests, box) if (box := _box(reading, tests)) else None

    def _success(self, reading: Reading) -> str:
        """A sentence on where the claim holds under this reading, or none."""
        tests = [self.loosely, *(anchor.margins for anchor in self.anchors)]
        alone = _box(reading, tests[:1], leeway=bool(self.anchors))
        if self.anchors and find(_margins(reading, tests[:1]), reading.values, alone) is None:
            return ""  # it fails even without its table, which is quicker to see
        if self._holds(reading) and not self.anchors:
            return f"It holds {reading.words} at our assumed values."
        place = self._place(reading, tests, _box(reading, tests, leeway=bool(self.anchors)))
        if place is None:
            return ""
        if not place:
            return f"It holds {reading.words}, within the rounding of the cells that it is taken from."
        if reading is self.recovered:
            return f"It holds {place} in the recovered settings, which then give the same cells."
        return " ".join(filter(None, ["It holds", reading.words and f"{reading.words},", f"{place}."]))

    def _place(self, reading: Reading, tests: Sequence[Test], box: Box) -> str | None:
        """In words, a setting in `box` that passes the tests. Values not named stay as they are."""
        margins, start = _margins(reading, tests), reading.values
        if (point := find(margins, start, box)) is None:
            return None
        if not (point := {name: start[name] for name in self.condition.along if name in box} | point):
            return ""
        *others, last = point
        one_moved = all(x in self.condition.along and point[x] == start[x] for x in others)
        if (
            one_moved
            and not self.condition.shown
            and (ends := stretch(margins, last, point[last], box[last]))
        ):
            at = f", at {_setting({x: start[x] for x in others})}" if others else ""
            return f"for {_name(last)} from {ends[0]:g} to {ends[1]:g}{at}"
        if short := rounded(margins, point):
            return f"with {_setting(short, 5)}"
        unmoved = _setting(point, 4) == _setting({name: start[name] for name in point}, 4)
        return f"near {_setting(point, 7 if unmoved else 4)}"


def _box(reading: Reading, tests: Sequence[Test], leeway: bool = False) -> Box:
    """The open values on which the tests depend, with their ranges."""
    trial = Trial(reading)
    ranges = reading.paper._ranges | {
        name: (x / LEEWAY, x * LEEWAY) for name, x in reading.leeway.items() if leeway
    }
    for test in tests if ranges else ():
        test(trial)
    return {name: span for name, span in ranges.items() if name in trial.used}


def _margins(reading: Reading, tests: Sequence[Test]) -> Margins:
    def margins(settings: Mapping[str, Any]) -> np.ndarray:
        trial = Trial(reading, settings)
        return np.nan_to_num(stacked([test(trial) for test in tests]), nan=-1e100).clip(-1e100, 1e100)

    return margins


def _name(name: str) -> str:
    return symbol(name.removeprefix(RECOVERED))


def _setting(point: Mapping[str, float], digits: int = 6) -> str:
    return listed(f"{_name(name)} = {float(f'{x:.{digits}g}'):.9g}" for name, x in point.items())
