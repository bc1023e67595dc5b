"""YAML as people type it: in any encoding, with tabs, and with `1e-3` for a number.

Stored files are YAML 1.1 as PyYAML reads it. ruamel.yaml would change their meaning: its 1.1 takes a law
named `N` for a truth value, and its 1.2 takes `no` for text. It also lets a repeated key by beside a `<<`.
"""

import re
import sys
from pathlib import Path
from typing import Any

import yaml

from reliability.tables.decoding import decode, unfenced

_LARGEST_FILE = 1_000_000  # bytes


class _Loader(yaml.SafeLoader):
    """By itself, YAML 1.1 takes 1e-3 for text."""


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$"), list("-+.0123456789")
)


def read_yaml(path: Path, as_text: bool = False) -> Any:
    """The file's contents. With `as_text`, every value stays as it was typed."""
    if path.stat().st_size > _LARGEST_FILE:
        raise ValueError(f"{path} is over 1 MB, too large to be a file of parameters.")
    try:
        content, guessed = decode(path.read_bytes(), None)
    except ValueError:
        raise ValueError(f"{path} is not a text file. A sheet of parameters goes to --scenarios.") from None
    typed = unfenced(content).replace("\N{NO-BREAK SPACE}", " ")
    content = typed.expandtabs(2)
    if guessed and not re.sub("#.*", "", content).isascii():
        print(f"{path.name} is not UTF-8. If its text looks wrong, save it as UTF-8.", file=sys.stderr)
    try:
        loader = yaml.BaseLoader(content) if as_text else _Loader(content)
        tree = loader.get_single_node()
        _refuse_repeats(path, tree, set())
        return None if tree is None else loader.construct_document(tree)
    except (yaml.YAMLError, RecursionError) as error:
        raise ValueError(f"{path} is not valid YAML: {_explained(error, typed)}") from None


def _explained(error: Exception, typed: str) -> str:
    """The parser's complaint, with a tab that may have caused it: the parser stops only further down."""
    said = str(error).replace('in "<unicode string>", ', "at ")
    mark = getattr(error, "problem_mark", None)
    lines = typed.splitlines()[: mark.line + 1] if mark else []
    tabbed = [number for number, line in enumerate(lines, 1) if re.match(r" *\t\s*[^#\s]", line)]
    return said + (f"\nLine {tabbed[-1]} is indented with a tab. Use spaces." if tabbed else "")


def _refuse_repeats(path: Path, node: yaml.Node | None, seen: set[yaml.Node]) -> None:
    """YAML would keep the last of two entries with one name, in silence."""
    if not isinstance(node, yaml.CollectionNode) or node in seen:
        return
    seen.add(node)
    names = set()
    for child in node.value:
        if isinstance(node, yaml.MappingNode):
            key, child = child
            if isinstance(key, yaml.ScalarNode):
                if key.value in names:
                    raise ValueError(f"{path}, line {key.start_mark.line + 1}: {key.value!r} is given twice.")
                names.add(key.value)
        _refuse_repeats(path, child, seen)
