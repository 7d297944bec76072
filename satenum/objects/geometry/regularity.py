"""Which triangulations are regular, that is the lower hull of their points at some heights.

The heights must fold upwards across each inner facet, and lift each unused point above the hull.
Each such *wall* is a strict linear inequality (De Loera, Rambau and Santos, Triangulations, 2010,
theorem 2.3.20). Floats only suggest an answer, and whole numbers then prove it: by heights that
satisfy all walls, or by a certificate, which is some walls that no heights satisfy.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from satenum.objects.geometry.configuration import Configuration, Simplex
from satenum.objects.geometry.exact import Whole, largest, positive_form, with_room
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.deadline import Deadline

NEWTON_STEPS = 12  # Most regular triangulations need under five.
FLOAT_BITS = 40  # that are kept when heights are rounded to whole numbers
ENTRIES_AT_ONCE = 1 << 18

Floats = NDArray[np.float64]


class Regularity:
    """For triangulations by some simplices. It keeps the walls and certificates that it has met.

    The corners of the base stay at the height 0, so a wall has an entry for each other point.
    Wall 0 stands for none, and fills up the rows of triangulations with fewer walls than others.
    """

    def __init__(self, configuration: Configuration, simplices: Ints) -> None:
        self._configuration, self._simplices = configuration, simplices
        self._lifted = np.delete(np.arange(configuration.size), configuration.base)
        corners = simplices.shape[1]
        facets = simplices[:, [np.delete(np.arange(corners), i) for i in range(corners)]]
        names = np.ascontiguousarray(np.pad(facets + 1, ((0, 0), (0, 0), (0, 1))), dtype=np.uint8)
        _, numbers = np.unique(names.view(f"S{corners}").ravel(), return_inverse=True)
        self._facets = numbers.reshape(simplices.shape)
        self._wall_of = np.zeros((len(simplices), configuration.size), dtype=np.int32)
        self._numbers: dict[tuple[int, ...], int] = {(): 0}
        self._exact: Whole = np.zeros((1, len(self._lifted)), dtype=np.int64)
        self._floats: Floats = np.zeros((1, len(self._lifted)))
        self._is_within = np.zeros(1, dtype=bool)  # whether the wall's point lies in its simplex
        self._certificates: dict[int, list[frozenset[int]]] = defaultdict(list)  # by one wall

    def are_regular(self, batch: Batch, deadline: Deadline) -> NDArray[np.bool_]:
        """Each row has a 1 for each simplex of a triangulation."""
        is_regular = np.ones(len(batch), dtype=bool)
        if not len(batch) or not len(self._lifted):
            return is_regular
        step = max(ENTRIES_AT_ONCE // (int(batch[0].sum()) * 2 * self._configuration.size), 1)
        for start in range(0, len(batch), step):
            deadline.check()
            walls = self._walls_of(batch[start : start + step])
            guesses = _whole(_by_least_squares(self._floats[walls], walls > 0))
            for row in np.flatnonzero(~self._satisfied(walls, guesses)):
                deadline.check()
                is_regular[start + row] = self._solved(walls[row][walls[row] > 0]) is not None
        return is_regular

    def heights(self, cells: Batch) -> tuple[int, ...] | None:
        """Small whole numbers, of which the least is 0."""
        heights = np.zeros(self._configuration.size, dtype=object)
        if len(self._lifted):
            walls = self._walls_of(cells[None])
            found = _whole(_by_least_squares(self._floats[walls], walls > 0))
            if not self._satisfied(walls, found)[0]:
                if (solved := self._solved(walls[walls > 0])) is None:
                    return None
                found = solved[None]
            bits = largest(found).bit_length()
            coarser = np.array(
                [(2 * found[0].astype(object) >> b) + 1 >> 1 for b in range(bits + 1)]
            )
            heights[self._lifted] = coarser[self._satisfied(walls, coarser)][-1]
        return tuple((heights - min(heights)).tolist())

    def _walls_of(self, batch: Batch) -> Ints:
        """A row for each triangulation, with its distinct walls."""
        rows, cells = np.divmod(np.flatnonzero(batch.view(bool)), batch.shape[1])
        corners = self._simplices[cells]

        # Two simplices with a facet in common become neighbours when they are sorted by facets.
        # Each key ends in its own place, since to sort is much faster than to find the order.
        keys = (rows[:, None] * self._facets.size + self._facets[cells]).ravel()
        bits = len(keys).bit_length()
        keys = np.sort(keys << bits | np.arange(len(keys)))
        order, shared = keys & (1 << bits) - 1, np.flatnonzero(np.diff(keys >> bits) == 0)
        owners = order[shared] // corners.shape[1]
        walls = self._walls_at(cells[owners], corners.ravel()[order[shared + 1]])

        is_unused = np.ones((len(batch), self._configuration.size), dtype=bool)
        is_unused[rows[:, None], corners] = False
        holders, points = np.nonzero(is_unused[rows]) if is_unused.any() else (rows[:0], rows[:0])
        lifting = self._walls_at(cells[holders], points)
        is_within = self._is_within[lifting]
        owners, walls = np.append(owners, holders[is_within]), np.append(walls, lifting[is_within])

        keys = np.sort(rows[owners] * len(self._numbers) + walls)
        rows, walls = np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(self._numbers))
        places = np.arange(len(rows)) - np.searchsorted(rows, np.arange(len(batch)))[rows]
        table = np.zeros((len(batch), places.max(initial=0) + 1), dtype=np.int32)
        table[rows, places] = walls
        return table

    def _walls_at(self, cells: NDArray[Any], points: NDArray[Any]) -> Ints:
        """The walls that put each point above the hyperplane of its simplex."""
        is_new = self._wall_of[cells, points] == 0
        if is_new.any():
            size = self._configuration.size
            pairs = np.flatnonzero(np.bincount(cells[is_new] * size + points[is_new]))
            self._add_walls(*np.divmod(pairs, size))
        return ints(self._wall_of[cells, points])

    def _add_walls(self, cells: NDArray[Any], points: NDArray[Any]) -> None:
        involved, place = np.unique(cells, return_inverse=True)
        weights = self._configuration.tableaux(self._simplices[involved])[place, :, points]
        weights, each = with_room(weights, weights.shape[1]), np.arange(len(cells))
        rows = np.zeros((len(cells), self._configuration.size), dtype=weights.dtype)
        rows[each[:, None], self._simplices[cells]] = -weights
        rows[each, points] = weights.sum(axis=1)
        rows //= np.gcd.reduce(rows, axis=1)[:, None]
        known, numbers = len(self._numbers), self._numbers
        found = [numbers.setdefault(tuple(row), len(numbers)) for row in rows.tolist()]
        self._wall_of[cells, points] = found
        walls, first = np.unique(found, return_index=True)
        new = rows[first[walls >= known]]
        self._is_within = np.append(self._is_within, (new > 0).sum(axis=1) == 1)
        self._exact = np.vstack([self._exact, new[:, self._lifted]])
        scaled = (new / abs(new).max(axis=1, keepdims=True)).astype(float)
        scaled /= np.linalg.norm(scaled, axis=1, keepdims=True)
        self._floats = np.vstack([self._floats, scaled[:, self._lifted]])

    def _satisfied(self, walls: Ints, heights: Whole) -> NDArray[np.bool_]:
        """For each row of heights, whether it satisfies its row of walls."""
        heights = with_room(heights, largest(self._exact) * len(self._lifted))
        values = (self._exact[walls] @ heights[:, :, None])[:, :, 0]
        return np.asarray(((values > 0) | (walls == 0)).all(axis=1))

    def _solved(self, walls: Ints) -> Whole | None:
        """Heights for one triangulation, or None if it is proved to have none."""
        own = set(walls.tolist())
        if any(known <= own for wall in own for known in self._certificates.get(wall, ())):
            return None
        heights, weights = _by_linear_programming(self._floats[walls])
        if self._satisfied(walls[None], guess := _whole(heights[None]))[0]:
            return np.asarray(guess[0])
        for tried in walls[weights > 0], walls:  # The second is for numbers that defeat floats.
            form, certificate = positive_form(self._exact[tried])
            if form is None:
                self._certificates[int(tried[certificate[0]])].append(
                    frozenset(tried[certificate].tolist())
                )
                return None
        return np.array(form, dtype=object)


def heights_of(
    configuration: Configuration, simplices: Sequence[Simplex]
) -> tuple[int, ...] | None:
    return Regularity(configuration, ints(simplices)).heights(np.ones(len(simplices), np.uint8))


def _whole(heights: Floats) -> Whole:
    heights = np.nan_to_num(heights, nan=0, posinf=0, neginf=0)
    scale = np.maximum(abs(heights).max(axis=1, keepdims=True), 1e-100)
    return np.asarray(np.rint(heights / scale * (1 << FLOAT_BITS)), dtype=np.int64)


def _by_least_squares(walls: Floats, is_real: NDArray[np.bool_]) -> Floats:
    """A quick guess at heights for many triangulations at once, by Newton's method.

    Each step moves the heights as little as it can, so that the walls below 1 come to 1.
    """
    count, _, size = walls.shape
    heights, waiting = np.zeros((count, size)), np.arange(count)
    values = np.where(is_real, 0.0, np.inf)
    for _ in range(NEWTON_STEPS):
        lacking = np.maximum(1 - values, 0)
        active = (walls * (lacking > 0)[:, :, None]).swapaxes(1, 2)
        step = np.linalg.solve(active @ walls + 1e-7 * np.eye(size), active @ lacking[:, :, None])
        heights[waiting] += step[:, :, 0]
        values += (walls @ step)[:, :, 0]
        if not (fails := (values < 1e-3).any(axis=1)).any():
            break
        waiting, walls, values = waiting[fails], walls[fails], values[fails]
    return heights


def _by_linear_programming(walls: Floats) -> tuple[Floats, Floats]:
    """The heights that make the least wall greatest, up to 1, and the dual weights of the walls."""
    from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
    heights = [solver.NumVar(-np.inf, np.inf, "") for _ in range(walls.shape[1])]
    margin = solver.NumVar(-np.inf, 1, "")
    rows = [solver.Constraint(0, np.inf) for _ in walls]
    for row, entries in zip(rows, walls.tolist(), strict=True):
        row.SetCoefficient(margin, -1)
        for height, entry in zip(heights, entries, strict=True):
            if entry:
                row.SetCoefficient(height, entry)
    solver.Objective().SetCoefficient(margin, 1)
    solver.Objective().SetMaximization()
    if solver.Solve() != solver.OPTIMAL:
        return np.zeros(len(heights)), np.zeros(len(rows))
    return np.array([h.solution_value() for h in heights]), np.abs([r.dual_value() for r in rows])
