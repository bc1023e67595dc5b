"""The numbers written beside bars."""

import pytest
from matplotlib.figure import Figure

from reliability.compendium import bars


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([4.796, 4.784, -0.04796], ["4.80", "4.78", "-0.0480"]),
        ([1234.5678, 99.96, -0.0], ["1,235", "100", "0"]),
        ([12, 5], ["12", "5"]),
    ],
)
def test_a_bar_has_three_digits_or_a_whole_number(values, labels):
    axes = Figure().add_subplot()
    bars(dict(enumerate(values)), "hours").draw(axes)
    assert [text.get_text() for text in axes.texts] == labels
