"""A data file's claims, each checked for sense and handed to the test of its kind."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from reliability.compendium.ledger import conditions
from reliability.compendium.ledger.conditions import STATEMENTS, Claim, Condition
from reliability.compendium.ledger.formula_claims import FormulaExaminer
from reliability.compendium.ledger.judging import Judge, Recovery
from reliability.compendium.ledger.readings import Reading
from reliability.compendium.ledger.verdicts import Row, row
from reliability.compendium.paper import Paper
from reliability.derivation import Derivation
from reliability.messages import unknown
from reliability.values import is_symbolic, symbols_of

KINDS = {
    **dict.fromkeys(["table", "number", "crossing"], "numbers"),
    "formulas": "formulas",
    **dict.fromkeys(["ranking", *STATEMENTS, "states", "untested"], "statements"),
}


def kind_of(claim: Claim) -> str:
    if not (kinds := [kind for kind in KINDS if kind in claim]):
        raise ValueError(f"say what kind it is, with one of {', '.join(KINDS)}.")
    if "and" in claim and kinds[0] not in STATEMENTS:
        raise ValueError(f"`and` goes only with {', '.join(STATEMENTS)}.")
    if "untested" in claim and kinds[0] in ("formulas", "states"):
        raise ValueError(f"`untested` does not go with {kinds[0]}. Make it a claim of its own.")
    return kinds[0]


class Examiner:
    """`measures` are formulas by name. `derivations` give the meaning of p01, mu0 and so on, by model."""

    def __init__(
        self, paper: Paper, measures: Mapping[str, Any], derivations: Mapping[str, Derivation]
    ) -> None:
        self.paper, self.measures = paper, dict(measures)
        self.formulas = FormulaExaminer(paper, measures, derivations)
        self.stated = Reading(paper, self.measures)
        self._recoveries: dict[str, Recovery] = {}

    def rows(self) -> list[tuple[str, Row]]:
        """Each row with its kind, in the file's order. Formulas go first: a slip may explain other claims."""
        claims, found = self.paper.data["claims"], {}
        for k, claim in sorted(enumerate(claims), key=lambda pair: "formulas" not in pair[1]):
            try:
                kind = kind_of(claim)
                self._check_names(claim)
                found[k] = [(KINDS[kind], row) for row in self._rows(kind, claim)]
            except (ValueError, KeyError) as error:
                cause = f"it lacks {error}." if isinstance(error, KeyError) else error
                place = claim.get("where", claim.get("table", f"number {k + 1}"))
                raise ValueError(f"The claim at {place!r}: {cause}") from None
        return [pair for k in sorted(found) for pair in found[k]]

    def cells(self, recovery: str) -> list[Condition]:
        """The cells of the tables that the named recovery is meant to give."""
        tables = [x for x in self.paper.data["claims"] if "table" in x and x.get("recovered") == recovery]
        for claim in tables:
            self._check_names(claim)
        return [cell for claim in tables for cell in conditions.cells(claim, self.paper, self.measures)]

    def recovery(self, name: str) -> Recovery:
        if name not in self._recoveries:
            self._recoveries[name] = Recovery(
                Reading.recovered(self.paper, self.measures, name), self.cells(name)
            )
        return self._recoveries[name]

    def _rows(self, kind: str, claim: Claim) -> Iterator[Row]:
        match kind:
            case "formulas":
                return self.formulas.rows(claim)
            case "states":
                return self.formulas.states(claim)
            case "untested":
                return iter([row(claim, "nothing to compare", "undetermined", claim["untested"])])
            case "table":
                found = conditions.cells(claim, self.paper, self.measures)
            case "number" | "crossing" | "ranking":
                found = getattr(conditions, kind)(claim)
            case _:
                found = conditions.statement(claim, self.paper)
        recovery = self.recovery(claim["recovered"]) if "recovered" in claim else None
        return (Judge(x, self.stated, recovery).verdict(lambda: self._misprinted) for x in found)

    @cached_property
    def _misprinted(self) -> list[Reading]:
        return [Reading(self.paper, measures, words) for words, measures in self.formulas.misprinted()]

    @cached_property
    def _known(self) -> list[str]:
        inside = (
            x.name for measure in self.measures.values() if is_symbolic(measure) for x in symbols_of(measure)
        )
        return list(dict.fromkeys([*self.paper._symbols, *self.paper.stated, "t", *inside]))

    def _check_names(self, claim: Claim) -> None:
        """A value for a name that no measure holds would change nothing, and give a false verdict."""
        parts = claim, claim.get("and", {})
        settings = [part.get(key, {}) for part in parts for key in ("at", "over", "from", "to", "ties")]
        settings += claim.get("order", {}).values()
        if "table" in claim:
            columns = list(self.paper._cells(claim["table"]))
            if not self.measures.keys() & set(columns):
                raise unknown("measure", columns[-1], self.measures)
            settings += [
                set(columns) - set(self.measures),
                self.paper.data["tables"][claim["table"]].get("ties", {}),
            ]
        if "recovered" in claim:
            settings.append(self.paper._entry("recovered", claim["recovered"]).get("values", {}))
        for name in (name for setting in settings for name in setting if name not in self._known):
            raise unknown("symbol or measure", name, [*self._known, *self.measures])
