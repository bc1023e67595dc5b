"""A log once it is read: each machine's history, and an account of how every row and column was taken."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reliability.logs.period import Period
from reliability.logs.stops import History
from reliability.tables.units import Unit

_ORDER = ("used: begins", "used: one", "used", "merged", "set aside")


@dataclass
class Log:
    """`account` maps what became of rows to their numbers in the file; each row is in it exactly once.

    `reading` says how the period, each column and each unit were found. `unused` counts the values of
    other columns that have only a few. `causes` has the stops and down hours of each cause, the worst first.
    """

    columns: dict[str, str] = field(default_factory=dict)
    histories: list[History] = field(default_factory=list)
    account: dict[str, np.ndarray] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    period: Period | None = None
    reading: dict[str, str] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)
    unused: dict[str, dict[str, int]] = field(default_factory=dict)
    causes: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["stops", "down"]))

    @property
    def machines(self) -> pd.DataFrame:
        """The stops and down hours of each machine, the worst first."""
        rows = [(history.machine, history.stops, history.down_hours) for history in self.histories]
        table = pd.DataFrame(rows, columns=["machine", "stops", "down"]).set_index("machine")
        return table.sort_values(["down", "stops"], ascending=False)

    def enter(self, what: str, rows: pd.DataFrame, which: "pd.Series | np.ndarray") -> pd.DataFrame:
        """Record what became of some of the `rows`, and return the others."""
        which = np.asarray(which[rows.index] if isinstance(which, pd.Series) else which)
        if which.any():
            entries = [*self.account.items(), (what, np.sort(rows.index[which]))]
            self.account = dict(
                sorted(entries, key=lambda entry: [*map(entry[0].startswith, _ORDER)].index(True))
            )
        return rows[~which]
