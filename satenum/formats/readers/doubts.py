"""What becomes of a file that could be read in several ways.

Every reading is tried. If those that fit the file agree, that is the result. If they differ, the
file is refused with the options that choose each. So no option is advised that has not been tried.
"""

import warnings
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple, TypeVar

from satenum.formats.readers.document import Document, Reading, SeveralReadings
from satenum.support.errors import InputError, option

T = TypeVar("T")


class _Step(NamedTuple):
    doubt: SeveralReadings
    chosen: Reading


class _Outcome(NamedTuple):
    steps: list[_Step]
    result: Any  # or the InputError
    notes: list[str]

    @property
    def is_usual(self) -> bool:
        return all(step.chosen in step.doubt.usual for step in self.steps)


def settled(
    document: Document,
    read: Callable[[Document], T],
    key: Callable[[T], Hashable],
    describe: Callable[[T], str],
) -> T:
    outcomes = list(_outcomes(document, read, []))
    fitting = [each for each in outcomes if not isinstance(each.result, InputError)]
    different = fitting
    if len(fitting) > 1:
        different = list({key(each.result): each for each in reversed(fitting)}.values())
        different.sort(key=lambda each: [other.steps for other in fitting].index(each.steps))
    usual = next((each for each in fitting if each.is_usual), None)
    if usual and len(different) == 1:
        for note in usual.notes:
            warnings.warn(note, stacklevel=1)
        result: T = usual.result
        return result
    results = " and ".join(describe(each.result) for each in different)
    if usual:
        shared = 0
        while all(each.steps[shared] == different[0].steps[shared] for each in different):
            shared += 1
        advice = " or ".join(_spelt(each.steps[shared:]) for each in different)
        cause = different[0].steps[shared].doubt.message
        raise InputError(f"{cause}; say {advice}, which give {results}")
    error = next(each.result for each in outcomes if each.is_usual)
    if not different:
        raise error
    advice = " or ".join(_spelt(each.steps) for each in different)
    raise InputError(f"{error}. If the file is meant as {results}, say {advice}")


def _outcomes(
    document: Document, read: Callable[[Document], Any], steps: list[_Step]
) -> Iterator[_Outcome]:
    trial = document.under(steps[-1].chosen if steps else {})
    try:
        yield _Outcome(steps, read(trial), trial.notes)
    except InputError as error:
        yield _Outcome(steps, error, [])
    except SeveralReadings as doubt:
        untried = [
            own for own in (*doubt.usual, *doubt.unusual) if own not in (s.chosen for s in steps)
        ]
        if not any(own in doubt.usual for own in untried):
            yield _Outcome(steps, InputError(doubt.message), [])
        trial.notes.clear()
        for chosen in untried:
            yield from _outcomes(trial, read, [*steps, _Step(doubt, chosen)])


def _spelt(steps: list[_Step]) -> str:
    chosen = {name: value for step in steps for name, value in step.chosen.items()}
    return " ".join(reading_option(name, value) for name, value in chosen.items())


def reading_option(name: str, value: Any = None) -> str:
    return option(name, value, flag="input-format" if name == "format" else name)
