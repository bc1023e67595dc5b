"""A notebook's parameters: their names and defaults from its cell, their kinds from `data/<notebook>.yaml`.

Papermill lets a misspelt name or a senseless value through, so both are checked here: by the command
before a notebook starts, and by the notebook itself under plain papermill or in JupyterLab.
"""

import ast
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from reliability.compendium.data_files import read_data
from reliability.compendium.kinds import convert, kind_of
from reliability.compendium.layout import search_path
from reliability.messages import unknown

_INJECTED = "# Parameters\n"  # how papermill opens the cell that it adds


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    kind: str | list | None

    def convert(self, value: object) -> Any:
        return convert(self.name, value, self.kind, self.default)


def assignments(source: str) -> dict[str, Any]:
    """The names that a cell assigns, each with its value if that is a literal and None if not."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return {}
    found = {}
    for statement in statements:
        match statement:
            case (
                ast.Assign(targets=[ast.Name(id=name)], value=value)
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
            ):
                try:
                    found[name] = ast.literal_eval(value)
                except ValueError:
                    found[name] = None
    return found


def declared(notebook: str, defaults: Mapping[str, Any], data: dict | None = None) -> dict[str, Parameter]:
    """The parameters with these `defaults`, each of the kind that the notebook's data file gives it."""
    entries = (read_data(notebook) if data is None else data).get("parameters", {})
    parameters = {}
    for name, default in defaults.items():
        kind, stated = (entries.get(name, {}).get(key) for key in ("kind", "value"))
        if not kind and type(default) in (int, float) and not isinstance(stated, int | float | None):
            raise ValueError(f"data/{notebook}.yaml: The value of {name!r} must be a number, not '{stated}'.")
        parameters[name] = Parameter(name, default, kind or kind_of(default))
    return parameters


def checked(notebook: str, namespace: dict[str, Any], data: dict | None = None) -> dict[str, Any]:
    """Every parameter of a running notebook, converted and validated. Pass its `globals()`.

    The converted values are also written back, so that the cells below see numbers and not text.
    `data` is the notebook's data file, if it has been read already.
    """
    defaults, injected = _cells_run(namespace)
    for name in injected:
        if name not in defaults:
            raise unknown("parameter", name, defaults)
    values = {
        name: parameter.convert(namespace[name])
        for name, parameter in declared(notebook, defaults, data).items()
        if name in namespace
    }
    namespace.update(values)
    return values


def comments(notebook: str, namespace: Mapping[str, Any]) -> dict[str, str]:
    """The comment that ends each parameter's line, as the parameters cell was last run.

    Where no history is kept, as under nbval, the cell is read from the saved notebook.
    """
    found: dict[str, str] = {}
    for source in [x for x in namespace.get("In", ()) if x] or _saved_parameters(notebook):
        if "output_dir" in assignments(source):
            found |= dict(re.findall(r"^(\w+)[^#\n]*#\s*(.*?)\s*$", source, re.MULTILINE))
    return found


def _saved_parameters(notebook: str) -> list[str]:
    for folder in search_path():
        if (path := folder / "notebooks" / f"{notebook}.ipynb").is_file():
            cells = json.loads(path.read_bytes())["cells"]
            return ["".join(x["source"]) for x in cells if "parameters" in x["metadata"].get("tags", ())]
    return []


def _cells_run(namespace: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """What the parameters cell and papermill's cell assigned.

    A kernel sees no cell tags, only IPython's history, where the parameters cell is known by `output_dir`.
    """
    defaults: dict[str, Any] = {}
    injected: dict[str, Any] = {}
    follows_parameters = False
    for source in namespace.get("In", ()):
        names = assignments(source)
        if follows_parameters and source.startswith(_INJECTED):
            injected, follows_parameters = names, False
        elif follows_parameters := "output_dir" in names:
            defaults, injected = defaults | names, {}
    if not defaults:  # outside IPython there is no history, and every plain value counts
        defaults = {name: value for name, value in namespace.items() if name[0] != "_" and kind_of(value)}
    return defaults, injected
