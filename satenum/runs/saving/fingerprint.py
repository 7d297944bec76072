"""A digest of Python functions with all that they can read, by which a checkpoint knows them.

It covers a function's code, its closure, its default and bound arguments, and the globals that it
names, and so on for the functions and classes among those. Of an installed library it covers the
names alone. It is the same in every process, which a pickle is not.
"""

import copyreg
import hashlib
import sys
import sysconfig
import types
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from satenum.model.declarations import Cells
from satenum.model.edge_literals import EdgeLiterals
from satenum.model.expressions.codes import FIRST_VARIABLE
from satenum.model.expressions.expression import Expression, ExpressionArray, Literal
from satenum.runs.saving.migrations import released_keywords, released_name
from satenum.support.errors import InputError
from satenum.support.parameters import shown

LIBRARY_FOLDERS = tuple(
    sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")
)
PLAIN = type(None), bool, float, complex, str, bytes, range, types.EllipsisType
WRAPPERS = staticmethod, classmethod


OnImport = Callable[[str], object] | None
"""A function that is given the file of each module that the code imports within itself."""


class Unidentifiable(InputError):
    """A function reads something that has no lasting description, such as an open file."""


def is_installed(path: str) -> bool:
    """Whether a file belongs to Python or to a library."""
    return path.startswith(LIBRARY_FOLDERS) or "-packages" in path


def fingerprint(
    functions: Iterable[Any], own_modules: Iterable[str], imported: OnImport = None
) -> str:
    """The packages of `own_modules` are followed into, even if they are installed.

    A module that a function imports within itself is not covered. If that is loaded already,
    `imported` is given its file.
    """
    try:
        return _Walk(own_modules, imported).digest(list(functions)).hex()
    except RecursionError:
        raise Unidentifiable("data that is nested too deeply") from None


class _Walk:
    def __init__(self, own_modules: Iterable[str], imported: OnImport) -> None:
        self._imported = imported
        self._own = {name.partition(".")[0] for name in own_modules}
        self._own -= {"satenum", *sys.stdlib_module_names}
        self._open: set[int] = set()
        self._done: dict[int, tuple[Any, bytes]] = {}  # which keeps each value alive, with its id

    def digest(self, value: Any) -> bytes:
        if isinstance(value, Literal):
            value = value.dimacs
        if isinstance(value, int | np.integer) and not isinstance(value, bool):
            return b"int " + hex(value).encode()
        if type(value) in PLAIN:
            return repr(value).encode(errors="backslashreplace")
        if id(value) in self._open:
            return b"again"
        if id(value) not in self._done:
            self._open.add(id(value))
            digest = hashlib.sha256()
            for part in map(self.digest, self._parts(value)):
                digest.update(b"%d:%b" % (len(part), part))
            self._open.remove(id(value))
            self._done[id(value)] = value, digest.digest()
        return self._done[id(value)][1]

    def _parts(self, value: Any) -> Iterable[Any]:
        """What stands for a value: its kind, and then values that are simpler."""
        if type(value) in (list, tuple):
            return type(value).__name__, *value
        if type(value) in (dict, types.MappingProxyType):
            return "dict", *value.items()
        if isinstance(value, set | frozenset):
            return "set", *sorted(map(self.digest, value))
        match value:
            case np.ndarray() if not value.dtype.hasobject:
                return (
                    "array",
                    value.dtype.str,
                    value.shape,
                    hashlib.sha256(value.tobytes()).digest(),
                )
            case ExpressionArray():
                return self._of_expressions(value)
            case Cells() | EdgeLiterals():  # The digest of the constraints covers these.
                return ("model",)
            case types.ModuleType():
                return "module", value.__name__
            case types.CodeType():
                constants = tuple(map(released_keywords, value.co_consts))
                return "code", value.co_code, constants, value.co_names, value.co_varnames
            case types.FunctionType() if _is_our_wrapper(value):
                return self._parts(value.__wrapped__)  # type: ignore[attr-defined]
            case types.FunctionType():
                return self._of_function(value)
            case types.MethodType():
                return "method", value.__func__, value.__self__
            case type():
                return self._of_class(value)
            case partial():
                return "partial", value.func, value.args, value.keywords
            case property():
                return "property", value.fget
            case cached_property():
                return "property", value.func
        if isinstance(value, WRAPPERS) or hasattr(value, "cache_info"):
            return "wrapper", value.__wrapped__
        return self._as_pickled(value)

    def _of_expressions(self, array: ExpressionArray) -> Iterable[Any]:
        """Checkpoints know it as NumPy's array of its signed numbers, or of its expressions."""
        if (array._codes >= FIRST_VARIABLE).all():
            return self._parts(array.dimacs)
        entries = np.empty_like(array._codes, dtype=object)  # in the same order in memory
        entries[...] = np.frompyfunc(Expression, 1, 1)(array._meaning())
        rebuild, (_, *arguments), state = entries.__reduce__()  # type: ignore[str-unpack]
        return "object", rebuild, (ExpressionArray, *arguments), state

    def _of_function(self, function: types.FunctionType) -> Iterator[Any]:
        yield from ("function", released_name(function))
        if _package(function.__module__) == "satenum":  # whose name stays, whatever else changes
            return
        yield from (function.__defaults__, function.__kwdefaults__)
        reachable = [_contents(cell) for cell in function.__closure__ or ()]
        if self._in_library(function.__module__):
            yield from (function.__module__, reachable)
            return
        names = sorted(_names_in(function.__code__))
        reachable += [function.__globals__[n] for n in names if n in function.__globals__]
        reachable += [sys.modules[n] for n in names if n in sys.modules and n in self._own]
        for name in names:
            is_local = name not in function.__globals__ and name not in self._own
            if self._imported and is_local and _file_of(name) and not self._in_library(name):
                self._imported(_file_of(name))
        yield from (function.__code__, vars(function), reachable)
        # Of the user's own modules, it can read the attributes that it names.
        modules = [m for m in reachable if isinstance(m, types.ModuleType)]
        for module in modules:
            if not self._in_library(module.__name__):
                found = [vars(module)[name] for name in names if name in vars(module)]
                modules += [
                    m for m in found if isinstance(m, types.ModuleType) and m not in modules
                ]
                yield found

    def _of_class(self, cls: type) -> Iterator[Any]:
        yield from ("class", released_name(cls))
        if not self._in_library(cls.__module__):
            yield cls.__bases__
            for name, member in vars(cls).items():
                if _was_written(name, member):
                    yield name, member

    def _as_pickled(self, value: Any) -> Iterable[Any]:
        try:
            reducer = copyreg.dispatch_table.get(type(value))
            reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        except Exception:
            raise Unidentifiable(shown(value)) from None
        if isinstance(reduced, str):
            return (
                "named",
                getattr(value, "__module__", None),
                reduced,
                getattr(value, "__wrapped__", None),
            )
        return "object", *(list(part) if isinstance(part, Iterator) else part for part in reduced)

    def _in_library(self, name: str | None) -> bool:
        if _package(name) in self._own:
            return False
        if _package(name) in sys.stdlib_module_names or _package(name) == "satenum":
            return True
        return is_installed(_file_of(name or ""))


def _file_of(module: str) -> str:
    return getattr(sys.modules.get(module), "__file__", None) or ""


def _is_our_wrapper(function: types.FunctionType) -> bool:
    """satenum wraps each `encode`. A checkpoint knows just the function that the user wrote."""
    is_ours = _package(function.__globals__.get("__name__")) == "satenum"
    return is_ours and hasattr(function, "__wrapped__")


def _was_written(name: str, member: Any) -> bool:
    """Whether a member of a class is the user's, and not one that Python or `dataclass` adds."""
    if not name.startswith(("__", "_abc_")):
        return not isinstance(member, types.MemberDescriptorType)
    if name.startswith("__annotate"):  # From Python 3.14 on, annotations are kept as a function.
        return False
    code = getattr(getattr(member, "__wrapped__", member), "__code__", None)
    return bool(code and code.co_filename != "<string>" and member.__module__ != "dataclasses")


def _package(module: str | None) -> str:
    return (module or "").partition(".")[0]


def _contents(cell: types.CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # The variable has not been assigned.
        return None


def _names_in(code: types.CodeType) -> set[str]:
    inner = (_names_in(c) for c in code.co_consts if isinstance(c, types.CodeType))
    return set(code.co_names).union(*inner)
