"""Does the group preserve a model's constraints? And if not, is a class lost?"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from satenum.engines.invariance.finding import Finding, Status
from satenum.engines.invariance.moves import Moves
from satenum.engines.invariance.proof import Proof, proofs
from satenum.model.constraints.base import Constraint, Constraints
from satenum.model.constraints.checks import Check
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import TooLarge

SEARCH_SECONDS = 10  # for a counterexample, or for the Python checks on all of a small model


def examine(
    model: Constraints, trusting: bool, patience: float, deadline: Deadline, labelled: bool = False
) -> Finding:
    """If `trusting`, what was vouched for needs no proof.

    The solver has `patience` seconds. The deadline is the caller's own, and raises `OutOfTime`.
    A `labelled` model is examined under the moves that keep a labelled object as it is.
    """
    scope, moves = model.unvouched if trusting else model.conditions, Moves(model, labelled)
    finding = _of_constraints(model, scope, moves, patience, deadline)
    is_trusted = labelled or (trusting and model.cells_vouched)
    patterns = [] if is_trusted else model.layout.symmetry._forbidden_patterns()
    has_checks = bool(moves.generators) and any(isinstance(c, Check) for c in scope)
    if not patterns and (finding.status.refused or not has_checks):
        return finding
    from satenum.engines.invariance.counterexamples import (
        Counterexamples,  # Most models need no solver.
    )

    search, is_acyclic = Counterexamples(model, moves, finding), not patterns
    with _for_at_most(patience, deadline) as own:
        is_acyclic = is_acyclic or search.look_for_cycles(patterns, own)
    if not is_acyclic:
        search.note(Status.UNPROVED)
    if has_checks and not search.finding.status.refused:
        search.note(Status.TESTED)
        with _for_at_most(SEARCH_SECONDS, deadline) as own:
            search.test_checks(own)
    return search.finding


def _of_constraints(
    model: Constraints,
    scope: Sequence[Constraint],
    moves: Moves,
    patience: float,
    deadline: Deadline,
) -> Finding:
    """What can be said without the Python checks. The cheap means come first."""
    attempts = []
    for attempt in proofs(model, scope, moves.generators, deadline):
        if attempt.is_plain:
            return Finding(Status.PROVED)
        attempts.append(attempt)
    from satenum.engines.invariance.counterexamples import Counterexamples

    search = Counterexamples(model, moves, Finding(Status.UNPROVED, suspect=attempts[0].suspect))
    with _for_at_most(SEARCH_SECONDS, deadline) as own:
        if search.tries_all_vectors(own):
            return Finding(Status.PROVED)
    # A counterexample to the whole model may still be the doing of what was vouched for.
    for attempt in attempts[:-1] if search.finding.counterexample else attempts:
        with _for_at_most(patience, deadline) as own:
            if attempt.succeeds(own):
                return Finding(Status.PROVED)
    if not search.finding.counterexample:
        with _for_at_most(SEARCH_SECONDS, deadline) as own:
            search.follow(attempts[-1].doubts, own)
    return search.finding


def is_proved(model: Constraints, patience: float, deadline: Deadline) -> bool:
    """Whether the whole group is shown to preserve all constraints but the Python checks."""
    attempt = Proof(model, Moves(model).generators, deadline)
    with _for_at_most(patience, deadline) as own:
        return attempt.succeeds(own)
    return False


def is_plainly_invariant(model: Constraints, deadline: Deadline) -> bool:
    """Whether the form of the constraints proves it. Unlike a solver, that needs no patience."""
    return not model.of_kind(Check) and Proof(model, Moves(model).generators, deadline).is_plain


@contextmanager
def _for_at_most(seconds: float, deadline: Deadline) -> Iterator[Deadline]:
    """The block is given up when it runs out of time or room, unless the caller's time is up."""
    with suppress(OutOfTime, TooLarge):
        yield deadline.sooner(seconds)
    deadline.check()
