"""What earlier releases offered keeps working."""

import dataclasses
import importlib
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from interface import interface
from stored_runs import STORED, Quandles, even

import satenum
from satenum import BlockDesigns, Graphs, Incomplete, InputError, Posets
from satenum.compat.paths import MOVED
from satenum.methods import Limits, NativeSearch
from satenum.support.arrays import ints


@pytest.mark.parametrize("release", ["v1", "v2"])
def test_every_public_name_argument_and_flag_is_still_there(release):
    now = interface()
    for name, arguments in json.loads((STORED / f"interface.{release}.json").read_text()).items():
        assert name in now
        if name == "Model.check":  # CHANGELOG.md has the upgrade step.
            arguments = [argument.replace("hereditary", "monotone") for argument in arguments]
        if name.startswith("satenum "):
            assert set(arguments) <= set(now[name]), name
        elif arguments is not None:
            positional = [a for a in arguments if ":" not in a and "**" not in a]
            assert now[name][: len(positional)] == positional, name
            assert set(arguments) <= set(now[name]), name
            assert all(new.endswith("?") for new in set(now[name]) - set(arguments)), name


def test_pickles_load():
    loaded = pickle.loads((STORED / "objects.v2.pickle").read_bytes())
    posets, poset, stats, narrowed, stop, error, design, quandle = loaded
    assert (posets, poset, stats) == (Posets(4), Posets(4).unrank(3), Posets(4).stats())
    assert (posets.count(), narrowed.count()) == (16, Graphs(5).where(even).count())
    assert (type(stop), stop.partial, type(error)) == (Incomplete, 3, InputError)
    assert design.blocks == BlockDesigns(7, 3, 1).find().blocks
    assert quandle.pretty() == Quandles(3).unrank(1).pretty()


@pytest.mark.parametrize("path", MOVED)
def test_a_module_that_moved_keeps_its_path(path):
    present = importlib.import_module(f"satenum.{MOVED[path]}")
    assert importlib.import_module(f"satenum.{path}") is present


def test_an_error_from_a_worker_is_of_the_same_class():
    program = (
        "import cloudpickle; from satenum import InputError\n"
        "assert b'cloudpickle' not in cloudpickle.dumps(InputError('text'))"
    )
    subprocess.run([sys.executable, "-P", "-c", program], check=True)


def test_a_native_search_takes_its_arguments_as_a_list():
    @dataclasses.dataclass(frozen=True)
    class Triples(BlockDesigns):
        def further_methods(self):
            yield NativeSearch("designs", [ints([7, 3, 0, 1]), ints([14, 6, 2])], True, first_key=0)

    assert Triples(7, 3, 2).count("dfs") == 4
    assert Limits().saved_tables("main") is Limits().offer_tables("main", [], True) is None


def test_the_stub_has_the_public_names():
    stub = Path(satenum.__file__).with_suffix(".pyi").read_text()
    assert (
        sorted(line.split()[-1] for line in stub.splitlines() if " import " in line)
        == satenum.__all__
    )
