"""Whether a vector is an object of a model, by plain evaluation wherever that is possible."""

from functools import cached_property

import numpy as np

from satenum.constraints.circuit import Circuit
from satenum.constraints.constraints import Constraints, merged_by_width
from satenum.invariance.images import ImageTest
from satenum.solvers.lazy import Objections
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class Membership:
    def __init__(self, model: Constraints) -> None:
        self._model = model
        self._circuit = Circuit(model.gates, model.free, model.variables)

    def holds(self, cells: Batch, deadline: Deadline) -> bool:
        model = self._model
        if model.free or model.laws:
            return self._by_solver.is_object(cells, deadline)
        truth = self._circuit.truth(cells)
        truth = np.concatenate([truth, ~truth[:0:-1]])  # A negative literal counts from the end.
        return (
            all(truth[block].any(axis=1).all() for block in merged_by_width(model.clauses))
            and all(
                low <= weights @ truth[terms] <= high for terms, weights, low, high in model.sums
            )
            and not (model.shape and model.shape.fault(cells))
            and not Objections(model).first(cells, deadline)
        )

    @cached_property
    def _by_solver(self) -> ImageTest:
        return ImageTest(self._model, settled=False)
