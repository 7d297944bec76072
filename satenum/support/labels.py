"""The user's own names for points and vertices."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from satenum.support.errors import InputError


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


def label_text(label: Hashable) -> str:
    """Quoted unless it is one word, so that no label can pass for a separator."""
    text = str(label)
    if text.replace("_", "a").isalnum():
        return text
    import json  # A count starts without it.

    return json.dumps(text, ensure_ascii=not text.isprintable())


def label_texts(labels: Iterable[Hashable]) -> list[str]:
    """The same for many, which mostly need no quotes."""
    texts = list(map(str, labels))
    return texts if all(map(str.isalnum, texts)) else list(map(label_text, texts))


def given_labels(labels: Iterable[Hashable] | None, count: int) -> tuple[Hashable, ...]:
    """One for each row of a matrix; by default their numbers."""
    try:
        names = tuple(range(count) if labels is None else islice(labels, count + 1))
        names = names if set(map(type, names)) <= {int, str} else tuple(map(plain, names))
        if len(set(names)) == len(names) == count:
            return names
    except TypeError:
        pass
    raise InputError(f"labels must be {count} distinct hashable values, one for each row")
