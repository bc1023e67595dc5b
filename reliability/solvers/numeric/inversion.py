"""A continuous function of time from its Laplace transform, by Fourier series along the Bromwich line.

The line stays in Re s > 0, where the transform of a fixed time is harmless. A smooth window cuts the series
off, so it converges fast wherever the function is smooth, and as 1/N exactly at a kink.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import erfc

_DAMPING = 30.0  # the function's later values leak back in, times exp(-_DAMPING)
_MOST_TERMS, _BATCH = 2**22, 2**14


def invert(
    transform: Callable[[np.ndarray], np.ndarray],
    times: np.ndarray,
    tolerance: float,
    cycles: Callable[[float], float],
    kinks: np.ndarray,
) -> np.ndarray:
    """The function at positive `times`. `kinks` marks those that lie exactly on one.

    Up to time t the function may swing `cycles(t)` times: a shorter series would smooth that away unseen.
    """
    result, pending = np.empty(len(times)), np.ones(len(times), bool)
    while pending.any():
        last = times[pending].max()
        band = np.flatnonzero(pending & (times > last / 4))  # these share one set of frequencies
        pending[band] = False
        period, terms = 4 * last, np.empty(0, complex)
        count = 2 ** int(np.ceil(np.log2(max(512, 32 * cycles(last)))))
        while len(band):
            if count > _MOST_TERMS:
                raise ValueError(
                    f"The curve at t = {times[band[0]]:g} cannot be found to {tolerance:g}: it is too near "
                    "a sharp corner, or too many cycles from the start. Move t a little, take the long run, "
                    "or simulate."
                )
            s = (_DAMPING + 2j * np.pi * np.arange(len(terms), count)) / period
            terms = np.concatenate([terms, *map(transform, np.array_split(s, 1 + len(s) // _BATCH))])
            sums = _windowed_sums(terms, times[band] / period) / period
            fine, coarse, coarser = sums.T
            on_kink = kinks[band] & (abs(fine - coarse) > tolerance / 8)
            richardson = [2 * fine - coarse, 2 * coarse - coarser]
            fine, coarse = np.where(on_kink, richardson, [fine, coarse])
            allowed = tolerance / 4 * np.maximum(1, abs(fine))
            # Two sums can agree by chance beside a kink, but not three.
            steady = on_kink | (abs(coarse - coarser) <= 2e-6 + 8 * allowed)
            settled = steady & (abs(fine - coarse) <= allowed)
            result[band[settled]] = fine[settled]
            band, count = band[~settled], 2 * count
    return result


def _windowed_sums(terms: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """The series with all, a half and a quarter of its terms, as [phase, 3]."""
    k = np.arange(len(terms))
    windowed = terms[:, None] * erfc(11 * (np.outer(k / len(terms), [1, 2, 4]) - 0.5))
    windowed[0] /= 2
    # exp(iθ(256a + b)) = exp(256iθa) exp(iθb) needs few exponentials.
    blocks = windowed.reshape(-1, 256, 3)
    sums = []
    for phase in np.array_split(phases, 1 + len(phases) * len(blocks) // 1_000_000):
        inner = np.tensordot(np.exp(2j * np.pi * np.outer(phase, k[:256])), blocks, (1, 1))
        sums.append(np.einsum("pa,paw->pw", np.exp(2j * np.pi * (np.outer(phase, k[::256]) % 1)), inner).real)
    return np.concatenate(sums) * np.exp(_DAMPING * phases)[:, None]
