"""The finite models of a theory that is written in the syntax of Mace4."""

import os
import warnings
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Annotated, Any

from satenum.encodings.shared.mace4_laws import Statement
from satenum.families.family import Family
from satenum.formats.readers.file import text_of
from satenum.formats.readers.mace4 import Mace4Input, read_input
from satenum.model.model import Model
from satenum.objects.solution import Structure
from satenum.support.errors import Incomplete, InputError
from satenum.support.parameters import ParameterType, shown, whole_number

NUMERALS_SECONDS = 0.5
NUMERALS_STAY = (
    "the laws name elements by numerals, and no isomorphism moves those here; "
    "Mace4's isofilter lets them move, and so may report fewer models"
)


@dataclass(frozen=True)
class Theory:
    """The text of a file, which is all that two theories are compared by, and what it says."""

    text: str
    source: Mace4Input = field(compare=False, repr=False)


def _parsed(text: str, name: str = "the laws", is_stored: bool = False) -> Theory:
    """The laws in a stored file stand as they were counted, even with a misspelt setting."""
    source = read_input(text, name)
    if source.unknown and not is_stored:
        raise source.unknown[0]
    if not source.assumptions and not source.goals:
        raise InputError(f"{name}: there is no formula, as between `formulas(...).` and its end")
    if names := list(dict.fromkeys(source.ignored)):
        listed = ", ".join(name[:40] for name in names[:10]) + (", ..." if len(names) > 10 else "")
        warnings.warn(f"{name}: these settings are ignored: {listed}", stacklevel=1)
    return Theory(text, source)


def _read(path: Any, encoding: str | None = None) -> Theory:
    return _parsed(*text_of(path, encoding))


def _checked(name: str, given: Any) -> Theory:
    if isinstance(given, Theory):
        return given
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{name} must be a file's name or its text, not {shown(given)}")
    is_text = isinstance(given, str) and ("\n" in given or "end_of_list" in given)
    return _parsed(str(given)) if is_text else _read(given)


LAWS = ParameterType(
    _checked,
    _read,
    "FILE",
    dump=lambda laws: laws.text,
    load=partial(_parsed, is_stored=True),
    _reads_text=True,
)


@dataclass(frozen=True)
class Models(Family[Structure]):
    """Finite structures that obey the laws in a Mace4 file, and break its goals.

    laws: the file, or in Python also its text
    n: the number of elements, if not the file's domain_size
    """

    laws: Annotated[Any, LAWS]
    n: int | None = None

    invariant = True

    def validate(self) -> None:
        if (n := self.laws.source.domain_size if self.n is None else self.n) is None:
            raise InputError(
                "the number of elements is needed: as n, or as assign(domain_size, N)."
            )
        object.__setattr__(self, "n", whole_number("n", n, least=1))
        stated = Statement(self.laws.source, Model(), self.n or 0)
        is_in_doubt = stated.numerals and not (stated.beyond or stated.is_about_numbers)
        if is_in_doubt and not self.labelled and _numerals_may_move(self.laws, n):
            warnings.warn(NUMERALS_STAY, stacklevel=1)

    def encode(self, model: Model) -> None:
        Statement(self.laws.source, model, self.n or 0).state_arithmetic()

    @property
    def reason(self) -> str | None:
        numeral = Statement(self.laws.source, Model(), self.n or 0).beyond
        return numeral and f"the laws name the element {numeral}, and there are only {self.n}"


@dataclass(frozen=True)
class _WithMovedNumerals(Family[Structure]):
    laws: Any
    n: int

    invariant = True

    def encode(self, model: Model) -> None:
        Statement(self.laws.source, model, self.n).state_with_moved_numerals()


@lru_cache(maxsize=16)
def _numerals_may_move(laws: Theory, n: int) -> bool:
    """False if the tables tell which elements the numerals are, as they do for an identity."""
    try:
        return _WithMovedNumerals(laws, n).find("dfs", time_limit=NUMERALS_SECONDS) is not None
    except (Incomplete, InputError):
        return True
