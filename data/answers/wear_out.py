"""The keys to wear_out.ipynb's exercises, for `report.check`. Each argument is a name of the notebook."""

import numpy as np
from scipy.integrate import quad
from scipy.optimize import minimize_scalar


def exercise_1(life, repair):
    """Gnedenko: after the first life, each further one ends in a stop if the repair outlasts it."""
    lives, repairs = life.frozen(), repair.frozen()
    chance = quad(lambda t: lives.cdf(2 * t) * repairs.pdf(t), 0, np.inf)[0]
    return life.mean * (1 + 1 / chance) if chance else np.inf


def exercise_2(worn, pasteuriser_life, pasteuriser_repair, service_time):
    """By renewal reward: the hours lost for each running hour."""
    life = worn(pasteuriser_life).frozen()

    def lost(age):
        return (pasteuriser_repair * life.cdf(age) + service_time * life.sf(age)) / quad(life.sf, 0, age)[0]

    return minimize_scalar(lost, bounds=(pasteuriser_life / 100, 3 * pasteuriser_life)).x


def exercise_3(cooler_life, cooler_repair, pasteuriser_life, pasteuriser_repair):
    """Barlow and Proschan's formula for machines in series."""
    return 1 / (1 + cooler_repair / cooler_life + pasteuriser_repair / pasteuriser_life)
