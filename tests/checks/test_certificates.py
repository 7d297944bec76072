"""Proofs, and models for other tools."""

import hashlib
import json
import shutil
from pathlib import Path

import networkx as nx
import pytest
from definitions import grid
from pysat.formula import CNF
from pysat.solvers import Minisat22
from tiers import slow

from satenum import (
    BlockDesigns,
    CrossingFreeTrees,
    Graphs,
    InputError,
    Posets,
    Semigroups,
    SpanningTrees,
    Triangulations,
)

HERE = Path(__file__).parents[1]


@pytest.mark.parametrize(
    "family",
    [
        BlockDesigns(7, 3, 2),
        BlockDesigns(8, 3, 1),
        slow(BlockDesigns(10, 5, 4)),
        slow(BlockDesigns(15, 5, 2)),
        CrossingFreeTrees(grid(2, 3), labelled=False),
        CrossingFreeTrees([(0, 0)]),
        Triangulations([(0, 0), ("1/3", 0.5), (1, 0), (1, 1), (0, 1)], segments=[(1, 3)]),
        SpanningTrees(nx.relabel_nodes(nx.wheel_graph(5), str)),
        Posets(5, connected=True),
        Semigroups(3, reversal=True),
    ],
    ids=lambda family: type(family).__name__,
)
def test_certificates_verify(family, tmp_path, command):
    assert family.prove(tmp_path / "proof") == family.count()
    status, out, _ = command("verify --json", tmp_path / "proof")
    assert (status, json.loads(out)["count"]) == (0, family.count())


def drop_first(lines):
    return lines[1:]


def other_witness(lines):
    record = json.loads(lines[0])
    record["witness"][:2] = record["witness"][1::-1]
    return [json.dumps(record), *lines[1:]]


def shorter_clause(lines):
    record = json.loads(lines[0])
    return [json.dumps(record | {"clause": record["clause"][1:]}), *lines[1:]]


def as_a_cut(lines):
    return [json.dumps(json.loads(lines[0]) | {"why": "cut"}), *lines[1:]]


def edit(folder, name, change, restamp):
    text = "".join(line + "\n" for line in change((folder / name).read_text().splitlines()))
    (folder / name).write_text(text)
    manifest = json.loads((folder / "certificate.json").read_text())
    if restamp:
        manifest["sha256"][name] = hashlib.sha256(text.encode()).hexdigest()
        manifest["count"] = len((folder / "objects.txt").read_text().split())
    (folder / "certificate.json").write_text(json.dumps(manifest))


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    BlockDesigns(8, 4, 3).prove(folder := tmp_path_factory.mktemp("proof"))
    return folder


@pytest.mark.parametrize("restamp", [False, True])
@pytest.mark.parametrize(
    ("name", "change", "fault"),
    [
        ("objects.txt", drop_first, "not the rebuilt formula"),
        ("objects.txt", lambda lines: [*lines, lines[0]], "count is wrong"),
        ("objects.txt", lambda lines: [*lines, "0" * 112], "is no object"),
        ("clauses.jsonl", other_witness, "not in the group"),
        ("clauses.jsonl", shorter_clause, "does not follow"),
        ("clauses.jsonl", as_a_cut, "does not follow"),
        ("clauses.jsonl", lambda lines: ["[", *lines], "malformed"),
        ("formula.cnf", lambda lines: [*lines, "0"], "not the rebuilt formula"),
        ("proof.drat", lambda lines: lines[len(lines) // 2 :], "proof fails"),
        ("proof.drat", lambda lines: [], "proof fails"),
    ],
)
def test_tampering_is_caught(certificate, tmp_path, command, name, change, fault, restamp):
    edit(folder := shutil.copytree(certificate, tmp_path / "copy"), name, change, restamp)
    status, out, _ = command("verify", folder)
    assert status == 1
    assert (fault if restamp else "was altered") in out


def test_an_object_dropped_from_every_file_breaks_the_proof(certificate, tmp_path):
    def without_last(lines):
        *words, count = lines[0].split()
        return [" ".join([*words, str(int(count) - 1)]), *lines[1:-1]]

    edit(
        folder := shutil.copytree(certificate, tmp_path / "copy"),
        "objects.txt",
        lambda lines: lines[:-1],
        True,
    )
    edit(folder, "formula.cnf", without_last, True)
    assert "proof fails" in BlockDesigns(8, 4, 3).verify(folder).fault
    assert "differs" in BlockDesigns(8, 4, 6).verify(certificate).fault


def test_only_the_user_names_code(tmp_path, command):
    file, folder = HERE.parent / "examples" / "cubic_graphs.py", tmp_path / "proof"
    assert command("prove", file, "--n", 8, "-o", folder)[:2] == (0, "5\n")
    assert "name its file with --family" in command("verify", folder)[2]
    assert command("verify", folder, "--family", file)[:2] == (0, "verified: exactly 5 objects\n")
    assert "not an empty folder" in command("prove posets --n 2 -o", folder)[2]
    assert "not a certificate" in command("verify", tmp_path)[2]


def test_a_narrowed_family(tmp_path):
    even = Graphs(4).where(lambda model, x: model.check(lambda value: value(x).sum() % 4 == 0))
    assert even.prove(tmp_path / "p") == even.verify(tmp_path / "p").count == 6
    assert not Graphs(4).verify(tmp_path / "p")


def test_a_stored_certificate_of_version_1_verifies(command):
    assert command("verify", HERE / "stored" / "graphs-4.v1.proof")[:2] == (
        0,
        "verified: exactly 6 objects\n",
    )


def test_dimacs_has_the_objects_as_its_projected_models(tmp_path):
    trees = CrossingFreeTrees(grid(2, 3))
    trees.export(tmp_path / "trees.cnf")
    formula = CNF(from_file=tmp_path / "trees.cnf")
    assert {"c p show 1 2 3 4 5 6 7 8 9 10 11 12 13 0", "c var 2 x[0,3]"} <= set(formula.comments)
    with Minisat22(bootstrap_with=formula) as solver:
        models = [tuple(int(v > 0) for v in model[:13]) for model in solver.enum_models()]
    assert sorted(models) == sorted(tree.cells for tree in trees)
    with pytest.raises(InputError, match="cannot be written as clauses"):
        Posets(3, rigid=True, labelled=True).export(tmp_path / "no.cnf")
    assert [path.name for path in tmp_path.iterdir()] == ["trees.cnf"]


def test_the_cp_sat_model_is_read_back(command):
    from ortools.sat.python import cp_model

    _, out, err = command("export posets --n 3 --format cpsat")
    model = cp_model.CpModel()
    assert model.proto.parse_text_format(out)
    assert (model.proto.variables[1].name, "only in part" in err) == ("x[0,1]", True)
    assert cp_model.CpSolver().solve(model) == cp_model.OPTIMAL
