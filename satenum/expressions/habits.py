"""Notes of where Python or NumPy acted on the numbers of literals, and told no one.

`max(a, b)`, `a or b` and `np.sum([a, b])` cannot be overloaded: they look at the numbers and hand
back a literal or a plain integer. Nor can they be forbidden, since literals are integers. So a
literal notes when it is treated in this way, and the next constraint is refused if it may have been
made from the result.
"""

import dis
import sys
import threading
from collections.abc import Callable, Collection
from functools import lru_cache
from types import CodeType
from typing import NamedTuple

from satenum.support.errors import InputError

MOST_NOTES = 100_000
AS_NUMBER = "To use the number of a literal, write int(a)"
ADVICE = {
    "max": "`max` compared the numbers of literals; write a | b, or np.maximum(a, b)",
    "min": "`min` compared the numbers of literals; write a & b, or np.minimum(a, b)",
    "any": "`any` looked at the numbers of literals; write x.any(), or sum(x) >= 1",
    "all": "`all` looked at the numbers of literals; write x.all(), or pass them to require",
    "and": "`and` or a chain of comparisons looked at the number of a literal; write a & b, "
    "or (a <= b) & (b <= c)",
    "or": "`or` looked at the number of a literal; write a | b",
    "if": "`if` or `not` looked at the number of a literal; write a.implies(b), or ~a",
    "array": "NumPy took literals for plain numbers; write np.stack([a, b]) for an array, "
    "and sum([a, b]) for a sum",
}


class Note(NamedTuple):
    """A list of literals is in doubt if it has the one kept, and lacks one of those dropped."""

    habit: str
    place: tuple[str, int]
    kept: int | None = None
    dropped: list[int] | None = None


class _Pending(threading.local):
    def __init__(self) -> None:
        self.notes: list[Note] = []


_pending = _Pending()


@lru_cache(maxsize=256)
def _habits_in(code: CodeType) -> dict[int, str] | None:
    """By the offset of an instruction, what it does. Libraries are trusted, and get None."""
    if "site-packages" in code.co_filename:
        return None
    steps, found, starts, previous = list(dis.get_instructions(code)), {}, {}, ""
    mapping = {s.positions.lineno for s in steps if s.positions and s.argval == "map"}
    converting = mapping & {s.positions.lineno for s in steps if s.positions and s.argval == "int"}
    for place_in_code, step in enumerate(steps):
        name, place = step.opname, step.positions
        start = (place.lineno, place.col_offset) if place else None
        if start and start[0] in converting:
            found[step.offset] = "int"
        elif name in ("LOAD_GLOBAL", "LOAD_NAME"):
            starts[start] = step.argval
        elif "CALL" in name:
            found[step.offset] = starts.get(start, "")
        elif name.endswith("_OR_POP") or "JUMP" in name or name in ("TO_BOOL", "UNARY_NOT"):
            jump = next((s.opname for s in steps[place_in_code:] if "JUMP" in s.opname), "")
            keeps_value = name.endswith("_OR_POP") or previous == "COPY"
            found[step.offset] = "if" if not keeps_value else "or" if "TRUE" in jump else "and"
        elif name == "COMPARE_OP":  # which from Python 3.13 also takes the truth value, for `if`
            found[step.offset] = "if"
        previous = name
    return found


def _caller() -> tuple[str, tuple[str, int]] | None:
    """What the user's code is doing to the literal, and where. None if it is a library's code."""
    frame = sys._getframe(3)
    while (package := frame.f_globals.get("__package__") or "").startswith("numpy") and (
        frame.f_back
    ):
        frame = frame.f_back
    if package.startswith("satenum") or (habits := _habits_in(frame.f_code)) is None:
        return None
    return habits.get(frame.f_lasti, ""), (frame.f_code.co_filename, frame.f_lineno)


def _add(note: Note) -> None:
    if len(_pending.notes) < MOST_NOTES:
        _pending.notes.append(note)


def note_truth_test(value: int, compared: tuple[int, int] | None, is_comparison: bool) -> None:
    """Python asked for a truth value. `compared` are its two sides, if both are literals."""
    if not (caller := _caller()):
        return
    habit, place = caller
    if habit in ("max", "min") and compared:
        kept, dropped = compared if value else compared[::-1]
        last = _pending.notes[-1] if _pending.notes else None
        if last and last.kept is compared[1] and last.place == place and last.dropped:
            _pending.notes.pop().dropped.append(int.__int__(dropped))  # type: ignore[union-attr]
            _add(last._replace(kept=kept))
        else:
            _add(Note(habit, place, kept, [int.__int__(dropped)]))
    elif habit in ("and", "or") and value and not is_comparison:
        _add(Note(habit, place, value) if habit == "or" else Note(habit, place, None, [value]))
    elif habit in ADVICE and not (habit == "if" and compared):
        _add(Note(habit, place))


def note_conversion(value: int | None) -> None:
    """NumPy or `int` asked for the plain number. `value` is given if it is no literal."""
    if (caller := _caller()) and caller[0] != "int":
        _add(Note("array", caller[1], value))


def forget() -> None:
    _pending.notes.clear()


def check_formula(but_for: str = "") -> None:
    """Refuse an expression that was written after any of these habits."""
    _refuse_any(lambda note: note.habit != but_for)


def check_literals(variables: Callable[[], Collection[int]]) -> None:
    """Refuse a list of literals that looks like the result of one of these habits."""
    if not _pending.notes:
        return
    given = variables()

    def is_suspect(note: Note) -> bool:
        if note.kept is None and note.dropped is None:
            return False
        has_kept = note.kept is None or abs(int.__int__(note.kept)) in given
        return has_kept and (not note.dropped or any(abs(d) not in given for d in note.dropped))

    _refuse_any(is_suspect)


def _refuse_any(is_suspect: Callable[[Note], bool]) -> None:
    notes, _pending.notes = _pending.notes, []
    for note in filter(is_suspect, notes):
        raise InputError(f"in line {note.place[1]}, {ADVICE[note.habit]}. {AS_NUMBER}")
