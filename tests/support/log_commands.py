"""`reliability fit` and `reliability plant` on a file of invented stops, or on text."""

import json
from pathlib import Path

import pytest

from reliability.commands import main

FILES = Path(__file__).parents[1] / "logs" / "files"


@pytest.fixture
def command(tmp_path, capsys):
    """The JSON, with any machines by name; with `as_json=False` all that is printed; or else the refusal."""

    def command(name, source, *options, as_json=True):
        if "\n" in str(source):
            (tmp_path / "log.csv").write_text(source, encoding="utf-8")
            source = tmp_path / "log.csv"
        status = main([name, str(FILES / source), *["--json"] * as_json, *map(str, options)])
        printed = capsys.readouterr()
        if status or not as_json:
            assert not (status and printed.out)
            return printed.out + printed.err
        found = json.loads(printed.out, parse_constant=pytest.fail)
        return found | {machine["machine"]: machine for machine in found.get("machines", ())}

    return command


def means(machine):
    return pytest.approx((machine["stops"], machine["mtbf"], machine["mttr"]))


def noted(found, words):
    return any(words in note for note in found["notes"])
