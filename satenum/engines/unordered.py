"""A family's own search that keeps to no order, and so serves counts and `canonical=False`."""

from dataclasses import replace

from satenum.engines.augmentation import Augmentation
from satenum.engines.augmentation.strategy import CanonicalAugmentation
from satenum.engines.problem import Problem
from satenum.engines.tree import OwnSearch
from satenum.methods import NativeSearch, Search, UnorderedSearch
from satenum.support.arrays import Batch, ints


class InAnyOrder(OwnSearch):
    order = None

    def __init__(self, problem: Problem, name: str, search: Search | NativeSearch) -> None:
        super().__init__(problem, search)
        self.name = self.stage = name


class OwnAugmentation(CanonicalAugmentation):
    """It can be steered towards one class, which is how spot checks test it."""

    def __init__(self, problem: Problem, method: UnorderedSearch, search: NativeSearch) -> None:
        super().__init__(problem, Augmentation(method.name, method.words, search, ints([])))
        self.name, self._method = method.name, method

    def towards(self, cells: Batch) -> "OwnAugmentation":
        assert self._method.towards
        other, steering = self.on(self.problem), self._method.towards(cells)
        other.search = replace(self.search, arguments=self.search.arguments | steering)
        return other


def unordered_strategy(problem: Problem, method: UnorderedSearch) -> OwnSearch | None:
    if (search := method.make()) is None:
        return None
    if method.towards and isinstance(search, NativeSearch):
        return OwnAugmentation(problem, method, search)
    return InAnyOrder(problem, method.name, search)
