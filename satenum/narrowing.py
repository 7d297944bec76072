"""A family with a further constraint: what `where` returns."""

import dataclasses
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from typing import Any, Self

from satenum.arrays import Batch
from satenum.deadline import Deadline
from satenum.definition import S
from satenum.engines.problem import Counting, DirectSearch, Tally
from satenum.errors import InputError
from satenum.family import Family
from satenum.model.model import Model, builder_of, named_cells
from satenum.parameters import shown, takes
from satenum.statistics import Statistics


@dataclasses.dataclass(frozen=True)
class Narrowed(Family[S]):
    """Its solutions are those of the wider family, whose parameters it shows too."""

    _wider: Family[S]
    _constraint: Callable[..., object]
    _vouched: bool

    def validate(self) -> None:
        if not callable(self._constraint) or not takes(self._constraint, 2):
            raise InputError(f"where takes a function of (model, x), not {shown(self._constraint)}")
        if not self.reason:
            self._problem.admitted(Deadline())

    def encode(self, model: Model) -> None:
        self._wider._encode(model)
        self._constrain(model)

    def _encode(self, model: Model, encode: Callable[[Model], None] | None = None) -> None:
        (encode or self.encode)(model)

    def _constrain(self, model: Model) -> None:
        with builder_of(model).vouching() if self._vouched else nullcontext():
            self._constraint(model, named_cells(model))

    @property
    def _vouches(self) -> bool:
        return self._vouched and self._wider._vouches

    @property
    def _name(self) -> str:
        return self._wider._name + ".where(...)"

    @property
    def reason(self) -> str | None:
        return self._wider.reason

    def _direct_search(self) -> DirectSearch | str:
        return "cannot apply extra constraints"

    def _counter(self) -> Counting | str:
        return "cannot apply extra constraints"

    def _encode_to_optimise(self, model: Model) -> None:
        self._wider._encode_to_optimise(model)
        self._constrain(model)

    def _named_weights(self, name: str) -> Any:
        return self._wider._named_weights(name)

    def _facts(self, batch: Batch, deadline: Deadline) -> Tally:
        return self._wider._facts(batch, deadline)

    def _statistics(self, tally: Tally) -> Statistics:
        return self._wider._statistics(tally)

    def _read(self, batch: Batch) -> Iterator[S]:
        return self._wider._read(batch)

    def _with(self, labelled: bool) -> Self:
        if labelled == self.labelled:
            return self
        return dataclasses.replace(self, _wider=self._wider._with(labelled), labelled=labelled)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._wider, name)

    def __repr__(self) -> str:
        return f"{self._wider!r}.where({self._constraint!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        """By cloudpickle, since the constraint is usually a lambda."""
        import cloudpickle

        return _restore, (cloudpickle.dumps(self.__getstate__()),)


def _restore(state: bytes) -> Narrowed[Any]:
    import pickle

    family: Narrowed[Any] = object.__new__(Narrowed)
    vars(family).update(pickle.loads(state))
    return family
