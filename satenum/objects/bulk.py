"""A solution's attributes for a whole batch at once, which is what makes writing a list fast.

Such a form belongs to one definition of the attribute, so a subclass with another loses it.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from satenum import _native
from satenum.support.arrays import Batch, NDArray

F = TypeVar("F", bound=Callable[..., Any])


class Chosen(NamedTuple):
    """For each object, the names at which its row of the mask has a 1."""

    names: tuple[Any, ...]
    mask: NDArray[Any]


class Places(NamedTuple):
    """For each object, the places of the ones in each row of its matrix."""

    mask: NDArray[Any]


def in_bulk(form: Callable[[Any, Batch], Any]) -> Callable[[F], F]:
    """Give a method or a property's getter `form(any solution of the family, batch)`.

    For `__str__` that returns the parts of a line. Otherwise it returns an array or a list with an
    entry for each object, a `Chosen`, a `Places`, or a dictionary of arrays. None means no form.
    """

    def mark(function: F) -> F:
        vars(function)["in_bulk"] = form
        return function

    return mark


def bulk_form(example: _native.Vector, name: str, batch: Batch) -> Any:
    """The attribute of all these objects, or None if it is known only for one at a time."""
    attribute = getattr(type(example), name)
    if attribute is _native.Vector._chosen:
        return Chosen(example._source[2], batch)
    form = getattr(getattr(attribute, "fget", attribute), "in_bulk", None)
    return form and form(example, batch)


def stacked(example: _native.Vector, name: str, batch: Batch) -> Any:
    """An attribute that is an array or a dictionary of arrays, with a first axis for the batch."""
    if (form := bulk_form(example, name, batch)) is not None:
        return form
    solutions = example._each(example._source, np.ascontiguousarray(batch), batch.shape[1])
    values = [getattr(solution, name) for solution in solutions]
    if values and isinstance(values[0], dict):
        return {key: np.array([value[key] for value in values]) for key in values[0]}
    return np.array(values)
