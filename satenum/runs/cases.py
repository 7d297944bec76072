"""A problem that is searched case by case, such as one cycle type after another."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from satenum.engines.cubes import Cube
from satenum.engines.pieces import Goal, Part, Quota, Walker
from satenum.engines.problem import Problem
from satenum.engines.strategy import Splittable, Strategy
from satenum.engines.tree import DAMAGED
from satenum.runs.job import Job
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.process import announce


class CaseCube(NamedTuple):
    """A cube of the case with this `number`, and all of the further cases before `end`."""

    number: int
    end: int
    cube: Cube = Cube()

    @property
    def depth(self) -> int:
        return self.cube.depth

    def to_json(self) -> list[Any]:
        return [self.number, self.end, *self.cube.to_json()]

    def split(self, most: int) -> Sequence["CaseCube"]:
        number, end, cube = self
        later = [CaseCube(number + 1, end)] if number + 1 < end else []
        if most == 1:
            return [self]
        return [*(CaseCube(number, number + 1, c) for c in cube.split(most - len(later))), *later]


class ByCases(Splittable):
    """Two cases can have a class in common. So it only lists, and the run removes the repeats."""

    name = "the search by cases"
    order = "descending"

    def __init__(
        self, basic: Strategy, wanted: str, job_for: Callable[[Problem, Deadline], Job]
    ) -> None:
        """`basic` would search the whole problem, and `job_for` plans the list of one case."""
        super().__init__(basic.problem)
        self.engine, self.slice_seconds = basic.engine, basic.slice_seconds
        self.cases, self.job_for = basic.problem.cases(), job_for
        self._wanted = wanted  # the name of the engine that the user gave

    def methods(self) -> dict[str, str]:
        """Under "auto", each case may have had another engine."""
        return {self.title: self._wanted}

    def is_threaded(self) -> bool:
        return self.job_for(self.cases[0][1], Deadline.in_force()).is_threaded()

    def place_of(self, piece: CaseCube) -> str:
        return f"case {piece.number + 1} of {len(self.cases)}, {self.cases[piece.number][0]}"

    def walker(self, goal: Goal) -> "CaseWalker":
        return CaseWalker(self)


class CaseWalker(Walker[CaseCube]):
    """It keeps the model and the walker of one case at a time."""

    def __init__(self, strategy: ByCases) -> None:
        self._strategy = strategy
        self._number = -1
        self._walker: Any = None

    def pieces(self, part: Part, deadline: Deadline) -> list[CaseCube]:
        assert part.parts == 1  # The isomorph filter makes the parts.
        return [CaseCube(0, len(self._strategy.cases))]

    def from_json(self, stored: list[Any]) -> CaseCube:
        match stored:
            case [int(number), int(end), *cube] if 0 <= number < end <= len(self._strategy.cases):
                return CaseCube(number, end, self._of(number, Deadline.in_force()).from_json(cube))
        raise InputError(DAMAGED)

    def branches(self, piece: CaseCube, deadline: Deadline) -> tuple[int, list[CaseCube]]:
        number, end, cube = piece
        if number + 1 < end:
            return 0, [CaseCube(case, case + 1) for case in range(number, end)]
        found, cubes = self._of(number, deadline).branches(cube, deadline)
        return found, [CaseCube(number, end, below) for below in cubes]

    def run(self, piece: CaseCube, quota: Quota, deadline: Deadline) -> tuple[Any, list[CaseCube]]:
        number, end, cube = piece
        if cube == Cube():
            announce(self._strategy.place_of(piece))
        batch, cubes = self._of(number, deadline).run(cube, quota, deadline)
        rest = [CaseCube(number, number + 1, cube) for cube in cubes]
        if rest:
            rest[-1] = rest[-1]._replace(end=end)
        elif number + 1 < end:
            rest.append(CaseCube(number + 1, end))
        return self._strategy.problem.layout.symmetry._labelled_form(batch), rest

    def close(self) -> None:
        if self._walker:
            self._walker.close()
        self._number, self._walker = -1, None

    def _of(self, number: int, deadline: Deadline) -> Any:
        if number != self._number:
            self.close()
            self._walker = self._strategy.job_for(self._strategy.cases[number][1], deadline).walker(
                "list"
            )
            self._number = number
        return self._walker
