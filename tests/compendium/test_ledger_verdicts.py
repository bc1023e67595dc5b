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
    assert list(rows) == ["where", "claim", "printed", "recomputed", "verdict", "note", "finding"]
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
        ("cause: A slip.", "finding: slips", "finding 'slips'"),
        ("claims:", "findings: {a: {weight: grave, printed: x, should be: y}}\nclaims:", "'grave'"),
        ("claims:", "findings: {a: {weight: typographical, printed: x}}\nclaims:", "'should be'"),
        ("says: Repair", "free: 1, says: Repair", "'free' and 'against'"),
        ("values: {G: 2*beta}", "measures: {A: B}", "'doubled'.*'B'"),
        ('printed: "0.901"', 'printed: "9/10"', "decimal number"),
        ("printed: falls", "printed: falls, and: {at: {beta: 2}}", "what kind its `and`"),
        ("cause: A slip.", "and: {rises: A}", "`and` goes only with"),
        ("value: 9,", "value: 9 per hour,", "toy.yaml.*'beta'.*'9 per hour'"),
        ("value: 9, kind: positive", "value: 9/0", "'beta'.*'9/0'"),
        ("printed: lambda/2", "printed: lambda/2, corrected: lambda", "`corrected` form of mu0"),
    ],
)
def test_a_badly_written_claim_is_named(tmp_path, monkeypatch, old, new, message):
    with pytest.raises(ValueError, match=message):
        ledger_of(PAPER.replace(old, new), tmp_path, monkeypatch)


@pytest.mark.parametrize("nine", ["9e0, kind: positive", "18/2, kind: positive", "18/2", '"9"', '"9,0"'])
def test_a_data_file_may_write_numbers_as_people_do(tmp_path, monkeypatch, nine):
    typed = PAPER.replace("9, kind: positive", nine).replace("[1, 20]", "[1/1000, 2e1]")
    typed = typed.replace("[1, 100]", "[2/2, 100]")
    assert ledger_of(typed, tmp_path, monkeypatch).rows.equals(ledger_of(PAPER, tmp_path, monkeypatch).rows)


def judged(claims, folder, monkeypatch, paper=PAPER):
    """The ledger of these claims alone."""
    return ledger_of(f"{paper.partition('claims:')[0]}claims: [{', '.join(claims)}]", folder, monkeypatch)


def claim(text):
    return f"{{where: here, claim: it, {text}}}"


@pytest.mark.parametrize(
    ("text", "verdict", "note"),
    [
        # Income is 0.9 × price, for a price from 1 to 100 that we assume to be 5.
        ('number: price*A, printed: "37.12345"', "undetermined", "near price = 41.25"),
        ('number: price*A, printed: "91.0"', "differs", "A search over price found no values"),
        ("exceeds: [price*A, 10], printed: x", "undetermined", "holds for price from 12 to 100"),
        ("exceeds: [price*A, 2], printed: x", "undetermined", "fails for price from 1 to 2.2"),
        ("exceeds: [price*A, 0.8], printed: x", "reproduced", ""),
        ("exceeds: [1e-6, (price - 33.3)^2], printed: x", "undetermined", "with price = 33.3"),
        ("exceeds: [(price - 33.3)^2, 1e-6], printed: x", "undetermined", "fails with price = 33.3"),
        ('crossing: [price*A, 2], over: {lambda: [1, 99]}, printed: "81.0"', "undetermined", "price = 20"),
        # A span that is the whole `range` is ours, but any other is the paper's.
        ("exceeds: [price*A, 80], over: {price: [1, 100]}, printed: x", "undetermined", "from 89 to 100"),
        ("exceeds: [price*A, 80], over: {price: [2, 100]}, printed: x", "differs", ""),
        ('number: A, printed: "0.9000002"', "reproduced", ""),
        ('number: A, printed: "0.9000003"', "differs", ""),
        ("exceeds: [A, 0.5], printed: x, untested: It adds 'soon'.", "undetermined", "It adds 'soon'."),
        ("untested: Our copy is garbled., printed: x", "undetermined", "garbled"),
        ('states: regenerative, printed: "0, 1"', "reproduced", ""),
        ('states: failed, printed: "0"', "differs", ""),
        # Stated, A crosses a half at λ = 9; with repair twice as fast, at 18.
        *(
            (
                f"exceeds: [A, 0.5], at: {{lambda: {x}}}, and: {{exceeds: [0.5, A], at: {{lambda: {y}}}}}"
                ", recovered: doubled, printed: x",
                verdict,
                "",
            )
            for x, y, verdict in [(8, 10, "reproduced"), (17, 19, "recovered"), (12, 13, "differs")]
        ),
    ],
)
def test_a_verdict_survives_every_fair_reading(tmp_path, monkeypatch, text, verdict, note):
    (row,) = judged([claim(text)], tmp_path, monkeypatch).rows.itertuples()
    assert row.verdict == verdict and note in row.note


def test_a_result_that_follows_from_a_slip_is_not_a_second_slip(tmp_path, monkeypatch):
    """With μ₁ misprinted as 3/β, the print's own A is 1/(1 + 1/3)."""
    formulas = "{where: (1), formulas: {mu1: 3*m_G, A: mu0/(mu0 + mu1)}}"
    numbers = [claim(f'number: A, printed: "{x}"') for x in ("0.750", "0.760")]
    rows = judged([*numbers, formulas], tmp_path, monkeypatch).rows
    assert list(rows.verdict) == ["recovered", "differs", "differs", "reproduced"]
    assert "formulas as printed" in rows.note[0]


def test_a_formula_that_cannot_be_decided_is_not_called_wrong(tmp_path, monkeypatch):
    nowhere_real = "{where: (1), formulas: {A: sqrt(-1 - lambda)}}"
    assert list(judged([nowhere_real], tmp_path, monkeypatch).rows.verdict) == ["undetermined"]


def test_an_open_parameter_needs_no_assumed_value(tmp_path, monkeypatch):
    claims = [claim(f"exceeds: [price*A, {x}], printed: x") for x in (0.8, 50, 91)]
    rows = judged(claims, tmp_path, monkeypatch, PAPER.replace("value: 5, ", "")).rows
    assert list(rows.verdict) == ["reproduced", "undetermined", "differs"]


def test_a_definition_has_a_row_only_if_it_differs(tmp_path, monkeypatch):
    both = [f"{{where: {x}, definition: true, formulas: {{A: {x}}}}}" for x in ("A", "2*A")]
    assert list(judged(both, tmp_path, monkeypatch).rows["where"]) == ["2*A"]


FITTED = """
parameters: {lam: {value: 1, symbol: lambda}, beta: {value: 9}}
laws: {G: beta}
tables: {Table 1: {cells: "lambda A\\n1 0.95"}}
recovered:
  fast: {values: {beta: 19}, says: Fast., found: By trial., free: 1, against: 1, finding: rate, rounded to: 2}
findings:
  typo: {weight: typographical, printed: "<b>a*b*c", should be: y}
  stale: {weight: changes a number, printed: x, should be: y}
  rate: {weight: changes a conclusion, printed: β = 9, should be: β = 19}
"""


def test_recovered_settings_keep_the_freedom_that_their_table_leaves(tmp_path, monkeypatch):
    """0.95 ± 0.01 allows β from 15.7 to 24, and A is a half at λ = β."""
    half = 'crossing: [A, 0.5], over: {{lambda: [1, 50]}}, recovered: fast, printed: "{}"'
    claims = ["{table: Table 1, recovered: fast}", *(claim(half.format(x)) for x in ("19.0", "22.0", "26.0"))]
    rows = judged(claims, tmp_path, monkeypatch, FITTED).rows
    assert list(rows.verdict) == ["recovered", "recovered", "undetermined", "differs"]


def test_a_percentage_is_allowed_the_rounding_of_its_cells(tmp_path, monkeypatch):
    """From 0.95 to 0.83 is 12.6%, give or take 1."""
    fall = 'number: A, from: {{}}, to: {{lambda: 4}}, recovered: fast, printed: "{}"'
    rows = judged(
        [claim(fall.format(x)) for x in ("12.6", "13.0", "15.0")], tmp_path, monkeypatch, FITTED
    ).rows
    assert list(rows.verdict) == ["recovered", "undetermined", "differs"]


def test_the_erratum_counts_findings_and_not_cells(tmp_path, monkeypatch):
    wrong = [claim(f'number: A, printed: "0.{k}00", finding: typo') for k in (1, 2, 9)]
    claims = [claim('number: A, printed: "0.300"'), *wrong, "{table: Table 1, recovered: fast}"]
    ledger, said = judged(claims, tmp_path, monkeypatch, FITTED), []
    written = pd.read_csv(tmp_path / "out" / "erratum.csv")
    assert list(written.weight) == ["changes a conclusion", "typographical", "not weighed"]
    assert list(written.rows) == [1, 2, 1] and list(ledger.rows.finding) == ["3", "2", "2", "", "1"]
    monkeypatch.setattr(Report, "say", lambda self, text: said.append(text))
    ledger.findings()
    ledger.recoveries()
    assert "<b>" not in said[0] and "a*b" not in said[0] and said[0].endswith("data file: stale.")
    for words in "By trial.", "1 free setting against 1 independent", "1 of 1 printed cells", "at most 5.6%":
        assert words in said[1]


def test_a_guessed_code_page_is_pointed_out(tmp_path, capsys):
    (tmp_path / "old.yaml").write_bytes("cause: Übertragung".encode("cp1252"))
    assert read_yaml(tmp_path / "old.yaml") == {"cause": "Übertragung"}
    assert "not UTF-8" in capsys.readouterr().err
