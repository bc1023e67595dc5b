"""Where a compendium keeps its notebooks and data, and how the shipped copy is laid out in a new folder."""

from collections.abc import Sequence
from pathlib import Path

from reliability.messages import unknown
from reliability.tables.saving import write_all


def shipped() -> Path:
    """The folder that holds the package's own `notebooks/` and `data/`: in the wheel, or the checkout."""
    beside = Path(__file__).resolve().parents[2]
    packed = beside / "plant_reliability"
    return packed if (packed / "notebooks").is_dir() else beside


def search_path() -> list[Path]:
    """The folders in which a running notebook looks for its compendium, nearest first."""
    return [Path.cwd(), *Path.cwd().parents, shipped()]


def data_file(name: str) -> Path:
    """`data/<name>` in the working folder or the nearest one above it, else in the shipped copy."""
    folders = [folder / "data" for folder in search_path()]
    for folder in folders:
        if (folder / name).is_file():
            return folder / name
    raise unknown("data file", name, (path.name for folder in folders for path in folder.glob("*.*")))


def current_root() -> Path:
    """The compendium that a command works on: the current folder, or its parent from `notebooks/`."""
    here = Path.cwd()
    return here.parent if here.name == "notebooks" and not (here / "notebooks").is_dir() else here


def _notebooks(root: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted((root / "notebooks").glob("[!.]*.ipynb"))}


def select_notebooks(root: Path, typed: Sequence[str]) -> list[Path]:
    """The notebooks that were asked for (all, if none was): the user's copy, else the shipped one."""
    own, spare = _notebooks(root), _notebooks(shipped())
    if not typed:
        return list((own or spare).values())
    known = spare | own
    chosen = {}
    for text in typed:
        name = Path(text).name.removesuffix(".ipynb")
        if Path(text).is_file() and not (name in known and known[name].samefile(text)):
            raise ValueError(f"{text} is not in {root / 'notebooks'}. Move it there, and give its name.")
        if name not in known:
            raise unknown("notebook", name, known)
        chosen[name] = known[name]
    return list(chosen.values())


def lay_out(root: Path, needed: Sequence[Path]) -> list[Path]:
    """Copy in the shipped notebooks that are `needed` (all, in a new folder) and the shipped data.

    Nothing is overwritten. Returns the files that were added.
    """
    own = _notebooks(root)
    missing = [path for path in needed if path.stem not in own]
    if not missing:
        return []
    data = [path for path in sorted((shipped() / "data").rglob("*")) if path.is_file()]
    sources = [*(missing if own else _notebooks(shipped()).values()), *data]
    places = {root / source.relative_to(shipped()): source for source in sources}
    added = {target: source.read_bytes() for target, source in places.items() if not target.exists()}
    write_all(added)
    return list(added)
