import math

import pytest
import sympy as sp

from reliability import Weibull, evaluate

s, theta = sp.symbols("s theta", positive=True)


def test_a_rayleigh_transform_is_typeset_as_its_integral_and_printed_with_a_star():
    transform = Weibull(2, sp.sqrt(2 / theta)).transform(s)
    assert sp.latex(transform) == r"{\int_0^\infty e^{-s t} \, t \theta e^{- \frac{t^{2} \theta}{2}} \, dt}"
    assert str(1 - Weibull(2, theta).transform(s).diff(s)) == "1 - Weibull^*'(s; 2, theta)"


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize("at", [1e-8, 0.3, 4e4])
def test_it_has_the_value_of_the_closed_form(order, at):
    closed = 1 - sp.sqrt(sp.pi) * s * sp.exp(s**2) * sp.erfc(s)
    expected = float(closed.diff(s, order).subs(s, sp.Rational(at)).n(20, maxn=400))
    assert math.isclose(evaluate(Weibull(2, 2).transform(s).diff(s, order), {s: at}), expected, rel_tol=1e-10)
