"""What posets and DAGs share: heights, the triangular code, and growth from level to level."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from satenum.arrays import Ints
from satenum.encodings.relation_family import RelationFamily
from satenum.engines.dfs import Extension
from satenum.errors import InputError
from satenum.model import Model
from satenum.parameters import whole_number
from satenum.structures.relation_search import Options
from satenum.symmetry.relabelling import TriangularRelabelling

KEY_BITS = 15  # of a row, in native/search/acyclic.c


@dataclass(frozen=True)
class AcyclicFamily(RelationFamily):
    """Relations without cycles.

    height: only those whose longest path has exactly this many arcs
    """

    height: int | None = None

    _group = TriangularRelabelling

    def validate(self) -> None:
        super().validate()
        if self.height is not None:
            whole_number("height", self.height, least=0)

    @property
    def reason(self) -> str | None:
        if self.height is not None and self.height >= max(self.n, 1):
            return f"a path on {self.n} vertices has at most {max(self.n - 1, 0)} arcs"
        return None

    def _require_height(self, model: Model, arc: Ints, height: int) -> None:
        """Some walk has this many arcs and none has more, so none goes round a cycle."""
        starts = model.any_of(arc)  # of a walk with one arc, then two, and so on
        for length in range(1, min(height, self.n) + 1):
            if length == height:
                model.clause(starts)
            starts = model.any_of(model.both(arc, starts))
        model.clauses(-starts[:, None])
        if self.reason:
            model.clause([])

    def _options(self) -> Options:
        height = -1 if self.height is None else min(self.height, self.n + 1)
        return super()._options()._replace(height=height)

    def _extension(self, path: str) -> Extension:
        from satenum.formats.codes import read_level

        level, _ = self._level()
        parents = read_level(path)
        if parents.family != level.family:
            raise InputError(f"{path} holds {parents.family}, not {level.family}")
        if (parents.n, parents.bits) != (self.n - 1, level.bits - self.n + 1):
            raise InputError(
                f"{path} has n = {parents.n}, so it extends to {parents.n + 1}, not {self.n}"
            )
        if parents.filters:
            raise InputError(
                f"{path} was written with a filter, but every class is needed as a parent"
            )
        return Extension(
            lambda: self._parents(path), refusal=f"{path} holds a code that is no maxicode"
        )

    def _parents(self, path: str) -> Iterator[list[int]]:
        """A maxicode's rows are the keys that lead to it in the search."""
        from satenum.formats.codes import read_blocks

        vertex, target = np.tril_indices(self.n - 1, -1)
        weights = np.zeros((len(vertex), self.n - 1))
        weights[np.arange(len(vertex)), vertex] = 1 << (KEY_BITS - 1 - target)
        for bits, _ in read_blocks(path):
            keys = (1 << KEY_BITS) - 1 - (bits @ weights).astype(np.int64)
            yield from keys.tolist()
