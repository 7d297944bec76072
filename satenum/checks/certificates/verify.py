"""Checking a certificate: the formula is rebuilt, each added clause is justified in plain Python,
and a checker that is not ours replays the proof."""

import json
from collections.abc import Mapping
from contextlib import closing, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from satenum.checks.certificates.format import (
    CLAUSES,
    FILES,
    FORMULA,
    OBJECTS,
    PROOF,
    Verdict,
    formula_text,
    read_manifest,
)
from satenum.checks.certificates.membership import Subgroup
from satenum.engines.problem import Problem
from satenum.engines.solvers.cadical import Cadical
from satenum.model.constraints.base import Constraints, Enforcement
from satenum.model.constraints.translation import Translation, to_cnf
from satenum.runs.saving.migrations import without_default_rules
from satenum.support.arrays import as_batch
from satenum.support.deadline import Deadline
from satenum.support.digest import file_digest
from satenum.support.errors import InputError
from satenum.support.parameters import parameters, path_text, shown

DAMAGE = ValueError, LookupError, TypeError, OverflowError, RecursionError


class _Rejected(Exception):
    pass


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise _Rejected(fault)


def family_of(folder: Any, known: Mapping[str, type[Any]]) -> Any:
    """The family that a certificate names, if it is one of these. Nothing else is looked up."""
    manifest = read_manifest(Path(path_text(folder)))
    name, given = manifest.get("family"), manifest.get("parameters")
    if not isinstance(name, str) or name not in known:
        raise InputError(f"the certificate is of {shown(name)}; name its file with --family")
    try:
        kinds = {parameter.name: parameter.kind for parameter in parameters(known[name])}
        values = dict(given or {}).items()
        return known[name](**{key: v if v is None else kinds[key].load(v) for key, v in values})
    except DAMAGE as error:
        raise InputError(f"the certificate's parameters do not fit {name}: {error}") from None


def fault_of_proof(formula: str, proof: str) -> str | None:
    """Why a proof does not show that a formula has no model, or None if it does.

    Each step must follow by unit propagation. The checker is not sound for the more general RAT
    steps: it keeps the unit of a deleted clause, and then accepts the opposite unit. A step that
    follows by propagation is implied by the formula, whatever was deleted before it.
    """
    checker = _checker()
    result = checker.check_proof(checker.parse_dimacs(formula), proof, check_rat=False)
    return None if result.ok else str(result.reason)


def _checker() -> Any:
    try:
        checker = import_module("dratify")
    except ImportError:
        raise InputError("checking a proof needs `pip install 'satenum[proofs]'`") from None
    with suppress(ImportError):
        import_module("cdclkit")  # which gives the checker a faster core
    return checker


def verify(problem: Problem, given: Any) -> Verdict:
    _checker()
    folder = Path(path_text(given))
    manifest, never = read_manifest(folder), Deadline()
    stated = problem.with_checked_group(never).constraints(never, for_worker=True)
    model = problem.selection.with_lex_leaders(stated, never)
    try:
        name_of_family = without_default_rules(problem.describe(), kept=manifest["parameters"])
        for key, value in name_of_family.items():
            _require(manifest[key] == value, f"it differs from this family in its {key}")
        for name in FILES:
            digest = (folder / name).is_file() and file_digest(folder / name)
            whole = digest and digest == manifest["sha256"][name]
            _require(whole, f"{name} is missing or was altered")
        encoding, objects = (
            to_cnf(model, never),
            (folder / OBJECTS).read_text("utf-8").splitlines(),
        )
        _require(len(set(objects)) == len(objects) == manifest["count"], "the count is wrong")
        _check_objects(problem, model, encoding, objects)
        lazy = _justified(
            problem, model, encoding, (folder / CLAUSES).read_text("utf-8").splitlines()
        )
        formula = formula_text(
            encoding.variables, encoding.blocks(), lazy, objects, manifest["format"]
        )
        _require(
            formula == (folder / FORMULA).read_text("utf-8"),
            f"{FORMULA} is not the rebuilt formula",
        )
        fault = fault_of_proof(formula, (folder / PROOF).read_text("utf-8"))
        _require(fault is None, f"the proof fails: {fault}")
    except _Rejected as fault:
        return Verdict(None, str(fault))
    except DAMAGE as error:
        return Verdict(None, f"a file is malformed: {error!r:.100}")
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
    return Verdict(len(objects))


def _check_objects(
    problem: Problem, model: Constraints, encoding: Translation, objects: list[str]
) -> None:
    """A solver proposes values for the other variables, and the clauses are then checked here."""
    size, never, blocks = problem.layout.size, Deadline(), encoding.blocks()
    tested = model.enforced(Enforcement.LAZY_OR_EAGER)
    _require(
        not problem.layout.rigid and not problem.selection.isomorph_filter(),
        "this family cannot be certified",
    )
    clauses = [clause for block in blocks for clause in block.tolist()]
    with closing(Cadical()) as solver:
        solver.load(blocks, never)
        for line, text in enumerate(objects, 1):
            fault = f"line {line} of {OBJECTS} is"
            _require(len(text) == size and set(text) <= {"0", "1"}, f"{fault} no vector of cells")
            literals = [cell if bit == "1" else -cell for cell, bit in enumerate(text, 1)]
            true = solver.true_variables() if solver.solve(never, literals) else set()
            holding = {v if v in true else -v for v in range(size + 1, encoding.variables + 1)}
            valid = not any(map(holding.union(literals).isdisjoint, clauses))
            batch = as_batch([bytes(map(int, text))], size)
            valid = valid and model.objection(batch[0], tested, never) is None
            _require(valid, f"{fault} no object")
            _require(len(problem.selection.keep_canonical(batch, never)), f"{fault} not canonical")


def _justified(
    problem: Problem, model: Constraints, encoding: Translation, lines: list[str]
) -> list[list[int]]:
    size, symmetry = problem.layout.size, problem.layout.symmetry
    cells = list(range(1, size + 1))
    word = cells if symmetry.word is None else symmetry.word.tolist()
    group = Subgroup(size, () if problem.labelled else (g.tolist() for g in symmetry.generators()))
    witnessed, clauses = [lazy for lazy in encoding.lazy if lazy.has_witness], []
    others = [c for c in model.enforced(Enforcement.LAZY_OR_EAGER) if c not in witnessed]
    for line, record in enumerate(map(json.loads, lines), 1):
        clause, why, fault = record["clause"], record["why"], f"line {line} of {CLAUSES}"
        highest = model.variables if "constraint" in record else size
        valid = all(type(literal) is int and 0 < abs(literal) <= highest for literal in clause)
        if valid and why == "symmetry" and "constraint" not in record:
            witness = tuple(record["witness"])
            member = sorted(witness) == list(range(size)) and witness in group
            _require(member, f"the witness on {fault} is not in the group")
            valid = _follows_from(witness, word, set(clause))
        elif valid:
            sources = [witnessed[record["constraint"]]] if "constraint" in record else others
            valid = any(source.justifies(record, model) for source in sources)
        _require(valid, f"the clause on {fault} does not follow from its reason")
        clauses.append(clause)
    return clauses


def _follows_from(witness: tuple[int, ...], word: list[int], clause: set[int]) -> bool:
    """Whether every vector that fails the clause is smaller than its image, so not canonical."""
    for literal in word:
        image = (witness[abs(literal) - 1] + 1) * (1 if literal > 0 else -1)
        own_is_zero, image_is_one = literal in clause, -image in clause
        if image != literal and own_is_zero == image_is_one:
            return own_is_zero
    return False
