"""What a family can offer besides its encoding: searches, formulas, samplers and more.

A family lists such values in its `further_methods`. Where one of them gives an object, that is an
array of its cells, or its table, or its edges.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np

from satenum.support import tuning
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.computing import Arguments
from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from random import Random

    from satenum.groups.statistics import Statistics
    from satenum.model.model import Model

__all__ = [
    *("Facts", "Finder", "Formula", "Listing", "Ranking", "Sampler", "Search", "TightModel"),
    *("DirectModel", "Weights"),
]

Tally: TypeAlias = Counter[tuple[Any, ...]]
"""How many classes have each tuple of facts. The first fact is the order of the class's group."""


class Limits(Deadline):
    """The `run` that a method is given. Long work calls `run.check()`, which stops it in time."""

    random: "Random"
    """For a `Finder`: random numbers that follow from the seed."""

    effort: float
    """For a `Finder` that is retried: about how many seconds of work this try should take."""


class CountingRun(Limits, ABC):
    """The `run` of a formula or a sampler, whose work may be shared out and saved."""

    @abstractmethod
    def tally(self, search: "NativeSearch", stage: str) -> Tally:
        """What a search gathers, run on the run's workers and saved in its checkpoint."""

    @abstractmethod
    def saved_state(self, stage: str) -> Any:
        """What the run's checkpoint holds for this stage, in JSON's types, or None."""

    @abstractmethod
    def offer_state(self, stage: str, state: Callable[[], Any], last: bool) -> None:
        """As `offer_tables`, for a function that gives a small state in JSON's types."""

    @abstractmethod
    def saved_tables(self, stage: str) -> list[Ints] | None:
        """The arrays that the run's checkpoint holds for this stage, if there are any."""

    @abstractmethod
    def offer_tables(self, stage: str, tables: list[Ints], last: bool) -> None:
        """A state to resume from. A checkpoint keeps one now and then, and always the last."""

    @abstractmethod
    def _workers_ahead(self, *arguments: Any) -> Any:
        """A `WorkersAhead` on the run's other cores, which is closed with the run at the latest."""


@dataclass(eq=False, repr=False)
class Method:
    """With an `obstacle`, a method does not apply to these parameters, and that text says why."""

    obstacle: str | None = field(default=None, kw_only=True)
    # For what takes long to find out, and so is asked only once a run's clock has started.
    _applies: Callable[[], bool] | None = field(default=None, kw_only=True)

    about_cells: ClassVar[bool] = False
    """True if it only reads objects, and so stays right when the constraints change."""


@dataclass(eq=False, repr=False)
class Search(Method):
    """A tree with every labelled object at one of its leaves. It is the engine `dfs`.

    `children(node)` must give a node's children in the same order in every process, since workers
    and checkpoints find a node by their places. `result(node)` is its object, or None if it is no
    leaf or a dead one.
    """

    root: Any
    children: Callable[[Any], Iterable[Any]]
    result: Callable[[Any], Any]


@dataclass(eq=False, repr=False)
class NativeSearch(Method):
    """A search in native/search/, as the functions in searches.py make it. It is `dfs` too."""

    kernel: str
    arguments: Arguments
    knows_symmetry: bool = False  # If not, it is handed the family's canonicity test.
    tallying: Arguments | None = None  # the arguments with which it gathers the `Facts` itself
    # If the search finds too many objects, this says which rows of a batch belong to the family.
    accepts: Callable[[Batch, Deadline], NDArray[np.bool_]] | None = None
    # From this order of the group on, a labelled count is faster by way of the classes.
    large_group: int = tuning.LARGE_GROUP_FOR_OWN_SEARCH
    is_dealt_by_intervals: bool = False  # to parts, as in engines/intervals.py
    knows_parents: bool = False  # Its objects are forests, and it has a `write_parents`.


@dataclass(eq=False, repr=False)
class UnorderedSearch(Method):
    """A faster search for counts and for `canonical=False`, which keeps to no order or labelling.

    `make()` is called only when it is needed, and gives None if the search does not apply after
    all. `towards(cells)` gives the arguments that keep it to the branches that can reach one class.
    """

    name: str  # in plans, and in checkpoints, so it must never change
    words: str  # why it is fast
    make: Callable[[], Search | NativeSearch | None]
    towards: Callable[[Batch], Arguments] | None = None


@dataclass(eq=False, repr=False)
class Listing(Method):
    """`objects(run)` gives every labelled object, in any order. It is a further engine."""

    name: str
    objects: Callable[[Deadline], Iterable[Any]]


@dataclass(eq=False, repr=False)
class Formula(Method):
    """`count(run)` is the number of objects, found without a list. It is the engine `formula`."""

    count: Callable[[CountingRun], int]
    by_classes: bool = False  # True if it is the mass formula, which it then cannot check
    # True if it is a sum over one `run.tally`. In a part of a run, it then gives that part's share.
    takes_parts: bool = False


class Counting(ABC):
    """One count of labelled objects by merging states."""

    @property
    def is_promising(self) -> bool:
        """False if it is unlikely to finish before a search would."""
        return True

    @abstractmethod
    def steps(self, run: CountingRun) -> Generator[None, None, int]:
        """It pauses now and then, and in the end returns the count."""

    @abstractmethod
    def sample(self, size: int, rng: "Random", run: CountingRun) -> Batch:
        """So many independent and uniform objects, or no rows if there is none."""

    def log_estimate(self, beam: int, deadline: Deadline) -> float | None:
        """The binary logarithm of an estimate of the count, from so many states at each step."""
        return None


@dataclass(eq=False, repr=False)
class Sweep(Method):
    """A family's own way to merge states, which the engine `dp` takes in place of the model.

    `counting(literals)` counts the labelled objects in which some literals of cells hold. Those of
    a narrowed family come from `literals()`, which is None if its constraints say anything else.
    """

    counting: Callable[[Ints], Counting]
    literals: Callable[[], Ints | None] = lambda: ints([])
    is_the_formula: bool = False  # whether the engine `formula` runs the same code


@dataclass(eq=False, repr=False)
class FasterByMerging(Method):
    """The family knows that `dp` beats its search, so "auto" takes it with no trial."""


@dataclass(eq=False, repr=False)
class Sampler(Method):
    """`draw(size, rng, run)` gives so many independent and uniform objects, if there are any."""

    draw: Callable[[int, "Random", CountingRun], Iterable[Any]]


@dataclass(eq=False, repr=False)
class Finder(Method):
    """`find(run)` gives one object, or None to leave the question to the other methods.

    With `retry` it is called again and again, each time with more `run.effort`.
    """

    find: Callable[[Limits], Any]
    retry: bool = False


THERE_IS_NONE = object()
"""What a finder gives if it has proved that the family is empty."""


@dataclass(eq=False, repr=False)
class DirectTest(Method):
    """`holds(cells)` says whether a vector is an object, so a finder's result needs no model."""

    holds: Callable[[Batch], bool]


@dataclass(eq=False, repr=False)
class Ranking(Method):
    """The place of an object in the family's list, without going through the list.

    `unrank(number, run)` is the object with that number, and `rank(cells, run)` the number of the
    object with these cells. Each is None if there is none.
    """

    unrank: Callable[[int, Limits], Any]
    rank: Callable[[bytes, Limits], int | None]
    path: Callable[[bytes], list[int]] | None = None  # the keys that lead a native search to it


@dataclass(eq=False, repr=False)
class Facts(Method):
    """Further statistics of the classes.

    `of(batch, orders, run)` is the tally of some classes, given the orders of their groups, and
    `report(tally, plain)` makes the result of `stats` from the sum and the plain `Statistics`. A
    table can be split by each of the `named` functions of a key of the tally.
    """

    of: Callable[[Batch, list[int], Deadline], Tally]
    report: Callable[[Tally, "Statistics"], "Statistics"]
    named: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)

    about_cells = True


@dataclass(eq=False, repr=False)
class Weights(Method):
    """Weights that `minimize` and `maximize` know by name. `values()` has one for each cell."""

    name: str
    values: Callable[[], Any]

    about_cells = True


@dataclass(eq=False, repr=False)
class TightModel(Method):
    """Another encoding of the same objects, which suits optimising and large instances better."""

    encode: Callable[["Model"], None]


@dataclass(eq=False, repr=False)
class DirectModel(Method):
    """Another encoding of the same cells and objects, which `dfs` runs in place of `encode`."""

    encode: Callable[["Model"], None]


@dataclass(eq=False, repr=False)
class Cases(Method):
    """Encodings of the same cells, each with a name, which together have every class.

    They are searched one after another, and the family's isomorph filter removes the repeats.
    """

    encodings: Sequence[tuple[str, Callable[["Model"], None]]]


@dataclass(eq=False, repr=False)
class Levels(Method):
    """What a level file of the objects says, and how the next smaller ones lead to them."""

    n: int
    filters: dict[str, Any]
    cells: Ints  # those that spell a code, most significant first
    paths: Callable[[Batch], Ints] | None  # from parents' codes to the search's keys
