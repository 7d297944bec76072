import itertools
import time

import pytest
from hypothesis import HealthCheck, settings
from optional import skip_if_it_asks_for_a_missing_extra

from satenum import InputError

pytest.register_assert_rewrite("conformance")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=15,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--speed", type=float, help="behave as a machine that is so many times as fast as this one"
    )


@pytest.fixture(autouse=True)
def machine_speed(request, monkeypatch):
    """On a faster machine less time passes during the same work, and on a slower one more."""
    if speed := request.config.getoption("speed"):
        real, start = time.monotonic, time.monotonic()
        monkeypatch.setattr(time, "monotonic", lambda: start + (real() - start) / speed)


@pytest.fixture
def ticking_clock(machine_speed, monkeypatch):
    """A clock that moves by a millisecond each time it is read, and at no other time.

    A time limit then stops a run after a fixed amount of work, on any machine. A native search
    reads the clock after each slice of its work, so a slice is cut to a millisecond's worth.
    """
    monkeypatch.setattr("satenum.engines.pieces.SLICE_SECONDS", 0.001)
    ticks, start = itertools.count(), time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: start + next(ticks) / 1000)


@pytest.fixture
def stopped_clock(machine_speed, monkeypatch):
    """A clock that stands still, for work that must fit into one of satenum's own time budgets."""
    now = time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: now)


@pytest.fixture
def checker_of(monkeypatch):
    """Makes a spot checker whose checks end after so many draws, and not by the clock."""
    from satenum.checks.spots import classes, draws, pairs, short_cuts
    from satenum.checks.spots.checker import SpotChecker
    from satenum.support.deadline import Deadline

    def make(family, most, seed=0):
        def limited(source):
            return lambda *given: (each for each in itertools.islice(source(*given), most))

        monkeypatch.setattr(pairs, "draws", limited(draws.draws))
        monkeypatch.setattr(classes, "draws", limited(draws.draws))
        monkeypatch.setattr(short_cuts, "stretches", limited(draws.stretches))
        monkeypatch.setattr(SpotChecker, "estimate", lambda *_: None)
        return SpotChecker(family._problem.with_checked_group(Deadline()), seed)

    return make


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except InputError as error:
        skip_if_it_asks_for_a_missing_extra(str(error))
        raise


@pytest.fixture
def command(capsys):
    """Run `satenum` in this process, and return its status, stdout and stderr."""
    from satenum.cli import main

    def run(line, *more):
        status, out, err = main([*line.split(), *map(str, more)]), *capsys.readouterr()
        skip_if_it_asks_for_a_missing_extra(err)
        return status, out, err

    return run
