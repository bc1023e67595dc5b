"""Files written whole or not at all, so that a failure loses nothing."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write every changed file beside its place first, and only then swap them in."""
    drafts: dict[Path, Path] = {}
    try:
        for given, data in contents.items():
            path = given.resolve()
            with _blaming(given):
                if path.exists() and path.read_bytes() == data:
                    continue
                path.parent.mkdir(parents=True, exist_ok=True)
                drafts[path] = path.with_name(f".{path.name}.{os.getpid()}.part")
                drafts[path].write_bytes(data)
                if path.exists():
                    shutil.copymode(path, drafts[path])
        for path, draft in drafts.items():
            with _blaming(path):
                draft.replace(path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def check_writable(folder: Path) -> None:
    """Raise now, before any work, the error that writing in `folder` would meet. Nothing is created."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise ValueError(f"Cannot write in {folder}: {nearest} is a file, not a folder.")
    with _blaming(nearest):
        TemporaryFile(dir=nearest).close()


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Name the user's own path in an error, and not a draft's."""
    try:
        yield
    except OSError as error:
        raise type(error)(f"Cannot write to {path}: {error.strerror or error}.") from None
