import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability import maximum
from reliability.compendium import Report
from reliability.compendium.exercises import mark

x, y = sp.symbols("x y", positive=True)


@settings(max_examples=60, derandomize=True)
@given(st.floats(1e-9, 1e9), st.sampled_from([-1, 1]))
def test_three_digits_pass_and_an_error_of_one_per_cent_does_not(size, sign):
    assert mark(float(f"{sign * size:.3g}"), sign * size).startswith("Right")
    assert mark(1.01 * sign * size, sign * size).startswith("Not yet")


@pytest.mark.parametrize(
    ("answer", "right", "said"),
    [
        (sp.Rational(2, 3), 0.66667, "Right"),
        (72.2, 0.7224, "percentage"),
        (0.72, 0.7224, "near"),
        (float("nan"), 0.7224, "Not yet"),
        (1e-12, 0, "Right"),
        ("0.722", 0.7224, "one number"),
        (x, 0.7224, "one number"),
        (" Cooler", "cooler", "Right"),
        ("filler", "cooler", "Not yet"),
        (1 - 1 / (1 + x), x / (1 + x), "Right"),
        (x / (2 + x), x / (1 + x), "differs"),
        (y / (1 + x), x / (1 + x), "does not depend on y"),
        (0.5, x / (1 + x), "asks for a formula"),
        (x / (0.25 + x), x / (y + x), "not its symbol"),
        (maximum(x * (3 - x), x, between=(0.1, 3)), 1.5, "`.value`"),
    ],
)
def test_a_mark_helps_and_does_not_give_the_answer_away(answer, right, said):
    assert said in mark(answer, right)
    assert str(right) not in mark(answer, right)


def test_a_key_follows_the_students_own_numbers(tmp_path, monkeypatch, capsys):
    (tmp_path / "data" / "answers").mkdir(parents=True)
    (tmp_path / "data" / "answers" / "press.py").write_text("def exercise_1(rate):\n    return 1 / rate")
    monkeypatch.chdir(tmp_path)
    for rate, said in [(0.25, "Right"), (0.5, "Not yet")]:
        Report("press", {"rate": rate}).check(1, 4)
        assert said in capsys.readouterr().out
    with pytest.raises(ValueError, match="Run the cells above"):
        Report("press", {}).check(1, 4)
    with pytest.raises(ValueError, match="Unknown exercise '2'"):
        Report("press", {}).check(2, 4)
