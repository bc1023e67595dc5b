"""The ledger on a made-up paper about one machine, whose availability is β/(λ + β) = 0.9."""

import pandas as pd
import pytest
import sympy as sp

from reliability import Event, Exponential, General, Model
from reliability.compendium import Ledger, Report
from reliability.tables.yaml_files import read_yaml

PAPER = r"""
parameters:
  lam: {value: 1, kind: positive, symbol: lambda}
  beta: {value: 9, kind: positive}
  price: {value: 5, kind: positive, range: [1, 100]}
laws: {G: beta}
never defined: [K]
tables:
  Table 1:
    measure: A
    cells: |
      beta\lambda  1      3
      9            0.900  0.857
recovered:
  doubled: {values: {G: 2*beta}, says: Repair is twice as fast.}
claims:
  - {table: Table 1, recovered: doubled}
  - {where: one unit off, claim: A, number: A, printed: "0.901"}
  - {where: two units off, claim: A, number: A, printed: "0.902", cause: A slip.}
  - {where: open, claim: income, number: price*A, printed: "4.5"}
  - {where: cut, claim: half, crossing: [A, 0.5], over: {lambda: [1, 20]}, printed: "9.00"}
  - {where: no cut, claim: half, crossing: [A, 0.5], over: {lambda: [1, 2]}, printed: "1.5"}
  - {where: trend, claim: A, falls: A, over: {lambda: [1, 2]}, printed: falls}
  - {where: part way, claim: A, exceeds: [A, 0.5], over: {lambda: [1, 10]}, printed: above a half}
  - {where: sometimes, claim: income, exceeds: [price*A, 10], printed: above ten}
  - where: right
    formulas:
      A: mu0/(mu0 + mu1)
      mu0: {where: wrong, printed: lambda/2}
      mu1: {where: undefined, printed: K}
"""


def ledger_of(paper, folder, monkeypatch, **overrides):
    (folder / "data").mkdir(exist_ok=True)
    (folder / "data" / "toy.yaml").write_text(paper, "utf-8")
    monkeypatch.chdir(folder)
    lam = sp.Symbol("lambda", positive=True)
    model = Model([Event("f", Exponential(lam), {0: 1}), Event("r", General("G"), {1: 0})], {0}, 0)
    report = Report("toy", {"lam": 1.0, "beta": 9.0, "price": 5.0, "output_dir": "out"} | overrides)
    return Ledger(report, {"A": model.availability()}, {"machine": model.derivation()})


def test_each_verdict_is_computed_from_the_papers_own_values(tmp_path, monkeypatch):
    ledger_of(PAPER, tmp_path, monkeypatch, lam=77.0)
    rows = pd.read_csv(tmp_path / "out" / "ledger.csv", dtype=str)
    assert list(rows) == ["where", "claim", "printed", "recomputed", "verdict", "note"]
    assert rows.printed[0] == "0.900"
    assert rows.groupby("verdict")["where"].agg(list).to_dict() == {
        "reproduced": ["Table 1", "one unit off", "cut", "trend", "right"],
        "recovered": ["Table 1"],
        "differs": ["two units off", "no cut", "part way", "wrong"],
        "undetermined": ["open", "sometimes", "undefined"],
    }
    assert rows.note[1] == "Repair is twice as fast. The stated inputs give 0.75000."


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('printed: "0.901"', "printed: 0.901", "one unit off.*quotes"),
        ("number: price*A", "number: prise*A", "'open'.*'prise'.*'price'"),
        ("falls: A, ", "", "'trend'.*what kind"),
        ("recovered: doubled}", "recoverd: doubled}", "toy.yaml.*claim 1.*'recoverd'.*'recovered'"),
        ("falls: A, over: {lambda:", "falls: A, over: {lam:", "'trend'.*'lam'.*'lambda'"),
        ("falls: A, over: {lambda: [1, 2]}", "falls: A", "'trend'.*lacks 'over'"),
        ("printed: falls", "printed: rises", "'trend'.*tests 'falls'"),
        ("measure: A", "measure: Av", "'Table 1'.*'Av'.*'A'"),
        ("number: A, printed", "at: {betta: 1}, number: A, printed", "'betta'.*'beta'"),
        ("claims:", "claim:", "'claim'.*'claims'"),
        ("symbol: lambda", "symbl: lambda", "'lam' under parameters.*'symbol'"),
        ("range: [1, 100]", "range: [0, 100]", "range of 'price'"),
        ("0.900  0.857", "0.900", "Table 1.*a number under each"),
        ("never defined: [K]", "laws: {G: lam}", "line 7: 'laws' is given twice"),
        ("printed: lambda/2", "printed: lambda/2, corrected: lambda", "`corrected` form of mu0"),
    ],
)
def test_a_badly_written_claim_is_named(tmp_path, monkeypatch, old, new, message):
    with pytest.raises(ValueError, match=message):
        ledger_of(PAPER.replace(old, new), tmp_path, monkeypatch)


def test_a_data_file_may_write_numbers_with_an_exponent(tmp_path, monkeypatch):
    typed = PAPER.replace("value: 9,", "value: 9e0,").replace("[1, 20]", "[1e-3, 2e1]")
    assert ledger_of(typed, tmp_path, monkeypatch).rows.equals(ledger_of(PAPER, tmp_path, monkeypatch).rows)


def test_a_guessed_code_page_is_pointed_out(tmp_path, capsys):
    (tmp_path / "old.yaml").write_bytes("cause: Übertragung".encode("cp1252"))
    assert read_yaml(tmp_path / "old.yaml") == {"cause": "Übertragung"}
    assert "not UTF-8" in capsys.readouterr().err
