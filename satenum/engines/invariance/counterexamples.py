"""The search for an object with an image that is none, and for a class that is lost."""

from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import islice

import numpy as np

from satenum.engines.invariance.finding import Finding, Status
from satenum.engines.invariance.images import ImageTest
from satenum.engines.invariance.moves import Moves, random_elements
from satenum.engines.invariance.oracle import Oracle
from satenum.engines.invariance.small_models import all_vectors
from satenum.engines.invariance.structure import Doubt
from satenum.engines.invariance.witnesses import some_image_breaks
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.checks import Check
from satenum.support.arrays import Batch, Ints, NDArray
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError

SAMPLES = 200
LEAST_SAMPLES = 20  # These are tested however long they take.
DOUBT_SECONDS = 1.0  # for the further samples, where a constraint is in doubt
TEST_SECONDS = 0.05  # the same where Python checks are merely tested
CLOCK_STEP = 100  # calls of the checks between looks at the clock
MOST_IMAGES = 8  # of a sample, under generators


class Counterexamples:
    """The searches for a counterexample. `finding` is the worst result of any so far."""

    def __init__(self, model: Constraints, moves: Moves, finding: Finding) -> None:
        self._model = model
        self._moves = moves
        self._elements = random_elements(moves.generators)
        self._checks = model.of_kind(Check)
        self.finding = finding

    def note(self, status: Status, pair: tuple[Batch, Batch] | None = None) -> None:
        if status > self.finding.status:
            self.finding = Finding(status, pair)

    def tries_all_vectors(self, deadline: Deadline) -> bool:
        """For a small model: whether the images of all its vectors are among them."""
        if (vectors := all_vectors(self._model, deadline)) is None:
            return False
        images = (vectors[:, move] for move in self._moves.generators)
        if (odd := next((x for x in images if not _are_among(x, vectors).all()), None)) is None:
            return True
        self._note_missing(vectors, odd, Status.NOT_INVARIANT)
        if (forms := self._forms(vectors, deadline)) is not None:
            self._note_missing(vectors, forms, Status.LOSES_CLASS)
        return False

    def _note_missing(self, vectors: Batch, images: Batch, status: Status) -> None:
        for place in np.flatnonzero(~_are_among(images, vectors))[:SAMPLES]:
            if self._passes(vectors[place]):
                self.note(status, (vectors[place], images[place]))
                return

    def _forms(self, vectors: Batch, deadline: Deadline) -> Batch | None:
        """None if the group is too large to have a canonicity test, or the vectors have no form."""
        symmetry = self._model.layout.symmetry
        if symmetry._forbidden_patterns() and any(map(symmetry._has_forbidden_pattern, vectors)):
            return None
        with suppress(InputError):
            symmetry._check_size()
            return self._moves.listed_forms(vectors, deadline)
        return None

    def _passes(self, cells: Batch) -> bool:
        return all(check.passes(cells) for check in self._checks)

    def follow(self, doubts: list[Doubt], deadline: Deadline) -> None:
        """Test objects whose images seem to break a constraint, or any if no clause is in doubt."""
        breaking = partial(some_image_breaks, self._model, [[doubt] for doubt in doubts])
        with closing(Oracle(self._model, deadline, breaking)) as oracle:
            test = ImageTest(self._model, settled=False, oracle=oracle)
            assumed, quick = [oracle.in_doubt] if doubts else [], bool(self._model.free)
            for cells in _samples(oracle, assumed, quick, DOUBT_SECONDS, deadline):
                self._test_images(cells, test, deadline)
                if self.finding.status >= Status.LOSES_CLASS:
                    return

    def test_checks(self, deadline: Deadline) -> None:
        """On some random vectors, and then in full if the model is small."""
        with closing(Oracle(self._model, deadline)) as oracle, suppress(OutOfTime):
            test = ImageTest(self._model, settled=True, oracle=oracle)
            for cells in _samples(oracle, [], True, TEST_SECONDS, deadline):
                if test.obeys_constraints(cells, deadline):
                    self._test_images(cells, test, deadline)
                if self.finding.status >= Status.LOSES_CLASS:
                    return
        vectors = all_vectors(self._model, deadline)
        if vectors is not None and (forms := self._forms(vectors, deadline)) is not None:
            self._test_in_full(vectors, forms, deadline)

    def _test_in_full(self, vectors: Batch, forms: Batch, deadline: Deadline) -> None:
        """List the labelled objects, and make sure that the Python checks lose no class.

        No class is lost if, whenever the checks reject a canonical vector, they reject all of its
        images.
        """
        _, first, classes = np.unique(_keys(forms), return_index=True, return_inverse=True)
        is_lost = _are_among(forms[first], vectors)
        for number in np.flatnonzero(is_lost).tolist():
            deadline.check()
            is_lost[number] = not self._passes(forms[first[number]])
        for number, place in enumerate(np.flatnonzero(is_lost[classes]).tolist()):
            if not number % CLOCK_STEP:
                deadline.check()
            if self._passes(vectors[place]):
                self.note(Status.LOSES_CLASS, (vectors[place], forms[place]))
                return

    def _test_images(self, cells: Batch, test: ImageTest, deadline: Deadline) -> None:
        moves = [*self._moves.generators[:MOST_IMAGES], *islice(self._elements, 2)]
        # The canonical form can take long, and a plain counterexample should not wait for it.
        accepted = test.is_object(cells, deadline)
        if (odd := test.odd_image((cells[move] for move in moves), accepted, deadline)) is not None:
            self.note(Status.NOT_INVARIANT, (cells, odd) if accepted else (odd, cells))
        if (forms := self._forms(cells[None], deadline)) is None:
            return
        if test.odd_image(forms, accepted, deadline) is not None:
            status = Status.LOSES_CLASS if accepted else Status.NOT_INVARIANT
            self.note(status, (cells, forms[0]) if accepted else (forms[0], cells))
        elif odd is not None and not accepted:
            self.note(Status.LOSES_CLASS, (odd, forms[0]))

    def look_for_cycles(self, patterns: list[Ints], deadline: Deadline) -> bool:
        """Look for an object with a cycle, and say whether the search settled the question.

        A cycle that only a Python check forbids cannot be ruled out by a proof, and so is merely
        tested.
        """
        with closing(Oracle(self._model, deadline)) as oracle:
            test, is_ruled_out = ImageTest(self._model, settled=False, oracle=oracle), True
            for pattern in patterns:
                for cells in _samples(oracle, pattern.tolist(), False, TEST_SECONDS, deadline):
                    is_ruled_out = False
                    if test.is_object(cells, deadline):
                        self.note(Status.ALLOWS_CYCLE, (cells, cells))
                        return True
        if not is_ruled_out:
            self.note(Status.TESTED)
        return is_ruled_out or bool(self._checks)


def _samples(
    oracle: Oracle, assumed: list[int], quick: bool, seconds: float, deadline: Deadline
) -> Iterator[Batch]:
    """Random labelled objects, for as long as there is time."""
    enough = None
    for number, cells in enumerate(islice(oracle.samples(assumed, deadline, quick), SAMPLES)):
        enough = enough or Deadline(seconds)
        yield cells
        if number >= LEAST_SAMPLES and enough.expired():
            return


def _keys(batch: Batch) -> NDArray[np.void]:
    """Each row as one value."""
    packed = np.pad(np.packbits(batch, axis=1), ((0, 0), (0, 1)))
    return np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()


def _are_among(rows: Batch, batch: Batch) -> NDArray[np.bool_]:
    return np.isin(_keys(rows), _keys(batch))
