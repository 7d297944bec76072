"""A family's `Search`, behind the same calls as a native one: see _native.pyi."""

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from satenum.engines.problem import Problem
from satenum.methods import Search
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

SLICE_SECONDS = 0.01
NODE_WORK = 1000  # A node counts as so many nanoseconds, so that a short slice is repeatable.
FEWEST_NODES = 200
_END = object()


class PythonSearch:
    """A child's key is its place among its siblings.

    A native search has a root that is never an object. To match that, the family's root is here the
    only child of an imagined node above it.
    """

    def __init__(self, method: Search, problem: Problem) -> None:
        self._method = method
        self._problem = problem
        self._part = 0, 0, 1
        # By depth: the children still to come, the key of the next, and the latest one.
        self._siblings: list[Iterator[Any]] = []
        self._next_keys: list[int] = []
        self._latest: list[Any] = []
        # A generator that has raised an error, as at a time limit, would seem to have ended.
        self._is_spoilt = False
        self.seek((0, 0, 0), bool)

    @property
    def done(self) -> bool:
        return len(self._siblings) <= self._floor

    def restrict(self, depth: int, part: int, parts: int) -> None:
        self._part = depth, part, parts

    def seek(self, piece: tuple[int, ...], expired: Callable[[], bool]) -> bool:
        """To make a node's children may take long, so it keeps all it can of the present path."""
        self._floor, _, *keys = piece
        if self._is_spoilt:
            self._leave(0)
        self._is_spoilt = True
        for depth, key in enumerate(keys):
            is_last = depth + 1 == len(keys)
            is_open = depth < len(self._siblings)
            if is_open and not is_last and self._next_keys[depth] == key + 1:
                continue
            self._leave(depth + (is_open and self._next_keys[depth] <= key))
            if depth == len(self._siblings):
                self._enter(
                    self._method.children(self._latest[-1]) if depth else [self._method.root]
                )
            passed = islice(self._siblings[depth], key + (not is_last) - self._next_keys[depth])
            for self._latest[depth] in passed:
                self._next_keys[depth] += 1
            if not is_last and self._next_keys[depth] <= key:
                raise InputError(
                    "the search must give a node's children in the same order each time"
                )
        self._is_spoilt = False
        return True

    def _enter(self, children: Iterable[Any]) -> None:
        self._siblings.append(iter(children))
        self._next_keys.append(0)
        self._latest.append(None)

    def _leave(self, depth: int) -> None:
        """Drop this depth, and all below it."""
        del self._siblings[depth:], self._next_keys[depth:], self._latest[depth:]

    def position(self) -> tuple[int, ...]:
        if self.done:
            return ()
        return self._floor, 0, *(key - 1 for key in self._next_keys[:-1]), self._next_keys[-1]

    def advance(
        self,
        out: Batch | None,
        expired: Callable[[], bool],
        most: int,
        work: int,
        pattern: bytes = b"",
    ) -> int:
        room, nodes = most if out is None else len(out), max(work // NODE_WORK, FEWEST_NODES)
        objects: list[bytes] = []
        end = time.monotonic() + SLICE_SECONDS
        while not self.done and len(objects) < room and nodes and time.monotonic() < end:
            node, found = self._next_child()
            nodes -= 1
            if found is not None:
                objects.append(found)
            elif node is not _END:
                self._enter(self._method.children(node))
        kept = self._kept(objects)
        if pattern:
            kept = kept[(kept + np.frombuffer(pattern, dtype=np.uint8) != 1).all(axis=1)]
        if out is not None:
            out[: len(kept)] = kept
        return len(kept)

    def next_branch(self, expired: Callable[[], bool]) -> int:
        objects = []
        while (child := self._next_child())[1] is not None:
            objects.append(child[1])
        if child[0] is _END:
            self._leave(0)
        return len(self._kept(objects))

    def _next_child(self) -> tuple[Any, bytes | None]:
        """The next child of this part with its cells, if it is a leaf. At the end it goes up."""
        self._is_spoilt = True
        found = self._next_of_ours()
        self._is_spoilt = False
        return found

    def _next_of_ours(self) -> tuple[Any, bytes | None]:
        depth, part, parts = self._part
        for node in self._siblings[-1]:
            self._next_keys[-1] += 1
            self._latest[-1] = node
            result, level = self._method.result(node), len(self._next_keys)
            if level == depth or (level < depth and result is not None):
                digest = hashlib.blake2s(repr(self._next_keys).encode(), digest_size=8).digest()
                if int.from_bytes(digest) % parts != part:
                    continue
            return node, None if result is None else self._problem.layout.cells_of(result)
        self._leave(len(self._siblings) - 1)
        return _END, None

    def _kept(self, objects: list[bytes]) -> Batch:
        return self._problem.selection.keep_listed(
            self._problem.layout.batch_of(objects), Deadline()
        )
