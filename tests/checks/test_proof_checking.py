"""No proof shows that a satisfiable formula has no model, however it was made."""

import hashlib
import json
import random
from functools import partial

import pytest
from definitions import grid
from pysat.solvers import Cadical195
from tiers import slow

from satenum import BlockDesigns, CrossingFreeTrees, Graphs, Posets, Semigroups
from satenum.checks.certificates.verify import fault_of_proof

dratify = pytest.importorskip("dratify")

MUTANTS = 50  # of each formula


def text(clauses):
    return "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)


def nearly_refuted(rng):
    """A satisfiable formula, and the proof for the same one with one more clause."""
    n, clauses = rng.randint(3, 14), []
    with Cadical195() as solver:
        while solver.solve():
            size = rng.choice([1, 2, 2, 3, 3, 3, 3, 3, 3, 3])
            clauses.append([rng.choice([-1, 1]) * rng.randint(1, n) for _ in range(size)])
            solver.add_clause(clauses[-1])
    with Cadical195(bootstrap_with=clauses, with_proof=True) as solver:
        solver.solve()
        return n, clauses[:-1], [step.split()[:-1] for step in solver.get_proof()]


def mutated(steps, clauses, n, rng):
    """New variables, units and deletions are what checkers are known to get wrong."""

    def literal():
        return rng.choice([-1, 1]) * rng.randint(1, n + 2)

    steps = [*steps]
    for _ in range(rng.randint(1, 5)):
        at, a, b = rng.randint(0, len(steps)), literal(), literal()
        known = [x for x in rng.choice([*steps, *clauses]) if x != "d"]
        steps[at : at + rng.randint(0, 1)] = rng.choice(
            [
                [],
                [[a]],
                [[a, b]],
                [[a, a]],
                [[a, -a]],
                [["d", *known]],
                [known[1:]],
                [[-int(x) for x in known]],
                [[a], ["d", a], [-a]],
                [[a], [b, -a], ["d", b, -a], [-b]],
            ]
        )
    return [*steps, []]


def accepted(seed):
    rng = random.Random(seed)
    n, clauses, steps = nearly_refuted(rng)
    formula = f"p cnf {n} {len(clauses)}\n" + text(clauses)
    proofs = (text(mutated(steps, clauses, n, rng)) for _ in range(MUTANTS))
    return [proof for proof in proofs if fault_of_proof(formula, proof) is None]


@pytest.mark.parametrize("engine", ["auto", "python"])
@pytest.mark.parametrize("seeds", [range(60), slow(range(60, 2060))], ids=["few", "many"])
def test_no_mutated_proof_is_accepted(seeds, engine, monkeypatch):
    monkeypatch.setattr(dratify, "check_proof", partial(dratify.check_proof, engine=engine))
    assert [proof for seed in seeds for proof in accepted(seed)] == []


def test_the_mutants_would_show_an_unsound_checker(monkeypatch):
    def trusting(formula, proof, real=dratify.check_proof, **_):
        """It takes the first step on trust."""
        first, _, rest = proof.partition("\n")
        if not first.startswith("d") and first != "0":
            formula.add([dratify.lits.from_dimacs(int(x)) for x in first.split()[:-1]])
        return real(formula, rest, check_rat=False)

    monkeypatch.setattr(dratify, "check_proof", trusting)
    assert any(map(accepted, range(10)))


def test_there_is_no_proof_that_the_fano_plane_does_not_exist(tmp_path):
    family, folder = BlockDesigns(7, 3, 1), tmp_path / "proof"
    family.prove(folder)
    head, *clauses = (folder / "formula.cnf").read_text().splitlines(True)
    variables = int(head.split()[2])
    a, b = variables + 1, variables + 2
    files = {
        "objects.txt": "",
        "formula.cnf": f"p cnf {variables} {len(clauses) - 1}\n" + "".join(clauses[:-1]),
        "proof.drat": text([[a], [b, -a], ["d", b, -a], [-b], []]),
    }
    manifest = json.loads((folder / "certificate.json").read_text()) | {"count": 0}
    for name, content in files.items():
        (folder / name).write_bytes(content.encode())
        manifest["sha256"][name] = hashlib.sha256(content.encode()).hexdigest()
    (folder / "certificate.json").write_text(json.dumps(manifest))
    assert family.verify(folder).fault.startswith("the proof fails")


@pytest.mark.parametrize(
    "family",
    [
        BlockDesigns(7, 3, 2),
        Posets(5),
        Graphs(6, planar=True),
        Semigroups(3),
        CrossingFreeTrees(grid(2, 3), labelled=False),
        Graphs(4).where(
            lambda model, x: model.clause([x[0, 1], x[0, 1], ~x[0, 1]]), invariant=True
        ),
    ],
    ids=lambda family: type(family).__name__,
)
@pytest.mark.filterwarnings("ignore:symmetry is broken only in part")
def test_no_clause_has_a_variable_twice(family, tmp_path):
    family.prove(tmp_path)
    assert family.verify(tmp_path)
    if not getattr(family, "planar", False):
        family.export(tmp_path / "model.cnf")
    for path in [*tmp_path.glob("*.cnf"), tmp_path / "proof.drat"]:
        lines = (line.removeprefix("d") for line in path.read_text().splitlines())
        clauses = [[abs(int(x)) for x in line.split()] for line in lines if line[0] not in "cp"]
        assert [clause for clause in clauses if len(set(clause)) < len(clause)] == []
