"""Parameter values as people type them, and the check that a running notebook makes of them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from toy_compendium import PARAMETERS, write_notebook

from reliability.compendium.kinds import convert
from reliability.compendium.layout import data_file
from reliability.compendium.parameters import checked
from reliability.running.overrides import read_overrides


@pytest.mark.parametrize(
    ("typed", "kind", "default", "meant"),
    [
        ("1e-3", "positive", 0.5, 0.001),
        (" 1E-3 ", "positive", 0.5, 0.001),
        ("0,003", "positive", 0.5, 0.003),
        ("1/400", "positive", 0.5, 0.0025),
        ("\N{MINUS SIGN}2", "number", 0.5, -2.0),
        ("010", "number", 1, 10),
        ("2.5", "number", 1, 2.5),
        ("1e3", "count", 1, 1000),
        ("12345678901234567891", "count", 1, 12345678901234567891),
        ("0", "non-negative", 0.5, 0.0),
        ("1", "probability", 0.5, 1.0),
        ("false", "flag", True, False),
        ("TRUE", "flag", False, True),
        (2024, "text", "", "2024"),
        (" Weibull", ["fixed", "weibull"], "fixed", "weibull"),
        ("2", [1, 2], 1, 2),
        ("[1e-3, 2]", "positive", [0.5], [0.001, 2.0]),
        (["1e-3"], "positive", (0.5,), (0.001,)),
        ({"a": "1e-3"}, None, {}, {"a": 0.001}),
    ],
)
def test_a_value_is_read_as_it_was_meant(typed, kind, default, meant):
    assert repr(convert("x", typed, kind, default)) == repr(meant)


@pytest.mark.parametrize(
    ("typed", "kind"),
    [
        *(
            (typed, "number")
            for typed in ("fast", "", "nan", "inf", "1e999", "1/0", "1,000", True, None, [1])
        ),
        ("-1e-3", "non-negative"),
        (0, "positive"),
        (1.2, "probability"),
        (2.5, "count"),
        ("perhaps", "flag"),
        ("weibul", ["weibull"]),
        ("absent.csv", "file"),
    ],
)
def test_a_senseless_value_is_refused_by_name(typed, kind):
    with pytest.raises(ValueError, match="'rate'"):
        convert("rate", typed, kind, 1.0)


@settings(derandomize=True, deadline=None)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_survives_being_typed(number):
    assert convert("x", repr(number), "number", 1.0) == number


@settings(derandomize=True, deadline=None)
@given(st.text("0123456789.,/e-+ nafi[]"))
def test_any_text_gives_a_probability_or_a_message(text):
    try:
        assert 0 <= convert("chance", text, "probability", 0.5) <= 1
    except ValueError as error:
        assert "'chance'" in str(error)


def after(*cells):
    """The namespace of a kernel that has run these cells."""
    namespace = {"In": ["", *cells]}
    for cell in cells:
        exec(cell, namespace)
    return namespace


@pytest.fixture
def root(tmp_path, monkeypatch):
    write_notebook(tmp_path)
    monkeypatch.chdir(tmp_path / "notebooks")
    return tmp_path


def test_injected_text_becomes_numbers_and_flags_in_the_notebook(root):
    injected = '# Parameters\nfailure_rate = "1e-3"\npdf_and_latex = "false"\noutput_dir = 7\n'
    namespace = after("other = 1", PARAMETERS, injected, "later = 2")
    values = checked("toy", namespace)
    assert values == {
        "failure_rate": 0.001,
        "repair_rate": 0.09,
        "law": "exponential",
        "log": "",
        "pdf_and_latex": False,
        "output_dir": "7",
    }
    assert namespace["failure_rate"] == 0.001


@pytest.mark.parametrize("heading", ["", "# Parameters\n"])
def test_a_misspelt_injected_name_is_refused(root, heading):
    namespace = after(heading + PARAMETERS, '# Parameters\nfailure_rat = 1\noutput_dir = "x"\n')
    with pytest.raises(ValueError, match="'failure_rat'. Did you mean 'failure_rate'"):
        checked("toy", namespace)


def test_a_cell_edited_and_run_again_is_checked_again(root):
    assert (
        checked("toy", after(PARAMETERS, "x = 1", PARAMETERS.replace("0.09", "1 / 8")))["repair_rate"]
        == 0.125
    )
    with pytest.raises(ValueError, match="'repair_rate' must be a number, 0 or more"):
        checked("toy", after(PARAMETERS, "x = 1", PARAMETERS.replace("0.09", "-1")))


@pytest.mark.parametrize("typed", ["stops.csv", "data/stops.csv", "../data/stops.csv"])
def test_a_file_is_found_from_the_notebooks_folder(root, typed):
    (root / "data" / "stops.csv").write_text("x")
    assert convert("log", typed, "file", "") == str((root / "data" / "stops.csv").resolve())


def test_a_misspelt_data_file_or_kind_is_named(root):
    with pytest.raises(ValueError, match="Did you mean 'toy.yaml'"):
        data_file("toi.yaml")
    (root / "data" / "toy.yaml").write_text("parameters: {law: {kind: positiv}}")
    with pytest.raises(ValueError, match="toy.yaml.*'law'.*Did you mean 'positive'"):
        checked("toy", after(PARAMETERS))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_parameter_file_is_read_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "p.yaml"
    path.write_bytes("# débit\r\nrate:\t1e-3\r\nseed:\xa0010\r\nlaw: no\r\n".encode(encoding))
    assert read_overrides(path) == {"rate": "1e-3", "seed": "010", "law": "no"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\na: 2", "line 2: 'a' is given twice"),
        ("a = 1", "a line for each parameter"),
        ("", "a line for each parameter"),
        ("a: [1", "not valid YAML"),
        ("#" * 1_000_001, "over 1 MB"),
    ],
    ids=["twice", "equals", "empty", "unclosed", "large"],
)
def test_a_bad_parameter_file_says_why(tmp_path, text, message):
    (tmp_path / "p.yaml").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_overrides(tmp_path / "p.yaml")
