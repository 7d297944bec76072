"""A checkpoint never mixes two runs, whatever was edited in between."""

import os
import subprocess
import sys
from dataclasses import dataclass

import pytest
from user_families import family_of

from satenum import Family, Graphs, InputError, Solution, SpanningTrees, methods, tabulate

FAMILY = """
from pathlib import Path
from satenum import Family
class Edited(Family):
    def encode(self, model):
        edge = model.graph(4)
        def test(value):
            edges = int(value(edge).sum()) // 2
            {}
        model.check(test)
"""


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def count(**environment):
    line = [sys.executable, "-B", "-m", "satenum", "count", "edited.py", "--checkpoint", "saved"]
    done = subprocess.run(line, capture_output=True, text=True, env=os.environ | environment)
    return done.returncode, done.stdout + done.stderr


def write_family(folder, body):
    (folder / "edited.py").write_text(FAMILY.format(body))


@pytest.mark.parametrize(
    ("body", "name", "text"),
    [
        ("from helper import MOST; return edges <= MOST", "helper.py", "MOST = {}"),
        ("return edges <= int(Path('most.txt').read_text())", "most.txt", "{}"),
    ],
    ids=["module", "data"],
)
def test_a_file_that_a_check_reads_is_known(tmp_path, body, name, text):
    """Both limits accept every graph, so no answer shows the edit."""
    write_family(tmp_path, body)
    (tmp_path / name).write_text(text.format(6))
    assert count() == count() == (0, "11\n")
    (tmp_path / name).write_text(text.format(7))
    status, said = count()
    assert (status, f"{name}, which has changed since" in said) == (2, True)
    (tmp_path / name).write_text(text.format(6))
    assert count() == (0, "11\n")


def test_what_no_description_shows_is_found_by_asking_again(tmp_path):
    write_family(tmp_path, "import os as system; return edges <= int(system.getenv('MOST'))")
    assert count(MOST="2") == (0, "4\n")
    status, said = count(MOST="3")
    assert (status, "gave other answers" in said) == (2, True)


def test_a_scratch_file_is_no_input(tmp_path):
    write_family(tmp_path, "Path('log').write_text('a'); return Path('log').read_text() == 'a'")
    assert count() == (0, "11\n")
    (tmp_path / "log").write_text("something else")
    assert count() == (0, "11\n")


def test_a_module_that_is_loaded_already_is_known_too(tmp_path, monkeypatch):
    (tmp_path / "loaded_helper.py").write_text("MOST = 6")
    monkeypatch.syspath_prepend(tmp_path)
    __import__("loaded_helper")

    def test(value):
        from loaded_helper import MOST

        return MOST > 0

    family = Graphs(4).where(lambda model, x: model.check(test))
    assert family.count(checkpoint="saved") == 11
    (tmp_path / "loaded_helper.py").write_text("MOST = 7")
    with pytest.raises(InputError, match=r"loaded_helper\.py, which has changed"):
        family.count(checkpoint="saved")


@pytest.mark.parametrize(
    "make",
    [
        lambda k: SpanningTrees([("a", "b"), ("b", f"c{k}"), ("a", f"c{k}")]),
        lambda k: family_of(lambda model: model.integers(2, values=range(k, k + 3))),
    ],
    ids=["label", "values"],
)
def test_a_list_keeps_its_labels(make):
    make(0).write("list", checkpoint="saved")
    with pytest.raises(InputError, match="labels, or the values of its numbers"):
        make(1).write("list", checkpoint="saved")


def subsets(**members):
    members = {"encode": lambda self, model: model.array(self.n), **members}
    kind = type("Subsets", (Family,), {"__annotations__": {"n": int}, **members})
    return dataclass(frozen=True)(kind)


def test_a_table_counts_again_after_a_formula_or_reason_is_edited():
    def counts(kind):
        return tabulate(kind, n=[3], checkpoint="saved").counts[3,]

    assert counts(subsets(count_classes=lambda self: 9)) == 9
    assert counts(subsets(count_classes=lambda self: 2**self.n)) == 8
    assert counts(subsets(reason="it is too early")) == 0
    assert counts(subsets()) == 8


def test_so_it_does_after_a_generator_is_edited():
    for objects in [[0, 0]], [[0, 0], [1, 1]]:
        kind = subsets(search=lambda self, objects=objects: objects)
        assert tabulate(kind, n=[2], engine="dfs", checkpoint="saved").counts == {
            (2,): len(objects)
        }


def test_a_table_counts_again_after_a_statistic_is_edited(monkeypatch):
    class Plain(Solution):
        mark = property(lambda self: os.getenv("MARK"))

    def counts(by):
        return tabulate(
            subsets(solution_type=Plain), by, n=[2], checkpoint=str(callable(by))
        ).counts

    for mark in "ab":
        monkeypatch.setenv("MARK", mark)
        assert counts("mark") == counts(lambda solution: solution.mark) == {(2, mark): 4}


def test_a_list_keeps_its_class_of_solutions():
    def family(text):
        kind = type("Shown", (Solution,), {"__str__": lambda self: text, "__module__": __name__})
        return subsets(solution_type=kind)(2)

    family("old").write("list", checkpoint="saved")
    assert family("old").write("list", checkpoint="saved") == 4
    with pytest.raises(InputError, match="class of solutions was different"):
        family("new").write("list", checkpoint="saved")


def test_a_direct_model_is_known():
    def family(most):
        direct = methods.DirectModel(lambda model: model.at_most(most, model.array(3)))
        return subsets(further_methods=lambda self: [direct])(3)

    assert family(2).count("dfs", checkpoint="saved") == 7
    with pytest.raises(InputError, match="DirectModel"):
        family(3).count("dfs", checkpoint="saved")
