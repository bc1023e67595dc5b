"""A recovery is an inference: its reader needs to know how it was found, and how much rests on it."""

from collections.abc import Mapping
from typing import Any

from reliability.compendium.ledger.claims import Examiner
from reliability.compendium.ledger.erratum import as_text
from reliability.compendium.ledger.readings import Trial


def evidence(entry: Mapping[str, Any]) -> str:
    """The freedom that we had in fitting, against what the print could have refuted."""
    if "free" not in entry:
        return "The data file does not say how many settings were free."
    free, numbers = entry["free"], entry["against"]
    counts = f"{free} free setting{'s' * (free != 1)} against "
    counts += f"{numbers or 'no'} independent printed number{'s' * (numbers != 1)}"
    return f"{counts}, so other settings may fit as well." if free >= numbers else f"{counts}."


def described(examiner: Examiner, name: str) -> str:
    entry = examiner.paper._entry("recovered", name)
    recovery = examiner.recovery(name)
    reading, given = recovery.reading, recovery.cells
    matters = [entry.get("matters", "")]
    if cells := examiner.cells(name):
        stated = sum(cell.margins(Trial(examiner.stated)).min() > 0 for cell in cells)
        pairs = [[float(x.shown(Trial(one))) for one in (examiner.stated, reading)] for x in cells if x.shown]
        shift = max((abs(new / old - 1) for old, new in pairs if old), default=0)
        basis = "stated and assumed" if examiner.paper._ranges else "stated"
        matters[:0] = [
            f"It gives {len(given)} of {len(cells)} printed cells, where the {basis} values give {stated}, "
            f"and moves a cell by at most {100 * shift:.2g}%."
        ]
    parts = {
        "How it was found": entry.get("found", "The data file does not say."),
        "The evidence": evidence(entry),
        "How much it matters": " ".join(matters).strip() or "The data file does not say.",
    }
    lines = [f"- *{title}:* {as_text(text)}" for title, text in parts.items()]
    return "\n".join([f"**Our inference: {as_text(name)}.** {as_text(entry['says'])}", "", *lines])
