"""A program written against a release keeps working. `v1/surface.json` records what format version 1 offered.

A signature there is its arguments in order: `=` marks a default, and `:` an argument given by keyword only.
"""

import inspect
import json
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

from reliability import Event, Exponential, Model
from reliability.commands import main
from reliability.compendium import Report

V1 = Path(__file__).parent / "v1"
SURFACE = json.loads((V1 / "surface.json").read_text("utf-8"))


def assert_takes(function, released):
    signature = inspect.signature(function)
    signature = signature.replace(parameters=[p for p in signature.parameters.values() if p.name != "self"])
    words = released.split()
    named = [word for word in words if word[0] != "*"]
    in_order = [word.rstrip("=") for word in named if word[-1] != ":"]
    signature.bind(**{word.rstrip("=:"): None for word in named})
    signature.bind(**{word.rstrip(":"): None for word in named if "=" not in word})
    assert list(signature.bind_partial(*in_order).arguments) == in_order
    kinds = {parameter.kind for parameter in signature.parameters.values()}
    for word in set(words) - set(named):
        assert (inspect.Parameter.VAR_KEYWORD if "**" in word else inspect.Parameter.VAR_POSITIONAL) in kinds


@pytest.mark.parametrize("name", SURFACE["calls"])
def test_a_released_name_takes_its_released_arguments(name):
    assert_takes(resolve_name(name), SURFACE["calls"][name])


@pytest.mark.parametrize("changed", [lambda b, a=0: 0, lambda a, b: 0, lambda a, b=0, *, c: 0, lambda a: 0])
def test_a_changed_signature_is_noticed(changed):
    with pytest.raises((TypeError, AssertionError)):
        assert_takes(changed, "a b=")


def test_results_keep_their_methods():
    events = [Event("failure", Exponential(1), {0: 1}), Event("repair", Exponential(1), {1: 0})]
    model = Model(events, up={0}, initial=0)
    results = {
        "derivation": model.derivation(),
        "simulation": model.simulate(10, 5, 1),
        "drawing": model.diagram(),
        "paper": Report("dairy", {}).paper,
    }
    for kind, methods in SURFACE["methods"].items():
        for name, released in methods.items():
            assert_takes(getattr(results[kind], name), released)


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_flags_stay(command):
    parser = ArgumentParser()
    import_module(f"reliability.commands.{command}").add_arguments(parser)
    assert set(SURFACE["flags"][command].split()) <= set(parser._option_string_actions)


@pytest.mark.parametrize(("command", "file"), [("plant", "sample_sheet.csv"), ("fit", "simulated_log.csv")])
def test_json_keys_stay(command, file, capsys):
    assert main([command, str(V1 / "data" / file), "--json"]) == 0
    output = json.loads(capsys.readouterr().out)
    for key in SURFACE["json"][command]:
        outer, _, inner = key.partition(".")
        assert inner in output[outer][0] if inner else outer in output
