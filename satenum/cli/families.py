"""The families that the command knows: built in, installed by other packages, or in a file."""

import dataclasses
import inspect
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import satenum
from satenum.cli.status import is_out_of_memory
from satenum.support.catalogue import FAMILIES, class_name
from satenum.support.errors import Incomplete, InputError
from satenum.support.output import ClosedPipe
from satenum.support.parameters import shown

ENTRY_POINTS = "satenum.families"


def summary(documented: object) -> str:
    return inspect.cleandoc(documented.__doc__ or "").partition("\n")[0]


def installed() -> dict[str, Any]:
    """Entry points, not yet loaded. None may take a built-in name."""
    from importlib.metadata import entry_points

    return {
        point.name: point
        for point in entry_points(group=ENTRY_POINTS)
        if point.name not in FAMILIES
    }


def find_family(name: str) -> "type[satenum.Family[Any]]":
    """By its name, or as FILE.py or FILE.py:CLASS."""
    if name in FAMILIES:
        return _checked(getattr(satenum, class_name(name)), name)
    if match := re.fullmatch(r"(.*\.py)(?::(\w+))?", name, re.DOTALL):
        return _from_file(match[1], match[2])
    if point := installed().get(name):
        try:
            with user_errors(None):
                return _checked(point.load(), f"the entry point {name}")
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"cannot load the installed family {name}: {error!r}") from None
    from difflib import get_close_matches

    known, word = [*FAMILIES, *installed()], name.lower()
    close = [each for each in known if word and word in each]
    close = close or get_close_matches(word, known, n=1, cutoff=0.5)
    hint = f"did you mean {' or '.join(close)}?" if close else "see `satenum families`"
    raise InputError(f"unknown family {shown(name)}; {hint}")


def _is_family(value: object) -> bool:
    return (
        isinstance(value, type)
        and issubclass(value, satenum.Family)
        and value is not satenum.Family
    )


def _checked(family: Any, source: str) -> "type[satenum.Family[Any]]":
    if not _is_family(family):
        raise InputError(f"{source} is not a subclass of satenum.Family")
    fields = {field.name for field in dataclasses.fields(family)}
    if "__dataclass_fields__" not in vars(family) and set(inspect.get_annotations(family)) - fields:
        raise InputError(f"{family.__name__} in {source} needs @dataclass(frozen=True)")
    return family  # type: ignore[no-any-return]


def _from_file(path: str, name: str | None) -> "type[satenum.Family[Any]]":
    """Workers get the class by value, since they cannot import it."""
    import cloudpickle

    try:
        with open(path, "rb") as file:
            source = file.read()
    except OSError as error:
        hint = "; `satenum examples` puts the examples here" if path.startswith("examples") else ""
        raise InputError(f"cannot read {path}: {error.strerror}{hint}") from None
    module = sys.modules["satenum_family"] = ModuleType("satenum_family")
    module.__file__ = path
    sys.path.append(os.path.dirname(os.path.abspath(path)))
    try:
        code = compile(source, path, "exec")
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} is not valid Python: {error}") from None
    with user_errors(path):
        exec(code, vars(module))
    cloudpickle.register_pickle_by_value(module)
    own = {
        k: v for k, v in vars(module).items() if _is_family(v) and v.__module__ == module.__name__
    }
    if not (name in own if name else len(own) == 1):
        found = ", ".join(own) or "none"
        raise InputError(f"name one family as {path}:CLASS; the file defines {found}")
    return _checked(own[name or next(iter(own))], path)


@contextmanager
def user_errors(path: str | None) -> Iterator[None]:
    """A fault in the user's own file is bad input, and is shown with its line."""
    try:
        yield
    except (Incomplete, ClosedPipe):
        raise
    except SystemExit as stop:
        raise InputError(f"the family's code called sys.exit({stop.code!r})") from None
    except Exception as error:
        import traceback

        if is_out_of_memory(error) or (isinstance(error, InputError) and error.has_line):
            raise
        frames = traceback.extract_tb(error.__traceback__)
        if not (lines := [frame.lineno for frame in frames if frame.filename == path]):
            raise
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise InputError(f"{path} line {lines[-1]}: {kind}{error}") from None
