"""The keys to the exercises of dairy.ipynb, for `report.check`. Each argument is a name of the notebook."""

from itertools import combinations

from reliability import Event, Exponential, Model, with_mean


def exercise_1(model, values):
    return model.at(values | {"lambda1": 10 * values["lambda1"]}, strict=False).availability()


def exercise_2(model):
    return model.busy("R repair")


def exercise_3(model, values):
    erratic = with_mean("lognormal", 1 / values["lambda3"], cv=2)
    return model.at(values | {"G3": erratic}, strict=False).availability()


def exercise_4(values):
    """A state is the set of machines that are out. Numbers 3 and 4 are the packers."""
    machines = (1, 2, 3, 4)
    up = [frozenset(out) for out in ((), (3,), (4,))]
    states = [frozenset(out) for size in (1, 2) for out in combinations(machines, size)]
    events = []
    for k in machines:
        fails, mended = {s: s | {k} for s in up if k not in s}, {s: s - {k} for s in states if k in s}
        events.append(Event(f"{k} fails", Exponential(values[f"alpha{k}"]), fails))
        events.append(Event(f"{k} is repaired", Exponential(values[f"lambda{k}"]), mended))
    return Model(events, up=up, initial=frozenset()).availability()
