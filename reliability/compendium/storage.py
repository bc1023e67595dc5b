"""Put a finished run's notebook, figures and tables in place, so that a failure loses nothing."""

import os
from collections.abc import Mapping
from pathlib import Path

from reliability.compendium.execution import Outcome
from reliability.compendium.notebook import files_written


def store(outcome: Outcome, notebook: Path, figures: Path) -> None:
    """Replace the last run's files with this one's. Files that no run wrote are the user's, and stay."""
    # Windows and macOS ignore case, so a name that changed only in case is not an outdated file.
    current = {name.casefold() for name in outcome.files}
    outdated = {name for name in files_written(notebook) or () if name.casefold() not in current}
    write_all({figures / name: data for name, data in outcome.files.items()} | {notebook: outcome.notebook})
    for path in list(figures.rglob("*")):
        if path.relative_to(figures).as_posix() in outdated:
            path.unlink()


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its place first, and only then swap them in."""
    changed = {
        path: data for path, data in contents.items() if not path.exists() or path.read_bytes() != data
    }
    staged = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in changed}
    try:
        for path, data in changed.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path].write_bytes(data)
        for path, part in staged.items():
            part.replace(path)
    finally:
        for part in staged.values():
            if part.exists():
                part.unlink()
