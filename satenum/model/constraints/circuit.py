"""Gates, and their values as far as a model's cells decide them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satenum.support.arrays import Batch, Ints, NDArray, ints

NO, UNKNOWN, YES = -1, 0, 1  # so that AND is the least, OR the greatest and NOT the negative


class Thresholds(NamedTuple):
    """For each gate, the weights of its inputs and the sum that the true ones must reach."""

    weights: NDArray[np.int64]
    low: NDArray[np.int64]
    runs: tuple[int, ...] = ()  # as in `Sum`


class Gates(NamedTuple):
    """Variables that are defined by others. Each result is the AND of its row of inputs.

    If `running`, a result instead says that its row and all earlier rows each have a true input.
    With `thresholds`, it says that a weighted sum of its row reaches a bound.
    """

    results: Ints
    inputs: Ints
    running: bool = False
    thresholds: Thresholds | None = None

    def clauses(self, true: int) -> list[Ints]:
        """The clauses that define the results. `true` is a literal that always holds.

        Thresholds have none: a `Translation` defines them by sums, or by other gates.
        """
        if self.thresholds:
            return []
        results, inputs = self.results, self.inputs
        each = results.repeat(inputs.shape[1])
        if not self.running:
            return [np.column_stack([results, -inputs]), np.column_stack([-each, inputs.ravel()])]
        before = np.append(ints(true), results)[:-1]
        return [
            np.column_stack([-results, before]),
            np.column_stack([-results, inputs]),
            np.column_stack([each, -before.repeat(inputs.shape[1]), -inputs.ravel()]),
        ]


class Circuit:
    """All gates of a model, with its free variables."""

    def __init__(self, gates: Sequence[Gates], free: Sequence[Ints], variables: int) -> None:
        self._gates = gates
        self._free = free
        self.variables = variables

    @cached_property
    def layers(self) -> list[Gates]:
        """Gates that have the same number of inputs and read none of each other are one block."""
        depths, alike = np.zeros(self.variables + 1, dtype=np.int32), defaultdict(list)
        for number, gates in enumerate(self._gates):
            depths[gates.results] = depth = int(depths[abs(gates.inputs)].max(initial=0)) + 1
            kind = number if gates.running else -2 if gates.thresholds else -1
            alike[depth, gates.inputs.shape[1], kind].append(gates)
        return [
            Gates(
                ints(np.concatenate([gates.results for gates in same])),
                np.concatenate([gates.inputs for gates in same]),
                same[0].running,
                _joined([gates.thresholds for gates in same if gates.thresholds]),
            )
            for _, same in sorted(alike.items())
        ]

    @cached_property
    def undetermined(self) -> NDArray[np.bool_]:
        """By variable: whether it is free, or is a gate that reads a free one."""
        found = np.zeros(self.variables + 1, dtype=bool)
        for variables in self._free:
            found[variables] = True
        for results, inputs, running, _ in self.layers if self._free else ():
            own = found[abs(inputs)].any(axis=1)
            found[results] = np.logical_or.accumulate(own) if running else own
        return found


def _joined(parts: list[Thresholds]) -> Thresholds | None:
    if not parts:
        return None
    weights, low, _ = zip(*parts, strict=True)
    return Thresholds(np.concatenate(weights), np.concatenate(low))


class Assignment:
    """A vector of cells, with what follows from it for the other variables."""

    def __init__(self, circuit: Circuit, cells: Batch) -> None:
        self.circuit = circuit
        self.cells = cells

    @cached_property
    def truth(self) -> NDArray[np.int8]:
        """NO, UNKNOWN or YES for each literal. A negative literal indexes it from the end."""
        truth = np.full(2 * self.circuit.variables + 1, UNKNOWN, dtype=np.int8)
        false = len(self.cells) + 1
        truth[1:false], truth[false] = np.where(self.cells, YES, NO), NO
        truth[-false:] = -truth[false:0:-1]
        for results, inputs, running, thresholds in self.circuit.layers:
            if thresholds:
                weights, low, _ = thresholds
                sure, possible = (
                    (weights * (truth[inputs] > v)).sum(axis=1) for v in (UNKNOWN, NO)
                )
                values = np.where(sure >= low, YES, np.where(possible < low, NO, UNKNOWN))
            elif running:
                values = np.minimum.accumulate(truth[inputs].max(axis=1, initial=NO))
            else:
                values = truth[inputs].min(axis=1, initial=YES)
            truth[results], truth[-results] = values, -values
        return truth
