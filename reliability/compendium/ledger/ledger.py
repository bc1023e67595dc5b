"""Every printed claim of a paper, with its verdict. It always uses the paper's own parameters."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp

from reliability.compendium.ledger.claims import Examiner
from reliability.compendium.ledger.erratum import as_text, erratum, markdown
from reliability.compendium.ledger.recoveries import described
from reliability.compendium.ledger.verdicts import VERDICTS, Row
from reliability.compendium.report import Report
from reliability.derivation import Derivation, Equations
from reliability.messages import unknown

_MOST_SHOWN = 24


class Ledger:
    """Tests the `claims` in the data file of `report`, and writes ledger.csv and erratum.csv.

    `measures` are the formulas, or functions of a dict of values, that the claims name.
    `derivations` give the meaning of p01, mu0 and so on, by model.
    Afterwards `rows` holds the verdicts, and `erratum` the numbered findings.
    """

    def __init__(
        self, report: Report, measures: Mapping[str, Any], derivations: Mapping[str, Derivation] = {}
    ) -> None:
        if not report.paper.data.get("claims"):
            raise ValueError(f"A ledger needs `claims` in data/{report._notebook}.yaml, and there are none.")
        self._report, self._examiner = report, Examiner(report.paper, measures, derivations)
        kinds, rows = zip(*found, strict=True) if (found := self._examiner.rows()) else ((), ())
        self.erratum, numbers = erratum(rows, report.paper.data.get("findings", {}))
        self.rows = pd.DataFrame(rows, columns=Row._fields).assign(finding=numbers)
        self._unfounded = [
            x for x in report.paper.data.get("findings", {}) if all(x != row.finding for row in rows)
        ]
        self._kinds, self._formulas = np.array(kinds), self._examiner.formulas
        report.table("ledger", self.rows, show=False)
        report.table("erratum", self.erratum, show=False)

    def findings(self) -> None:
        """Show the erratum: each finding with its weight, as printed and as it should be, heaviest first."""
        parts = [markdown(self.erratum) or "Nothing in the print differs from its own model."]
        if self._unfounded:
            parts.append(
                f"No row bears out these findings of the data file: {as_text(', '.join(self._unfounded))}."
            )
        self._report.say("\n\n".join(parts))

    def recoveries(self, *names: str) -> None:
        """Show how each recovery (or each in `names`) was found, its evidence, and how much it matters."""
        parts = [
            described(self._examiner, name) for name in names or self._report.paper.data.get("recovered", {})
        ]
        self._report.say("\n\n".join(parts) or "No result rests on recovered settings.")

    def summary(self) -> None:
        """Show what each verdict means, and how many formulas, numbers and statements have it."""
        counts = pd.crosstab(self.rows.verdict, self._kinds).reindex(list(VERDICTS), fill_value=0)
        self._report.table(None, counts.assign(meaning=list(VERDICTS.values())))

    def slips(self) -> None:
        """Show each formula that differs, as printed and as derived. Those with one cause stand together."""
        parts = []
        for cause, together in groupby(self._formulas.slips, lambda slip: slip.cause):
            slips = list(together)
            sides: dict[str, sp.Expr] = {}
            for slip in slips:
                name = f"{slip.row.claim}, " if len(slips) > 1 else ""
                sides |= {f"{name}as printed": slip.printed, f"{name}as derived": slip.derived}
            values = "; ".join(f"{slip.row.claim} is {slip.row.recomputed}" for slip in slips)
            bases = {"Compared at": "At trial values", "assumed values": "At our assumed values"}
            basis = next((words for mark, words in bases.items() if mark in slips[0].row.note), "In numbers")
            where = ", ".join(dict.fromkeys(str(slip.row.where) for slip in slips))
            parts.append(
                f"**{as_text(where)}.** {as_text(cause)} {basis}, {as_text(values)}. "
                f"{' '.join(slip.effect for slip in slips)}\n\n{Equations(sides)._repr_latex_()}"
            )
        self._report.say("\n\n".join(parts) or "Every printed formula agrees with the derived one.")

    def printed(self, where: str) -> sp.Expr:
        """The formula printed at the place `where`, such as "(14)", in the model's own symbols."""
        formulas = {x.claim["where"]: x for x in self._formulas.printed}
        if where not in formulas:
            raise unknown("place of a formula", where, formulas)
        return formulas[where].full(formulas[where].claim["printed"])

    def doubts(self, *verdicts: str) -> None:
        """Show the numbers and statements with these `verdicts`: by default, differs and undetermined.

        Rows with one place and cause stand once.
        """
        for name in set(verdicts) - set(VERDICTS):
            raise unknown("verdict", name, VERDICTS)
        chosen = self.rows.verdict.isin(verdicts or ["differs", "undetermined"])
        rows = self.rows[chosen & ((self._kinds != "formulas") | (self.rows.verdict != "differs"))]
        if rows.empty:
            self._report.say(f"No number or statement is {' or '.join(verdicts) or 'in doubt'}.")
            return
        groups = rows.groupby(["verdict", "where", rows.note.str.partition(". ")[0]], sort=False)
        more = groups.claim.transform("size") - 1
        shown = rows.assign(claim=rows.claim + [f" (and {n} more like it)" * bool(n) for n in more])
        shown = shown.loc[groups.head(1).index].sort_values("verdict", kind="stable")
        self._report.table(None, shown.loc[:, (shown != "").any()].head(_MOST_SHOWN))
        if self._report.paper._ranges and (shown.verdict == "undetermined").any():
            self._report.say("A note names the values that the search moved. The others stay as assumed.")
        if len(shown) > _MOST_SHOWN:
            self._report.say(f"The other {len(shown) - _MOST_SHOWN} are in `ledger.csv`.")
