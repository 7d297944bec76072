"""The user's own names for points and vertices."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np


def in_order(labels: Iterable[Hashable]) -> tuple[Hashable, ...]:
    """Each once: sorted if they can be, and otherwise as they first appear."""
    distinct: list[Any] = list(dict.fromkeys(labels))
    try:
        return tuple(sorted(distinct))
    except TypeError:
        return tuple(distinct)


def leading(values: Any, count: int) -> list[Any] | None:
    """The first items of a sequence, or None for anything that would mislead if iterated."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        return None
    if isinstance(values, np.ndarray) and not values.ndim:
        return None
    return list(islice(values, count))


def plain(label: Any) -> Any:
    """A NumPy scalar as Python's own."""
    return label.item() if isinstance(label, np.generic) else label
