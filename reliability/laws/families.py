"""The named families of laws for the time that an event takes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
import sympy as sp

from reliability.laws.distribution import Distribution
from reliability.messages import unknown
from reliability.values import Value, checked, exact, is_symbolic, numeric


@dataclass(frozen=True)
class Exponential(Distribution):
    """The time to an event at a constant `rate`, with mean 1 / rate. At rate zero it never comes."""

    rate: Value
    _ranges = {"rate": "zero or more"}

    @property
    def mean(self) -> Value:
        return _over_rate(1, self.rate)

    def transform(self, s: sp.Expr) -> sp.Expr:
        return exact(self.rate) / (exact(self.rate) + s)

    def survival(self, t: sp.Symbol) -> sp.Expr:
        return sp.exp(-exact(self.rate) * t)

    @staticmethod
    def _freeze(*parameters: Any) -> Any:
        return scipy.stats.expon(scale=1 / parameters[0])


@dataclass(frozen=True)
class Deterministic(Distribution):
    """A time that is always `value`, such as the interval between inspections."""

    value: Value
    _ranges = {"value": "zero or more"}

    @property
    def mean(self) -> Value:
        return self.value

    def transform(self, s: sp.Expr) -> sp.Expr:
        return sp.exp(-s * exact(self.value))

    def density(self, t: sp.Symbol) -> sp.Expr:
        return sp.DiracDelta(t - exact(self.value))

    def survival(self, t: sp.Symbol) -> sp.Expr:
        return sp.Heaviside(exact(self.value) - t, 0)

    @property
    def corners(self) -> np.ndarray:
        return np.array([float(self.value)] if self.value else [])

    def sample(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> np.ndarray:
        return np.full(size, float(self.value))


@dataclass(frozen=True)
class Uniform(Distribution):
    """Any time from `low` to `high` is as likely as any other."""

    low: Value
    high: Value
    _ranges = {"low": "zero or more", "high": "more than zero"}

    def __post_init__(self) -> None:
        super().__post_init__()
        if not any(map(is_symbolic, self.parameters)) and np.any(numeric(self.high) <= numeric(self.low)):
            raise ValueError(f"Uniform needs low below high, not low {self.low} and high {self.high}.")

    @property
    def mean(self) -> Value:
        return (self.low + self.high) / 2

    def transform(self, s: sp.Expr) -> sp.Expr:
        low, high = map(exact, self.parameters)
        return (sp.exp(-s * low) - sp.exp(-s * high)) / (s * (high - low))

    def survival(self, t: sp.Symbol) -> sp.Expr:
        low, high = map(exact, self.parameters)
        return sp.Piecewise((1, t < low), ((high - t) / (high - low), t < high), (0, True))

    @staticmethod
    def _freeze(*parameters: Any) -> Any:
        low, high = parameters
        return scipy.stats.uniform(low, high - low)


@dataclass(frozen=True)
class _GammaFamily(Distribution):
    @property
    def mean(self) -> Value:
        return _over_rate(*self.parameters)

    def transform(self, s: sp.Expr) -> sp.Expr:
        shape, rate = map(exact, self.parameters)
        return (rate / (rate + s)) ** shape

    def density(self, t: sp.Symbol) -> sp.Expr:
        shape, rate = map(exact, self.parameters)
        return rate * (rate * t) ** (shape - 1) * sp.exp(-rate * t) / sp.gamma(shape)

    def survival(self, t: sp.Symbol) -> sp.Expr:
        shape, rate = map(exact, self.parameters)
        return sp.uppergamma(shape, rate * t) / sp.gamma(shape)

    @staticmethod
    def _freeze(*parameters: Any) -> Any:
        shape, rate = parameters
        return scipy.stats.gamma(shape, scale=1 / rate)


@dataclass(frozen=True)
class Gamma(_GammaFamily):
    """The gamma law of a time, with mean shape / rate. Shape 1 is the exponential; more is steadier."""

    shape: Value
    rate: Value
    _ranges = {"shape": "more than zero", "rate": "zero or more"}


@dataclass(frozen=True)
class Erlang(_GammaFamily):
    """The time for `stages` exponential stages one after another, each at `rate`: mean stages / rate."""

    stages: Value
    rate: Value
    _ranges = {"stages": "a whole number from 1", "rate": "zero or more"}


@dataclass(frozen=True)
class Weibull(Distribution):
    """The Weibull law of a time T: P(T > t) = exp(-(t / scale) ** shape). A shape above 1 means wear."""

    shape: Value
    scale: Value
    _ranges = {"shape": "more than zero", "scale": "more than zero"}

    @property
    def mean(self) -> Value:
        gamma = sp.gamma if _in_symbols(self.shape) else scipy.special.gamma
        return self.scale * gamma(1 + 1 / self.shape)

    def survival(self, t: sp.Symbol) -> sp.Expr:
        return sp.exp(-((t / exact(self.scale)) ** exact(self.shape)))

    def density(self, t: sp.Symbol) -> sp.Expr:
        shape, scale = exact(self.shape), exact(self.scale)
        return shape / scale * (t / scale) ** (shape - 1) * self.survival(t)

    def _quantiles(self, tails: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        early, late = self.scale * np.array([-np.log1p(-tails), -np.log(tails)]) ** (1 / self.shape)
        return early, late

    @staticmethod
    def _freeze(*parameters: Any) -> Any:
        shape, scale = parameters
        return scipy.stats.weibull_min(shape, scale=scale)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """The law of a time whose logarithm is normal, with mean `mu` and standard deviation `sigma`.

    To give the mean of the time itself, use `with_mean("lognormal", mean, cv)`.
    """

    mu: Value
    sigma: Value
    _ranges = {"mu": "a finite number", "sigma": "more than zero"}

    @property
    def mean(self) -> Value:
        power = self.mu + self.sigma**2 / 2
        return (sp if _in_symbols(power) else np).exp(power)

    def survival(self, t: sp.Symbol) -> sp.Expr:
        return sp.erfc((sp.log(t) - exact(self.mu)) / (exact(self.sigma) * sp.sqrt(2))) / 2

    def _quantiles(self, tails: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        spread = self.sigma * scipy.special.ndtri(tails)
        return np.exp(self.mu + spread), np.exp(self.mu - spread)

    @staticmethod
    def _freeze(*parameters: Any) -> Any:
        mu, sigma = parameters
        return scipy.stats.lognorm(sigma, scale=np.exp(mu))


@dataclass(frozen=True)
class General(Distribution):
    """A law left open. For the name G, formulas hold its Laplace transform G*(s) and its mean m_G.

    Choose the law later, as in `model.at({"G": Deterministic(20)})`.
    """

    name: str

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise ValueError(f"General takes a name such as 'G', not {self.name!r}.")

    @property
    def mean(self) -> Value:
        return sp.Symbol(f"m_{self.name.replace('_', '')}", positive=True)

    def transform(self, s: sp.Expr) -> sp.Expr:
        return sp.Function(f"{self.name}^*", law=self.name, part="transform")(s)

    def density(self, t: sp.Symbol) -> sp.Expr:
        return sp.Function(self.name.lower(), law=self.name, part="density")(t)

    def survival(self, t: sp.Symbol) -> sp.Expr:
        barred = (
            f"{self.name[0]}bar{self.name[1:]}" if self.name[1:].lstrip("_").isdigit() else f"{self.name}bar"
        )
        return sp.Function(barred, law=self.name, part="survival")(t)


def _plain(value: Value) -> Value:
    return value if is_symbolic(value) else numeric(value)


def _in_symbols(*values: Value) -> bool:
    return any(isinstance(x, sp.Expr) for x in values) and not any(map(np.ndim, values))


def _over_rate(stages: Value, rate: Value) -> Value:
    if _in_symbols(stages, rate):
        return sp.oo if rate == 0 else stages / rate
    with np.errstate(divide="ignore"):
        return np.divide(_plain(stages), _plain(rate))


FAMILIES = ("exponential", "deterministic", "fixed", "uniform", "erlang", "gamma", "weibull", "lognormal")


def support(law: Distribution) -> tuple[float, float]:
    """The least and the greatest time of a law in numbers."""
    return (float(law.value),) * 2 if isinstance(law, Deterministic) else tuple(law.frozen().support())


def with_mean(family: str, mean: Value, cv: Value = None) -> Distribution:
    """The law of a `family` with this mean and coefficient of variation (standard deviation / mean).

    The families are "exponential", "fixed" (or "deterministic"), "uniform", "erlang", "gamma", "weibull" and
    "lognormal". The first two have a spread of their own, 1 and 0, and ignore `cv`.
    """
    name = str(family).strip().lower()
    if name not in FAMILIES:
        raise unknown("family of laws", family, FAMILIES)
    if name in ("deterministic", "fixed"):
        return Deterministic(mean)
    mean = _plain(checked(mean, f"The mean of the {name} law", "more than zero"))
    if name == "exponential":
        return Exponential(1 / mean)
    if is_symbolic(cv) or np.ndim(cv):
        raise ValueError(f"The cv of the {name} law must be one number, not {cv}. Make a law for each cv.")
    spread = float(checked(cv, f"The cv (standard deviation / mean) of the {name} law", "more than zero"))
    if not 0.001 <= spread <= 100:
        raise ValueError(f"The cv of the {name} law must be from 0.001 to 100, not {spread:g}.")
    if name == "uniform":
        if (half := spread * 3**0.5) > 1 + 1e-12:
            raise ValueError(f"A uniform time cannot have cv {spread:g}: the most is 0.577.")
        return Uniform(mean * max(1 - half, 0), mean * (1 + half))
    if name == "erlang":
        if abs((stages := max(round(spread**-2), 1)) ** -0.5 - spread) > 0.005:
            raise ValueError(
                f"An Erlang time has cv 1/√stages (1, 0.71, 0.58, 0.5, …), not {spread:g}. Use gamma."
            )
        return Erlang(stages, stages / mean)
    if name == "gamma":
        return Gamma(spread**-2, spread**-2 / mean)
    log_ratio = np.log1p(spread**2)  # of the mean square to the squared mean
    if name == "lognormal":
        return Lognormal((sp if is_symbolic(mean) else np).log(mean) - log_ratio / 2, log_ratio**0.5)
    gammaln = scipy.special.gammaln
    power = scipy.optimize.brentq(
        lambda x: gammaln(1 + 2 * x) - 2 * gammaln(1 + x) - log_ratio, 1e-4, 20, xtol=1e-15
    )
    return Weibull(1 / power, mean / scipy.special.gamma(1 + power))
