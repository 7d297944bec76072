"""Testing, during a run, the Python checks, about which nothing can be proved.

The vectors that a run accepts and rejects are held against random images of them. If the two get
different answers, the model is not invariant. If the canonical one is no object, a class is lost.
"""

import time
from collections import Counter
from itertools import islice

from satenum.engines.invariance.finding import Finding, Status
from satenum.engines.invariance.guard import InvarianceCheck
from satenum.engines.invariance.images import ImageTest
from satenum.engines.invariance.moves import Moves, random_elements
from satenum.model.constraints.base import Constraints
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline

THOROUGH_SECONDS = 0.05  # Until so much time has gone on tests, a vector gets many images.
THOROUGH_IMAGES = 64
EVERY_ONE_UP_TO = 20_000  # So many accepted vectors get an image each, and as many rejected ones.
THEN_ONE_IN = 16


class Audit:
    def __init__(self, model: Constraints, guard: InvarianceCheck) -> None:
        self._guard = guard
        self._test = ImageTest(model, settled=True)
        self._moves = Moves(model, guard.labelled)
        self._elements = random_elements(self._moves.generators)
        self._seen = Counter[bool]()
        self._seconds = 0.0

    def test(self, cells: Batch, accepted: bool, deadline: Deadline) -> None:
        """Make sure that the checks answer for some images of a vector as they did for the vector.

        The vector obeys all the other constraints.
        """
        self._seen[accepted] += 1
        if self._seen[accepted] > EVERY_ONE_UP_TO and self._seen[accepted] % THEN_ONE_IN:
            return
        began = time.monotonic()
        many = self._seconds < THOROUGH_SECONDS
        draws = (THOROUGH_IMAGES // 8 if accepted else THOROUGH_IMAGES) if many else 1
        images = {cells[move].tobytes(): move for move in islice(self._elements, draws)}
        images.pop(cells.tobytes(), None)
        odd = self._test.odd_image((cells[move] for move in images.values()), accepted, deadline)
        self._seconds += time.monotonic() - began
        if odd is None:
            return
        good, bad = (cells, odd) if accepted else (odd, cells)
        (listed,) = self._moves.listed_forms(cells[None], deadline)
        if self._test.is_object(listed, deadline):
            raise self._guard.refusal(Finding(Status.NOT_INVARIANT, (good, bad)))
        raise self._guard.refusal(Finding(Status.LOSES_CLASS, (good, listed)))
