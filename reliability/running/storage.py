"""Put a finished run's notebook, figures and tables in place, so that a failure loses nothing."""

from pathlib import Path

from reliability.running.execution import Outcome
from reliability.running.notebook import files_written
from reliability.tables.saving import write_all


def store(outcome: Outcome, notebook: Path, figures: Path) -> None:
    """Replace the last run's files with this one's. Files that no run wrote are the user's, and stay."""
    # Windows and macOS ignore case, so a name that changed only in case is not an outdated file.
    current = {name.casefold() for name in outcome.files}
    outdated = {name for name in files_written(notebook) or () if name.casefold() not in current}
    write_all({figures / name: data for name, data in outcome.files.items()} | {notebook: outcome.notebook})
    for path in list(figures.rglob("*")):
        if path.relative_to(figures).as_posix() in outdated:
            path.unlink()
