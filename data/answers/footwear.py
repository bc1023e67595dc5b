"""The keys to footwear.ipynb's exercises, for `report.check`. Each argument is a name of the notebook."""

from reliability import Model, evaluate


def exercise_1(one, two, values):
    often = values | {"lambda5": 20 * values["lambda5"]}
    return evaluate(two["P"], often) - evaluate(one["P"], often)


def exercise_2(model1):
    return model1.probability(model1.failed) / model1.entries(model1.failed)


def exercise_3(model1, one, two, values):
    """Model I's lead over Model II, earned in one round, is a straight line in the mean delay."""

    def lead(delay):
        at = values | {"alpha1": 1 / delay}
        return evaluate((one["P"] - two["P"]) / model1.entries({0}), at)

    return 1 / (1 + lead(1) / (lead(1) - lead(2)))


def exercise_4(shared, neglect, maintain, values):
    return Model([*shared, neglect, maintain], up={0, 1, 3, 5}, initial=0).at(values, strict=False).mtsf()
