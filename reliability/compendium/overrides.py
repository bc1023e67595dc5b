"""The parameter values that a user gives on the command line or in a YAML file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from reliability.compendium.notebook import Notebook
from reliability.messages import unknown
from reliability.tables.decoding import decode

_LARGEST_FILE = 1_000_000  # bytes


def read_overrides(path: Path) -> dict[str, Any]:
    """The `name: value` lines of a YAML file, still as text: YAML itself would misread `1e-3` and `010`."""
    if path.stat().st_size > _LARGEST_FILE:
        raise ValueError(f"{path} is over 1 MB, too large to be a file of parameters.")
    try:
        content = decode(path.read_bytes(), None)[0].replace("\N{NO-BREAK SPACE}", " ").expandtabs(2)
        tree = yaml.compose(content, yaml.BaseLoader)
        values = yaml.load(content, yaml.BaseLoader)
    except ValueError:
        raise ValueError(f"{path} is not a text file. A sheet of parameters goes to --scenarios.") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise ValueError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(tree, yaml.MappingNode):
        raise ValueError(f"{path} must hold a line for each parameter, such as `rate: 0.003`.")
    seen = set()
    for key, _ in tree.value:
        if key.value in seen:
            raise ValueError(f"{path}, line {key.start_mark.line + 1}: {key.value!r} is given twice.")
        seen.add(key.value)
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
