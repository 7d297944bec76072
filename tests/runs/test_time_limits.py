"""Work that looks at no clock of its own still ends with the run."""

import json

import pytest

from satenum import BlockDesigns, Incomplete, Posets
from satenum.support.deadline import Deadline

PSL_2_23 = [[*range(1, 23), 0, 23], [23, *(-pow(x, -1, 23) % 23 for x in range(1, 23)), 0]]


def test_the_search_for_a_normaliser_stops(ticking_clock):
    with pytest.raises(Incomplete):
        BlockDesigns(24, 8, 1, t=5, automorphisms=PSL_2_23).count(time_limit=0.1)


def test_the_limit_of_a_list_does_not_bind_its_reader():
    solutions = Posets(5).solutions(time_limit=1000)
    next(solutions)
    assert Deadline.in_force().left == float("inf")


def test_an_estimate_that_met_no_object_says_so(command, ticking_clock):
    line = "estimate block-designs --v 56 --k 11 --lam 2 --seconds 0.1"
    status, out, _ = command(line)
    assert (status, "met no object" in out, "+-" in out.splitlines()[0]) == (0, True, False)
    estimate = json.loads(command(line, "--json")[1])
    assert (estimate["count"], estimate["count_error"], estimate["reliable"]) == (0, None, False)
