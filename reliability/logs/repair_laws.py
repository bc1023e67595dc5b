"""Maximum-likelihood fits of repair times, compared by Akaike's information criterion."""

import warnings
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

SCIPY_FAMILIES = {
    "exponential": stats.expon,
    "gamma": stats.gamma,
    "weibull": stats.weibull_min,
    "lognormal": stats.lognorm,
}


class FittedLaw(NamedTuple):
    """`parameters` are SciPy's: any shape, then location (always 0) and scale."""

    family: str
    aic: float
    parameters: tuple[float, ...]


def fit_laws(times: np.ndarray) -> list[FittedLaw]:
    """The families that can be fitted to `times`, the best first."""
    fits = []
    for name, family in SCIPY_FAMILIES.items():
        try:
            with warnings.catch_warnings(action="ignore"):
                parameters = _weibull(times) if name == "weibull" else family.fit(times, floc=0)
                aic = 2 * (len(parameters) - 1) + 2 * family.nnlf(parameters, times)
        except (ValueError, RuntimeError, ArithmeticError):
            continue
        if np.isfinite(aic):
            fits.append(FittedLaw(name, float(aic), tuple(map(float, parameters))))
    return sorted(fits, key=lambda fit: fit.aic)


def _weibull(times: np.ndarray) -> tuple[float, float, float]:
    # The likelihood equation in the shape alone: SciPy's general search takes a minute on a long log.
    logs = np.log(times / times.max())
    shape = optimize.brentq(
        lambda k: np.average(logs, weights=np.exp(k * logs)) - logs.mean() - 1 / k, 1e-3, 1e4
    )
    return shape, 0.0, times.max() * np.exp(shape * logs).mean() ** (1 / shape)
