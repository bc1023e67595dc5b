"""The keys to the exercises of sole_lasting.ipynb, for `report.check`. Each argument is a notebook's name."""

from scipy.optimize import brentq

from reliability import Event, Exponential, Model


def exercise_1(model, values):
    def gap(rate):
        plant = model.at(values | {"lambda4": rate, "lambda8": rate}, strict=False)
        return plant.probability({18, 24}) - plant.probability({6, 10, 15, 20})

    return brentq(gap, 1e-9, 1e3, rtol=1e-8)


def exercise_2(line, repairs, paper):
    described = line(repairs["described"]).at(paper.laws("exponential"))
    return described.probability({13, 23}) / described.availability()


def exercise_3(failures, repairs, reading, values):
    """A state is the paper's state, and the number of heel humidifiers that are out."""
    running, events = (1, 2, 3, 4), []
    for rate, kinds, step in (("lambda", failures, 1), ("mu", repairs[reading], -1)):
        for k, moves in kinds.items():
            if k == 3:
                twin = {(i, n): (i, n + step) for i in running for n in (0, 1, 2) if 0 <= n + step <= 2}
            else:
                twin = {(i, n): (j, n) for i, j in moves.items() for n in (0, 1)}
            events.append(Event(f"{rate}{k}", Exponential(values[f"{rate}{k}"]), twin))
    with_twin = Model(events, up={(i, n) for i in running for n in (0, 1)}, initial=(1, 0))
    return 8760 * (with_twin.availability() - _availability(failures, repairs[reading], values))


def exercise_4(failures, repairs, values):
    return _availability(failures, repairs["balance"] | {7: {13: 1, 23: 3}, 8: {18: 1, 24: 2}}, values)


def _availability(failures, repairs, values):
    events = [
        Event(f"{rate}{k}", Exponential(values[f"{rate}{k}"]), moves)
        for rate, kinds in (("lambda", failures), ("mu", repairs))
        for k, moves in kinds.items()
    ]
    return Model(events, up={1, 2, 3, 4}, initial=1).availability()
