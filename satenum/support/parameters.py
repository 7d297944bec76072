"""A family's parameters, read off its dataclass fields: how to check them and how to parse them."""

import dataclasses
import inspect
import operator
import os
import re
import typing
from collections.abc import Callable, Set
from functools import cache
from numbers import Real
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

import numpy as np

from satenum.support.errors import InputError
from satenum.support.labels import leading

if TYPE_CHECKING:
    from random import Random

MAX_ITEMS = 100_000


def shown(value: object) -> str:
    """A value, short enough for a message."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print an integer with thousands of digits
        return "a very large number"
    return text if len(text) <= 60 else text[:57] + "..."


def whole_number(name: str, value: Any, least: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise InputError(f"{name} must be a whole number, not {shown(value)}")
    if least is not None and value < least:
        raise InputError(f"{name} must be at least {least}, not {shown(int(value))}")
    return operator.index(value)


def seeded(seed: object) -> "Random":
    """Random numbers that are the same for the same seed, and new each time for None."""
    from random import Random

    return Random(None if seed is None else hex(whole_number("seed", seed)))


def path_text(path: Any) -> str:
    if not isinstance(path, str | os.PathLike) or not (text := os.fsdecode(path)) or "\0" in text:
        raise InputError(f"{shown(path)} is not the name of a file")
    return text


def takes(function: Callable[..., Any], arguments: int) -> bool:
    """Whether it can be called with so many arguments, as far as Python can tell."""
    try:
        inspect.signature(function).bind(*range(arguments))
    except TypeError:
        return False
    except ValueError:  # Some built-in functions have no signature.
        pass
    return True


def truth_value(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {shown(value)}")
    return bool(value)


def _read_number(text: str) -> int | str:
    """Text that is no integer is passed on, for the check to refuse by the parameter's name."""
    if not re.fullmatch(r"\s*[-+]?[0-9]+\s*", text):
        return text
    if len(text) < 100:
        return int(text)
    from decimal import Decimal  # which has no limit on the digits, but is slow to import

    return int(Decimal(text))


@dataclasses.dataclass(frozen=True)
class ParameterType:
    """A type of parameter. Other types than int, bool and str carry one in `Annotated`."""

    check: Callable[[str, Any], Any]  # from its name and any value to an immutable value
    read: Callable[..., object] | None  # from command-line text; None for a switch
    metavar: str = ""
    dump: Callable[[Any], Any] = lambda value: value  # to JSON's types, for a stored file ...
    load: Callable[[Any], Any] = lambda value: value  # ... and back to what `check` takes
    reads_files: bool = False  # whether `read` takes the options of a file reader
    repeated: bool = False  # whether its flag is given once for each item
    _reads_text: bool = False  # whether `read` takes the option `encoding` alone
    _flag: str = ""  # its name on the command line, if that is not its own


def _sequence(name: str, value: Any, what: str) -> list[Any]:
    items = None if isinstance(value, Set) else leading(value, MAX_ITEMS + 1)
    if items is None or len(items) > MAX_ITEMS:
        raise InputError(f"{name} must be a list of {what}, not {shown(value)}")
    return items


def _numbers(name: str, value: Any) -> tuple[int, ...]:
    return tuple(
        whole_number(f"each entry of {name}", v) for v in _sequence(name, value, "numbers")
    )


def _number_lists(name: str, value: Any) -> tuple[tuple[int, ...], ...]:
    value = list(value) if isinstance(value, Set) else () if value is None else value
    return tuple(_numbers(f"an item of {name}", row) for row in _sequence(name, value, "lists"))


def _real(name: str, value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {shown(value)}")
    return value


def _read_real(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _read_numbers(text: str) -> list[int | str]:
    return list(map(_read_number, re.split(r"\s*,\s*|\s+", text.strip())))


def one_of(choices: tuple[str, ...]) -> ParameterType:
    def check(name: str, value: object) -> str:
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}; not {shown(value)}")
        return value

    return ParameterType(check, str, "{" + ",".join(choices) + "}")


INTEGER = ParameterType(whole_number, _read_number, "N")
NUMBERS = ParameterType(_numbers, _read_numbers, "A,B,...")
NUMBER_LISTS = ParameterType(_number_lists, _read_numbers, "A,B,...", repeated=True)
REAL = ParameterType(_real, _read_real, "X")
SWITCH = ParameterType(truth_value, None)
OTHER = ParameterType(lambda name, value: value, str, "TEXT")


class Parameter(NamedTuple):
    name: str
    kind: ParameterType
    optional: bool  # whether None is a value
    default: object  # dataclasses.MISSING if there is none
    help: str


def parameters(family: type) -> tuple[Parameter, ...]:
    return _parameters(family)


@cache  # mypy does not accept a dataclass's type as a key, hence the plain function above
def _parameters(family: type) -> tuple[Parameter, ...]:
    """The help for a field is the line `name: text` in the docstring of the class or a base."""
    hints = typing.get_type_hints(family, include_extras=True)
    helps: dict[str, str] = {}
    for base in reversed(family.__mro__):
        helps |= re.findall(r"^(\w+): (.+)$", inspect.cleandoc(base.__doc__ or ""), re.MULTILINE)
    found = []
    for field in sorted(dataclasses.fields(family), key=lambda field: field.kw_only is True):
        if field.name.startswith("_"):
            continue
        hint = hints[field.name]
        options = typing.get_args(hint)
        optional = type(None) in options and len(options) == 2
        if optional:
            (hint,) = set(options) - {type(None)}
        kind = {int: INTEGER, bool: SWITCH, float: REAL}.get(hint, OTHER)
        if typing.get_origin(hint) is Annotated:
            kind = next(
                (note for note in hint.__metadata__ if isinstance(note, ParameterType)), kind
            )
        elif typing.get_origin(hint) is Literal:
            kind = one_of(typing.get_args(hint))
        found.append(
            Parameter(field.name, kind, optional, field.default, helps.get(field.name, ""))
        )
    return tuple(found)
