"""What a subclass of a family inherits. A method belongs to the `encode` that it was written for.

A formula, a search or a reason says something about one set of constraints. A subclass with
another `encode` may have other objects, so it starts without them.
"""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_encoding = ContextVar[object]("encoding", default="none")  # the family whose encode is running


def shares_encode(family: type, owner: type) -> bool:
    """Whether what the base class `owner` defines was written for the `encode` of `family`.

    A base with no `encode` of its own, such as a mixin, serves the first subclass that has one.
    """
    heirs = (cls for cls in reversed(family.__mro__) if issubclass(cls, owner))
    encodes = (_encode_of(cls) for cls in heirs)
    return next(filter(None, encodes), None) is _encode_of(family)


def _encode_of(cls: type) -> Any:
    encode = getattr(cls, "encode", None)
    return None if getattr(encode, "is_placeholder", False) else encode


def disinherit(family: type, base: type, names: list[str]) -> None:
    """Put back the defaults of `base` for those attributes that belong to another `encode`."""
    for name in names:
        owner = next(cls for cls in family.__mro__ if name in vars(cls))
        is_field = any(field.name == name for field in dataclasses.fields(family))
        if owner is not base and not is_field and not shares_encode(family, owner):
            setattr(family, name, _Disinherited(vars(owner)[name], vars(base)[name]))


class _Disinherited:
    """An attribute that a subclass does not inherit, and for which it gets the default.

    While an inherited `encode` runs, the attribute still has its old value, since that code may
    read it.
    """

    def __init__(self, inherited: Any, default: Any) -> None:
        self._inherited = inherited
        self._default = default

    def __get__(self, instance: Any, cls: type) -> Any:
        value = self._inherited if _encoding.get() is instance else self._default
        return value.__get__(instance, cls) if hasattr(value, "__get__") else value


@contextmanager
def encoding(family: object) -> Iterator[None]:
    """The time in which the `encode` of a family runs."""
    token = _encoding.set(family)
    try:
        yield
    finally:
        _encoding.reset(token)
