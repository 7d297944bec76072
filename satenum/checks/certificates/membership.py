"""Whether a permutation is in a group, in plain Python and apart from the native test."""

from collections.abc import Iterable, Sequence

from satenum.support.deadline import Deadline

Permutation = tuple[int, ...]


def _then(first: Permutation, second: Permutation) -> Permutation:
    return tuple(map(second.__getitem__, first))


def _inverse(move: Permutation) -> Permutation:
    return tuple(sorted(range(len(move)), key=move.__getitem__))


class Subgroup:
    """Sims's table. Whatever it accepts is a product of the generators, however it was built."""

    def __init__(
        self,
        degree: int,
        generators: Iterable[Sequence[int]] = (),
        deadline: Deadline | None = None,
    ) -> None:
        self._deadline = deadline or Deadline()
        self._identity = tuple(range(degree))
        self._generators: list[Permutation] = []
        self._base = 0
        self._undo: dict[int, Permutation] = {}  # what takes each point of the orbit to the base
        self._stabiliser: Subgroup | None = None
        for generator in generators:
            self._add(tuple(generator))

    def __contains__(self, move: Permutation) -> bool:
        level = self
        while level._stabiliser:
            if (image := move[level._base]) not in level._undo:
                return False
            move = move if image == level._base else _then(move, level._undo[image])
            level = level._stabiliser
        return move == self._identity

    def _add(self, generator: Permutation) -> None:
        if generator in self:
            return
        if not self._stabiliser:
            self._base = next(point for point, image in enumerate(generator) if image != point)
            self._undo[self._base] = self._identity
            self._stabiliser = Subgroup(len(generator), (), self._deadline)
        self._generators.append(generator)
        waiting = [_then(_inverse(undo), generator) for undo in self._undo.values()]
        for move in waiting:
            self._deadline.check()
            if (image := move[self._base]) in self._undo:
                self._stabiliser._add(_then(move, self._undo[image]))
            else:
                self._undo[image] = _inverse(move)
                waiting += [_then(move, other) for other in self._generators]
