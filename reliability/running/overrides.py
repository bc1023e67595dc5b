"""The parameter values that a user gives on the command line or in a YAML file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from reliability.messages import unknown
from reliability.running.notebook import Notebook
from reliability.tables.yaml_files import read_yaml


def read_overrides(path: Path) -> dict[str, Any]:
    """The `name: value` lines of a YAML file, still as text: YAML itself would misread `1e-3` and `010`."""
    if not isinstance(values := read_yaml(path, as_text=True), dict):
        raise ValueError(f"{path} must hold a line for each parameter, such as `rate: 0.003`.")
    return values


def share_out(given: Mapping[str, Any], notebooks: Sequence[Notebook]) -> dict[str, dict[str, Any]]:
    """For each notebook's name, the given values that it has a parameter for, converted and validated."""
    known = {name: None for notebook in notebooks for name in notebook.parameters if name != "output_dir"}
    for name in given:
        if name == "output_dir":
            raise ValueError("The command sets 'output_dir' itself. Choose the folder with --out.")
        if name not in known:
            raise unknown("parameter", name, known)
    shares = {}
    for notebook in notebooks:
        own = notebook.parameters
        try:
            shares[notebook.name] = {name: own[name].convert(given[name]) for name in own if name in given}
        except ValueError as error:
            raise ValueError(f"{notebook.name}: {error}" if len(notebooks) > 1 else str(error)) from None
    return shares
