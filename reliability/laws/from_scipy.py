"""SciPy's laws as ours: frozen distributions, histograms, and the newer objects such as `Mixture`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from textwrap import shorten
from typing import Any

import numpy as np
import scipy
import sympy as sp

from reliability.laws.distribution import Distribution
from reliability.laws.slopes import density_of
from reliability.laws.tabulated import Tabulated, quietly
from reliability.laws.transforms import transform
from reliability.values import Value, checked, exact

_SOUND = ("expon", "gamma", "weibull_min", "lognorm")  # SciPy has these in closed form, far into both tails
_HINTS = np.array([1e-12, 1e-3, 0.47, 1 - 1e-3, 1 - 1e-12])


@dataclass(frozen=True)
class FromScipy(Distribution):
    """A continuous law of SciPy's, on t ≥ 0."""

    law: Any

    @property
    def name(self) -> str:
        if not _is_newer(self.law):
            return "histogram" if _bins(self.law).size else re.sub(r"\W+", "_", self.law.dist.name)
        return (
            "mixture" if hasattr(self.law, "components") else re.findall(r"[A-Za-z]\w+", f"{self.law} law")[0]
        )

    @cached_property
    def _numbers(self) -> Any:
        if not _is_newer(self.law) and type(self.law.dist) in [type(getattr(scipy.stats, x)) for x in _SOUND]:
            return self.law
        try:
            with quietly():
                return _tabulated(self.law)
        except ValueError as error:
            advice = " Give it a `_pdf` beside its `_cdf`." if _has_only_cdf(self.law) else ""
            raise ValueError(f"The {self.name} law cannot be used: {error}.{advice}") from None

    def frozen(self) -> Any:
        return self._numbers

    @cached_property
    def mean(self) -> Value:
        return float(self._numbers.mean())

    @property
    def corners(self) -> np.ndarray:
        if self._numbers is self.law:
            return super().corners
        corners = self._numbers.corners
        return corners[(corners > 0) & (corners < np.inf)]

    def rule(self, level: int) -> tuple[np.ndarray, np.ndarray]:
        return super().rule(level) if self._numbers is self.law else self._numbers.rule(level)

    def sample(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> np.ndarray:
        if _is_newer(self.law):
            return self.law.sample(size, rng=rng)
        kind, generic = type(self.law.dist), scipy.stats.rv_continuous
        if kind._rvs is generic._rvs and kind._ppf is generic._ppf:  # SciPy would search for each draw alone
            return self._numbers.ppf(rng.uniform(size=size))
        return self.law.rvs(size=size, random_state=rng)

    def transform(self, s: sp.Expr) -> sp.Expr:
        return transform(
            f"{self.name}(mean {self.mean:.4g}, sd {self._numbers.std():.4g})", self._itself, 0, s
        )

    def density(self, t: sp.Symbol) -> sp.Expr:
        return self._inside(t, "pdf", before=0)

    def survival(self, t: sp.Symbol) -> sp.Expr:
        return self._inside(t, "sf", before=1)

    def _inside(self, t: sp.Symbol, method: str, before: int) -> sp.Expr:
        low, high = (exact(float(end)) for end in self.law.support())
        return sp.Piecewise((before, t < low), (_applied(self, method, t), t < high), (0, True))

    def _itself(self) -> Distribution:
        return self

    def __str__(self) -> str:
        return f"{self.name}(mean {self.mean:.4g})"


class LawFunction(sp.Function):
    """The density or the survival function of a SciPy law, in a formula."""

    source: FromScipy
    method: str

    @classmethod
    def _imp_(cls, t: Any) -> Any:
        """What `lambdify` and `evalf` call."""
        law, t = cls.source.frozen(), np.asarray(t, float)
        with quietly():
            values = np.nan_to_num(getattr(law, cls.method)(t), posinf=0)
            for low, high in cls._slivers() if cls.method == "pdf" else ():
                values = np.where((low <= t) & (t <= high), cls._level(low, high), values)
        return values[()]

    @classmethod
    def _slivers(cls) -> list[tuple[float, float]]:
        """Floats cannot close in on an end where the density is infinite. Its last stretch is made level."""
        start, end = map(float, cls.source.law.support())
        first, last = (min(1e-8 * x, (end - start) / 1000) for x in (start, end))
        return [(start, start + first)] * (start > 0) + [(end - last, end)] * (end < np.inf)

    @classmethod
    @lru_cache(maxsize=256)
    def _level(cls, low: float, high: float) -> float:
        return np.diff(cls.source.frozen().cdf([low, high]))[0] / (high - low)

    @classmethod
    def edges(cls) -> np.ndarray:
        """Times between which the function is smooth, and hides no spike."""
        law = cls.source.frozen()
        return np.append(law.edges if isinstance(law, Tabulated) else law.ppf(_HINTS), cls._slivers())

    def __reduce_ex__(self, protocol: object) -> tuple[Callable[..., sp.Expr], tuple[Any, ...]]:
        return _applied, (self.source, self.method, *self.args)


def _applied(law: FromScipy, method: str, t: sp.Expr) -> sp.Expr:
    return _function(law, method)(t)


@cache
def _function(law: FromScipy, method: str) -> type[LawFunction]:
    return type(f"{law.name}_{method}", (LawFunction,), {"source": law, "method": method})


def _is_newer(law: Any) -> bool:
    return hasattr(law, "iccdf") and not isinstance(law, type)


def _bins(law: Any) -> np.ndarray:
    """A histogram's edges, after any shift and scaling."""
    if (edges := getattr(getattr(law, "dist", None), "_hbins", None)) is None:
        return np.empty(0)
    return np.interp(edges, edges[[0, -1]], law.support())


def _has_only_cdf(law: Any) -> bool:
    return not _is_newer(law) and type(law.dist)._pdf is scipy.stats.rv_continuous._pdf


def _tabulated(law: Any) -> Tabulated:
    corners, hints = _landmarks(law)
    if not _has_only_cdf(law):
        return Tabulated(law, law.pdf, corners, hints)
    try:
        return Tabulated(law, partial(_complex_step, law), corners, hints)
    except ValueError:  # its cdf takes only real times
        density, edges = density_of(law)
        return Tabulated(law, density, corners, edges)


def _complex_step(law: Any, t: np.ndarray) -> np.ndarray:
    """For a law with only a cdf, SciPy takes differences, and loses digits. A complex step loses none."""
    shapes, start, scale = law.dist._parse_args(*law.args, **law.kwds)
    step = 1e-20 * (t - start)
    slope = np.imag(law.dist._cdf((t - start + 1j * step) / scale, *shapes)) / step
    return np.where(t <= law.support()[1], slope, 0)


def _landmarks(law: Any) -> tuple[np.ndarray, np.ndarray]:
    """The corners that can be read off the law, and times where the parts of a mixture have their mass."""
    parts = getattr(law, "components", ())
    corners = [_bins(law), *(part.support() for part in parts)]
    return np.concatenate(corners), np.concatenate([[], *(part.icdf(_HINTS) for part in parts)])


def is_law(value: object) -> bool:
    """Whether `value` is meant as a law, though it may not be a valid one."""
    return isinstance(value, Distribution) or any(hasattr(value, name) for name in ("dist", "cdf"))


def as_distribution(time: object) -> Distribution:
    """One of our laws, or a continuous SciPy distribution wrapped as one."""
    if isinstance(time, Distribution):
        return time
    if _is_newer(time):
        usable = not any(kind.__name__ == "DiscreteDistribution" for kind in type(time).__mro__)
    else:
        usable = is_law(time) and isinstance(getattr(time, "dist", time), scipy.stats.rv_continuous)
    if not usable:
        raise ValueError(
            "A time must be a law such as Exponential(rate), Deterministic(value) or a frozen continuous "
            f"scipy.stats distribution, not {shorten(repr(time), 60, placeholder='…')}. For observed times, "
            "use scipy.stats.rv_histogram(numpy.histogram(times), density=False)."
        )
    return _wrapped(time)


@lru_cache(maxsize=64)
def _wrapped(time: Any) -> FromScipy:
    if isinstance(time, scipy.stats.rv_continuous):
        if time.numargs or time is getattr(scipy.stats, time.name, None):
            raise ValueError(
                f"The {time.name} law must be frozen: give its parameters, as in {time.name}(…)."
            )
        time = time()
    law = FromScipy(time)
    for parameter in () if _is_newer(time) else (*time.args, *time.kwds.values()):
        if not (isinstance(parameter, float) and np.isinf(parameter)):
            checked(parameter, f"A parameter of the {law.name} law")
    if np.ndim(start := time.support()[0]) or not start >= 0:
        advice = " Cut it off at 0, with scipy.stats.truncate or truncnorm." if np.all(start < 0) else ""
        raise ValueError(
            f"The {law.name} law must be one valid law on t ≥ 0, but it starts at {start}.{advice}"
        )
    try:
        mean = law.mean
    except ValueError:  # a solver will give the reason, and the simulator may manage
        return law
    if not np.isfinite(mean):
        raise ValueError(f"The {law.name} law has no finite mean.")
    return law
