"""`compare` against engines that are broken on purpose."""

import json

import numpy as np
import pytest
from definitions import grid
from plans import results_of

from satenum import BlockDesigns, CrossingFreeTrees, Triangulations
from satenum.engines.strategy import Undivided
from satenum.runs.survey import direct_search
from satenum.support.deadline import OutOfTime
from satenum.support.digest import Digest

FAMILIES = [
    BlockDesigns(7, 3, 2),
    CrossingFreeTrees(grid(2, 4)),
    Triangulations(grid(3, 3), labelled=False),
]


def replace_engine(monkeypatch, name, batches):
    """The engine then lists what `batches(problem, deadline)` gives."""

    class Replacement(Undivided):
        engine, can_list = name, True

        def results(self, goal, run):
            return batches(self.problem, run)

    Replacement.name = name
    kind = {"sat": "Sat", "cpsat": "CpSat"}[name]
    monkeypatch.setattr(f"satenum.engines.{name}.{kind}", Replacement)


def broken(damage, finishes=True):
    def batches(problem, deadline):
        right = results_of(direct_search(problem), "list")
        yield damage(np.concatenate(list(right)))
        if not finishes:
            raise OutOfTime

    return batches


def lose(objects):
    return np.delete(objects, 2, axis=0)


def repeat(objects):
    return np.vstack([objects, objects[2]])


def repeat_twice(objects):
    return repeat(repeat(objects))


def lose_one_and_repeat_another(objects):
    return np.vstack([lose(objects), objects[1]])


def swap_for_an_image(objects):
    """Keeps the count and, for designs, the mass."""
    objects[2] = objects[2, ::-1].copy()
    return objects


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: type(family).__name__)
@pytest.mark.parametrize(
    "damage", [lose, repeat, repeat_twice, lose_one_and_repeat_another, swap_for_an_image]
)
def test_a_broken_engine_is_caught_and_an_object_shown(family, damage, monkeypatch):
    replace_engine(monkeypatch, "cpsat", broken(damage))
    report = family.compare()
    assert not report.agree
    assert not report
    assert report.faults
    right = np.array([solution.cells for solution in family])
    wrong, shown = damage(right.copy()), report.difference.solution
    times = [int((objects == shown.cells).all(axis=1).sum()) for objects in (right, wrong)]
    assert times[0] != times[1]
    assert report.difference.times == {"dfs": times[0], "cpsat": times[1]}
    assert "DISAGREE" in str(report)
    assert str(shown) in str(report)


@pytest.mark.parametrize("labelled", [True, False])
def test_the_mass_catches_a_loss_that_all_engines_share(labelled, monkeypatch):
    for name in "sat", "cpsat":
        replace_engine(monkeypatch, name, broken(lose))
    report = BlockDesigns(7, 3, 2, labelled=labelled).compare(["sat", "cpsat"])
    assert len({run.digest for run in report.runs}) == 1
    assert not report.agree
    assert all("mass" in fault for fault in report.faults)


def test_an_unfinished_engine_is_shown_and_does_not_count(monkeypatch, command):
    replace_engine(monkeypatch, "cpsat", broken(lose, finishes=False))
    report = BlockDesigns(7, 3, 2).compare()
    assert report.agree
    assert (report.runs[2].count, report.runs[2].digest, report.runs[2].found) == (None, None, 3)
    assert "unfinished" in str(report)
    status, out, _ = command("compare block-designs --v 7 --k 3 --lam 2 --engines dfs,cpsat")
    assert status == 3
    assert "fewer than two engines finished" in out


def test_an_unfinished_engine_with_too_many_objects_disagrees(monkeypatch, command):
    replace_engine(monkeypatch, "cpsat", broken(repeat, finishes=False))
    status, out, _ = command("compare block-designs --v 7 --k 3 --lam 2 --json")
    assert status == 1
    assert json.loads(out)["faults"] == ["dfs finds 4 objects, cpsat 5"]


def test_each_engine_has_the_whole_time_limit(monkeypatch, ticking_clock):
    def stuck(problem, deadline):
        while True:
            deadline.check()
        yield

    replace_engine(monkeypatch, "cpsat", stuck)
    report = BlockDesigns(7, 3, 1).compare(["cpsat", "dfs", "sat"], time_limit=2)
    assert [run.count for run in report.runs] == [None, 1, 1]


def test_the_digest_ignores_order_and_batching_and_nothing_else():
    def digest(*batches):
        result = Digest()
        for batch in batches:
            result.add(batch)
        return result.hex()

    objects = np.random.default_rng(0).integers(0, 2, (50, 200), dtype=np.uint8)
    assert digest(objects) == digest(objects[20:][::-1], objects[:20])
    seen = {digest(objects)}
    for cell in range(200):  # two objects trade a part, which a linear hash would miss
        changed = objects.copy()
        changed[[0, 1], : cell + 1] = objects[[1, 0], : cell + 1]
        seen.add((digest(changed), frozenset(map(bytes, changed))))
    pairs = seen - {digest(objects)}
    assert len({hashed for hashed, _ in pairs}) == len({kept for _, kept in pairs}) > 50
