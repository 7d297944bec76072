"""Text for a whole batch at once: each line is the same parts, filled in with its own values."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from satenum import _native
from satenum.support.arrays import NDArray


class Field(NamedTuple):
    """For each line, `values` has groups of numbers. A group is some words and then its ending."""

    values: NDArray[Any]
    words: list[bytes]
    separator: bytes  # between the words of a group
    endings: list[bytes]
    by_place: bool  # whether a 1 stands for the word of its place, and not a number for its word


Template = Sequence[str | Field]


def joined(lines: int, line: Template) -> bytes:
    """So many lines. Their last part must supply the line feed."""
    nothing = np.zeros((lines, 1, 0), dtype=np.uint8)
    parts = (
        Field(nothing, [], b"", [p.encode()], False) if isinstance(p, str) else p for p in line
    )
    return _native.join_lines(lines, tuple(parts))


def encoded(words: Iterable[str]) -> list[bytes]:
    return list(map(str.encode, words))


def chosen(mask: NDArray[Any], words: list[bytes], separator: str, between: str = "") -> Field:
    """The words at which a line has a 1. With a third axis there are groups, and text between."""
    mask = np.ascontiguousarray(mask if mask.ndim == 3 else mask[:, None], dtype=np.uint8)
    endings = _endings(between, mask.shape[1])
    return Field(mask, words, separator.encode(), endings, True)


def each(texts: Iterable[str | int]) -> Field:
    """A text of its own for each line."""
    texts = list(texts)
    place = dict(zip(dict.fromkeys(texts), count()))
    places = np.fromiter(map(place.__getitem__, texts), np.int32, len(texts))
    return Field(places[:, None, None], encoded(map(str, place)), b"", [b""], False)


def rows(arrays: NDArray[Any], separator: str, between: str = "") -> Field:
    """Each line's whole numbers, with `between` after each row but the last."""
    shape = arrays.shape[1:] or (1,)
    values = arrays.reshape(len(arrays), math.prod(shape[:-1]), shape[-1])
    low, high = int(values.min(initial=0)), int(values.max(initial=0))
    if high - low < 256:
        numbers: Any = range(low, high + 1)
        places = np.ascontiguousarray(values - low if low else values, "u1")
    else:
        numbers = np.unique(values)
        places = np.searchsorted(numbers, values).astype("i4")
    endings = _endings(between, values.shape[1])
    return Field(places, encoded(map(str, numbers)), separator.encode(), endings, False)


def nested(arrays: NDArray[Any]) -> Template:
    """Each line's array as Python prints a list of lists."""
    shape = arrays.shape[1:]
    if 0 in shape:
        return [str(np.zeros(shape).tolist())]
    part, depth = rows(arrays, ", "), len(shape)
    ends = np.arange(1, len(part.endings))[:, None] % np.cumprod(shape[-2::-1], dtype=int) == 0
    between = [b"]" * closed + b", " + b"[" * closed for closed in range(depth + 1)]
    endings = [between[1 + closed] for closed in ends.sum(axis=1).tolist()]
    return ["[" * depth, part._replace(endings=[*endings, b"]" * depth])]


def lists(mask: NDArray[Any], first: int = 0) -> Template:
    """The places of the ones in each row, counted from `first`, as a list of lists."""
    words = encoded(map(str, range(first, first + mask.shape[2])))
    return ["[[", chosen(mask, words, ", ", "], ["), "]]"] if mask.shape[1] else ["[]"]


_spelt: dict[tuple[int, object], tuple[object, list[bytes]]] = {}


def spelt(names: tuple[Any, ...], word: Callable[[Any], str]) -> list[bytes]:
    """The word for each name. The latest few lists are kept, since every batch asks for them."""
    key = id(names), word
    if (found := _spelt.get(key)) is None:
        if len(_spelt) >= 4:
            _spelt.clear()
        found = _spelt[key] = names, encoded(map(word, names))
    return found[1]


def _endings(between: str, groups: int) -> list[bytes]:
    """What follows each group. Nothing follows the last."""
    return [between.encode() if group < groups - 1 else b"" for group in range(groups)]
