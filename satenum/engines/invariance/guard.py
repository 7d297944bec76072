"""The check that stands before every run: a model is refused unless the group is shown to fit."""

from collections.abc import Callable

from satenum.engines.invariance.finding import Finding, Status
from satenum.model.constraints.base import Constraints
from satenum.model.model import Model
from satenum.support.deadline import Deadline
from satenum.support.errors import NotInvariant, option

SOLVER_SECONDS = 10

REMEDIES = (
    "State each constraint for all its images under the group, use a group that keeps it, or take "
    "the family with {}."
)
REMEDIES_FOR_COLUMNS = (
    "The columns are unordered, so a search keeps them sorted, and no column is one of your "
    "choice. State the constraint of every column or of some column, as in (x[0] & x[1]).any(), "
    'or declare the cells under Axes("rc").'
)
VOUCH = (
    "If you are sure that every class keeps its lexicographically largest vector, vouch for that: "
    "with `invariant = True` in the class, `where(..., invariant=True)`, or --invariant for cnf."
)
MESSAGES = {
    Status.UNPROVED: (
        "it could not be proved that the group preserves the constraints of {name}, so a class may "
        "be lost. {remedies} " + VOUCH
    ),
    Status.NOT_INVARIANT: (
        "the group does not preserve the constraints of {name}, so a class may be lost. "
        "{remedies} " + VOUCH
    ),
    Status.LOSES_CLASS: (
        "the group does not preserve the constraints of {name}, and a class would be lost. "
        "{remedies}"
    ),
    Status.ALLOWS_CYCLE: (
        "TriangularRelabelling needs constraints that forbid cycles, and those of {name} do not, "
        "so classes would be lost. Add model.acyclic(x), or use Relabelling."
    ),
}


class InvarianceCheck:
    """It belongs to one family, and remembers what it found."""

    def __init__(
        self,
        name: str,
        encode: Callable[[Model], None],
        read: Callable[[bytes], object],
        labelled: bool,
    ) -> None:
        self._name = name
        self._encode = encode
        self._read = read
        self._examined: str | None = None  # the digest of the constraints that `finding` is about
        self.labelled = labelled
        self.finding = Finding(Status.UNPROVED)

    def examine(self, model: Constraints, deadline: Deadline) -> None:
        """Examine the model, unless it is the one that was examined last time."""
        from satenum.engines.invariance.examine import (
            examine,  # A built-in family starts without it.
        )

        if (digest := model.digest()) != self._examined:
            self.finding = examine(model, True, SOLVER_SECONDS, deadline, self.labelled)
            self._examined = digest
        if self.finding.status.refused:
            raise self.refusal(self.finding)

    def refusal(self, finding: Finding) -> NotInvariant:
        from satenum.engines.invariance.explain import evidence

        remedies = (
            REMEDIES_FOR_COLUMNS if self.labelled else REMEDIES.format(option("labelled", True))
        )
        message = MESSAGES[finding.status].format(name=self._name, remedies=remedies)
        return NotInvariant(f"{message}\n{evidence(finding, self._encode, self._read)}".strip())
