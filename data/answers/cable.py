"""The keys to the exercises of cable.ipynb, for `report.check`. Each argument is a name of the notebook."""

from reliability import evaluate


def exercise_1(values):
    """In the long run the unit leaves low demand for high as often as it goes the other way."""
    lam, falls, rises, repair = values["lambda"], values["gamma1"], values["gamma2"], 1 / values["alpha"]
    low = falls / (rises + lam * values["p1"])  # hours at low demand, for each at high demand
    failures = lam * (1 + low)
    earned = values["C0"] + values["C1"] * low - failures * (values["C2"] * repair + values["C3"])
    return earned / (1 + low + failures * repair)


def exercise_2(model2):
    return model2.frequency("replacement")


def exercise_3(values):
    return (1 - values["p25"]) * (1 - 1 / 10) / values["alpha"]


def exercise_4(hours2, values):
    """The hours at low demand, switched off and failed, for each hour at high demand."""
    low = values["gamma1"] / (values["gamma2"] + values["gamma3"] + values["lambda"])
    off = low * values["gamma3"] / values["gamma4"]
    failed = values["lambda"] * (1 + low) * evaluate(hours2, values)
    return (1 + low) / (1 + low + off + failed)
