"""A note for the reader who changes a parameter after the set-up cell has read it."""

import sys
from collections.abc import Mapping
from typing import Any

from IPython import get_ipython

from reliability.compendium.kinds import kind_of
from reliability.compendium.parameters import assignments
from reliability.names import essence


def watch(parameters: Mapping[str, Any], entries: Mapping[str, Any], namespace: dict[str, Any]) -> None:
    """After each cell, say so if it gave one of the `parameters` a new value, under any of its names.

    `entries` are those of the data file, which may give a parameter a `symbol`.
    """
    if (shell := get_ipython()) is None or shell.user_ns is not namespace:
        return
    for earlier in list(shell.events.callbacks["post_run_cell"]):
        if isinstance(earlier, _Watcher):
            shell.events.unregister("post_run_cell", earlier)
    symbols = {name: entry.get("symbol", name) for name, entry in entries.items()}
    shell.events.register("post_run_cell", _Watcher(parameters, symbols, namespace))


class _Watcher:
    def __init__(self, parameters: Mapping[str, Any], symbols: Mapping[str, str], namespace: dict) -> None:
        self.parameters, self.namespace = parameters, namespace
        self.meant = {
            essence(other): name for name in parameters for other in (name, symbols.get(name, name))
        }
        self.seen = self.plain_values()

    def plain_values(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in self.namespace.items()
            if essence(name) in self.meant and (kind_of(value) or isinstance(value, float))
        }

    def __call__(self, result: Any) -> None:
        before, self.seen = self.seen, self.plain_values()
        in_its_cell = result and "output_dir" in assignments(result.info.raw_cell or "")
        for name, value in self.seen.items():
            parameter = self.meant[essence(name)]
            if value in (before.get(name), used := self.parameters[parameter]) or parameter == "output_dir":
                continue
            if in_its_cell:
                print(f"{name} = {value!r} takes effect when you run all the cells below again.")
            else:
                print(
                    f"{name} is now {value!r}, but this notebook was set up with {parameter} = {used!r}. "
                    f"For its results to follow, set {parameter} in the parameters cell and run all cells.",
                    file=sys.stderr,
                )
