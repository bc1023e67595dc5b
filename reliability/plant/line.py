"""A production line: stages in series, each of machines that back each other up, and its repair crews."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from reliability.laws.families import Distribution, with_mean
from reliability.logs.stops import HOURS_A_YEAR

MOST_ROWS, MOST_CV = 200, 20


@dataclass(frozen=True)
class Machine:
    """One row of a sheet: `count` identical machines called `name`, with their `mtbf` and `mttr` in hours.

    Machines of one `stage` back each other up, and `needed` of them must work. A `cold` one runs only to make
    up that number. `law` is the family of the repair time, and `cv` its standard deviation over its mean.
    """

    name: str
    mtbf: float
    mttr: float
    stage: str
    count: int = 1
    needed: int = 1
    cold: bool = False
    law: str = "exponential"
    cv: float | None = None

    @property
    def repair(self) -> Distribution:
        return with_mean(self.law, self.mttr, self.cv)


@dataclass(frozen=True)
class Line:
    """A tuple of `machines`, whose stages are in series, and the number of repair `crews`.

    Crews work first come, first served, one to a repair. Nothing fails while the line is stopped.
    Losses and gains are given for a year in which the line should work `hours_a_year`.
    """

    machines: tuple[Machine, ...]
    crews: int = 1
    hours_a_year: float = HOURS_A_YEAR

    def __post_init__(self) -> None:
        if len(self.machines) > MOST_ROWS:
            raise ValueError(
                f"A line may have {MOST_ROWS} kinds of machine, not {len(self.machines):,}. "
                "Keep one line's rows of the log with --only."
            )
        if self.crews < 1:
            raise ValueError(f"The number of crews must be at least 1, not {self.crews}.")

    @cached_property
    def stages(self) -> list[list[int]]:
        """Each stage's machines by position, in the order they are called on: hot, then cold as listed."""
        stages: dict[str, list[int]] = {machine.stage: [] for machine in self.machines}
        for position, machine in sorted(enumerate(self.machines), key=lambda item: item[1].cold):
            stages[machine.stage].append(position)
        return list(stages.values())

    @property
    def longest_queue(self) -> int:
        """The most machines that can be out at once: every spare, and one more."""
        needed = sum(self.machines[stage[0]].needed for stage in self.stages)
        return sum(machine.count for machine in self.machines) - needed + 1

    def changed(self, position: int, **changes: Any) -> "Line":
        """The same line with one machine's figures replaced."""
        machines = list(self.machines)
        machines[position] = replace(machines[position], **changes)
        return replace(self, machines=tuple(machines))
