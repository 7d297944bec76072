"""Random models that a group preserves, with their objects by brute force."""

import numpy as np
from small_groups import CASES, random_vector, table

MOST_OBJECTS = 5000


def labelled_objects(name, conditions):
    """By trying both values of each cell in turn. None if there are too many on the way."""
    case = CASES[name]
    rows = np.zeros((1, 0), dtype=np.uint8)
    for cell in range(1, len(case.indices) + 1):
        rows = np.column_stack([rows.repeat(2, axis=0), np.tile([1, 0], len(rows))]).astype(
            np.uint8
        )
        if case.values and cell % case.values == 0:
            rows = rows[rows[:, -case.values :].sum(axis=1) == 1]
        for block, weights, most in conditions:
            touched = block[(abs(block) == cell).any(axis=1)]
            known = abs(touched) <= cell
            gains = np.zeros((cell, len(touched)), dtype=np.float32)
            gains[abs(touched[known]) - 1, known.nonzero()[0]] = (np.sign(touched) * weights)[known]
            rows = rows[(rows @ gains + (known & (touched < 0)) @ weights <= most).all(axis=1)]
        if len(rows) > 3 * MOST_OBJECTS:
            return None
    return rows if len(rows) <= MOST_OBJECTS else None


def random_model(name, rng):
    """Upper bounds on sums, each with all its images, that keep one chosen object."""
    for attempt in range(10**4):
        if attempt % 100 == 0:
            planted, conditions = random_vector(name, rng), []
        cells = rng.choice(len(planted), rng.choice([2, 3, 4, len(planted)]), replace=False)
        signs, weights = rng.choice([1, 1, -1], len(cells)), rng.choice([1, 1, 2], len(cells))
        if len(cells) == len(planted):
            signs, weights = np.full(len(cells), signs[0]), np.ones(len(cells), dtype=int)
        images = (table(name)[:, cells] + 1) * signs
        most = int(((planted[abs(images) - 1] ^ (images < 0)) @ weights).max())
        if most < weights.sum():
            images = np.unique(np.sort(images) if (weights == weights[0]).all() else images, axis=0)
            conditions += [(images, weights, most)] * (len(images) <= 300)
        if attempt % 20 == 19 and (objects := labelled_objects(name, conditions)) is not None:
            return [(row, *rest) for block, *rest in conditions for row in block], objects
    raise AssertionError("every model had too many objects")


def state(model, style, literals, weights, most):
    """The same bound as a sum, through gates or free variables, or as a Python check."""
    literals = np.where(
        literals > 0, model.cells[abs(literals) - 1], ~model.cells[abs(literals) - 1]
    )
    if style == "gates":
        literals = model.both(literals, model.any_of(np.column_stack([literals, literals])))
    if style == "free" and len(literals) < 5:
        above = model.variables(len(literals))
        model.clauses(np.column_stack([-literals, above]))
        literals = above
    if style == "check" and len(literals) == 4:
        model.check(lambda value: value(literals) @ weights <= most or -literals[value(literals)])
    else:
        model.weighted_sum(literals, weights, at_most=most)
