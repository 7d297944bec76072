"""A checkpoint knows a family's Python checks by their code and by all that they read."""

import os
import subprocess
import sys
import threading
from dataclasses import dataclass
from functools import lru_cache, partial

import networkx as nx
import numpy as np
import pytest

from satenum import Graphs, InputError

LIMIT = 4


def few(value, x, limit=4):
    return bool(value(x).sum() <= limit)


def many(value, x):
    return bool(value(x).sum() >= 4)


def by_global(value, x):
    return few(value, x, LIMIT)


@dataclass
class Bound:
    limit: int

    def __call__(self, value, x):
        return few(value, x, self.limit)


def checked(test):
    return Graphs(5).where(lambda model, x: model.check(lambda value: test(value, x)))


def by_partial(test, **keywords):
    return Graphs(5).where(lambda model, x: model.check(partial(test, x=x, **keywords)))


def by_data(data):
    return checked(lambda value, x: few(value, x, 2 * len(data)))


def by_cached(limit):
    bound = lru_cache(lambda: limit)
    return checked(lambda value, x: few(value, x, bound()))


@pytest.mark.parametrize(
    ("make", "one", "other"),
    [
        (by_partial, few, many),
        (checked, few, many),
        (lambda limit: by_partial(few, limit=limit), 4, 6),
        (lambda limit: checked(Bound(limit)), 4, 6),
        (lambda limit: checked(Bound(limit).__call__), 4, 6),
        (checked, lambda value, x: few(value, x, 4), lambda value, x: few(value, x, 6)),
        (by_data, {"a", "b"}, {"a", "b", "c"}),
        (by_data, np.zeros(2), np.zeros(3)),
        (by_data, nx.path_graph(2), nx.path_graph(3)),
        (by_cached, 4, 6),
    ],
)
def test_other_checks_are_another_run(make, one, other, tmp_path):
    path = tmp_path / "saved"
    assert make(one).count(checkpoint=path) == make(one).count(checkpoint=path) == 4
    with pytest.raises(InputError, match="another run"):
        make(other).count(checkpoint=path)


def test_a_global_that_a_check_reads_counts(tmp_path, monkeypatch):
    checked(by_global).count(checkpoint=tmp_path / "saved")
    monkeypatch.setitem(globals(), "LIMIT", 6)
    with pytest.raises(InputError, match="Python checks, or the values that they read"):
        checked(by_global).count(checkpoint=tmp_path / "saved")


def test_a_check_that_cannot_be_recognised_gets_no_checkpoint(tmp_path):
    lock = threading.Lock()
    family = checked(lambda value, x: not lock.locked())
    with pytest.raises(InputError, match=r"cannot have a checkpoint.*lock"):
        family.count(checkpoint=tmp_path / "saved")
    assert not list(tmp_path.iterdir())
    assert family.count() == 34


SCRIPT = """
import sys, dataclasses, networkx as nx, numpy as np, satenum
NAMES = {"one", "two", "three", frozenset("abc")}

@dataclasses.dataclass(frozen=True)
class Planar(satenum.Graphs):
    def encode(self, model):
        super().encode(model)
        x = model.cells.reshape(self.n, self.n)
        model.check(lambda value: self.accepts(np.asarray(value(x))) or not model)

    def accepts(self, matrix):
        return nx.is_planar(nx.Graph(matrix)) and "one" in NAMES and "x" in {"x", "y", "z"}

print(Planar(5).count(checkpoint=sys.argv[1]))
"""


def test_the_same_check_is_known_again_in_another_process(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    for seed in "12":
        command = [sys.executable, tmp_path / "script.py", tmp_path / "saved"]
        env = os.environ | {"PYTHONHASHSEED": seed}
        done = subprocess.run(command, capture_output=True, text=True, env=env)
        assert (done.stdout, done.stderr) == ("33\n", "")
