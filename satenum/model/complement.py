"""A model on the complemented cells. It has as many classes, in another search tree."""

from dataclasses import replace

import numpy as np

from satenum.constraints.constraints import Constraints
from satenum.constraints.lazy import Kind
from satenum.support.arrays import Ints, ints


def complemented(model: Constraints) -> Constraints:
    def flipped(literals: Ints) -> Ints:
        return ints(np.where(abs(literals) < model.false, -literals, literals))

    return replace(
        model,
        complemented=True,
        clauses=tuple(map(flipped, model.clauses)),
        sums=tuple(total._replace(literals=flipped(total.literals)) for total in model.sums),
        gates=tuple(gates._replace(inputs=flipped(gates.inputs)) for gates in model.gates),
        shape=model.shape and model.shape._replace(complemented=True),
        lazy=tuple(
            lazy._replace(about=complemented(lazy.about))
            if lazy.kind is Kind.WITHOUT_WITNESS
            else lazy._replace(literals=flipped(lazy.literals))
            for lazy in model.lazy
        ),
    )
