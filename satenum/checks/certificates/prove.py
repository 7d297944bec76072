"""Writing a certificate: one run of one solver, with its proof and all that was added lazily."""

import json
import os
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from satenum.checks.certificates.format import (
    CLAUSES,
    FILES,
    FORMULA,
    MANIFEST,
    OBJECTS,
    PROOF,
    VERSION,
    formula_text,
)
from satenum.engines.checking import Checker
from satenum.engines.pieces import Part
from satenum.engines.problem import Problem
from satenum.engines.sat import SolverWithPropagator
from satenum.formats.dimacs import is_tautology, tidied, without_repeats
from satenum.model.constraints.lazy import Lazy
from satenum.model.constraints.translation import to_cnf
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.runs.saving.identity import Subject
from satenum.runs.saving.records import new_record
from satenum.support.digest import file_digest
from satenum.support.errors import InputError
from satenum.support.output import hidden_draft
from satenum.support.parameters import path_text


def prove(problem: Problem, folder: Any, options: Options) -> int:
    target = Path(os.path.realpath(path_text(folder)))
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(f"{folder} exists and is not an empty folder")
    if problem.layout.rigid or problem.selection.isomorph_filter():
        raise InputError("rigid objects, and classes with a prescribed group, cannot be certified")
    with hidden_draft(path_text(folder)) as name:
        (draft := Path(name)).mkdir()
        with Run(options) as run:
            subject = Subject(problem, run)
            count = _write(problem.with_checked_group(run), draft, run)
        manifest = (
            new_record(subject, count, {"sat": "sat"}, Part(), run.elapsed) | problem.describe()
        )
        checksums = {name: file_digest(draft / name) for name in FILES}
        manifest |= {"format": VERSION, "seed": None, "sha256": checksums}
        (draft / MANIFEST).write_bytes(json.dumps(manifest, indent=1).encode() + b"\n")
        if target.exists():
            target.rmdir()  # Windows replaces no folder, not even an empty one.
        draft.replace(target)
    return count


def _write(problem: Problem, folder: Path, run: Run) -> int:
    stated = problem.constraints(run, for_worker=True)
    checker, model = Checker(problem, stated), problem.selection.with_lex_leaders(stated, run)
    lazy, objects, finished = [], [], False
    cnf = to_cnf(model, run)
    variables, encoding = cnf.variables, cnf.blocks()
    with closing(SolverWithPropagator(problem, cnf, run, proof=True)) as solver:
        solver.propagator.take_log()
        solver.load(tidied(encoding), run)
        with (folder / CLAUSES).open("w", encoding="ascii", newline="") as log:
            while not finished:
                batch, finished = solver.models(1000, run)
                records = list(_records(solver.propagator.take_log(), cnf.lazy))
                for cells in batch:
                    if checker.apply(cells[None], run)[1]:
                        clause = [-c if bit else c for c, bit in enumerate(cells.tolist(), 1)]
                        records.append({"clause": clause, "why": "check"})
                    else:
                        objects.append("".join(map(str, cells.tolist())))
                run.found = len(objects)
                lazy += [record["clause"] for record in records]
                log.writelines(
                    json.dumps(record, separators=(",", ":")) + "\n" for record in records
                )
        steps = solver.solver.get_proof()
    (folder / OBJECTS).write_bytes("".join(text + "\n" for text in objects).encode())
    (folder / FORMULA).write_bytes(formula_text(variables, encoding, lazy, objects).encode())
    (folder / PROOF).write_bytes("".join(map(_tidied_step, [*steps, "0"])).encode())
    return len(objects)


def _tidied_step(step: str) -> str:
    """A line of the proof with each literal once. The solver logs clauses as it was given them."""
    mark = ["d"] if step.startswith("d") else []
    clause = list(map(int, step.removeprefix("d").split()[:-1]))
    if is_tautology(clause):
        return ""
    return " ".join([*mark, *map(str, without_repeats(clause)), "0\n"])


def _records(log: bytes, tested: list[Lazy]) -> Iterator[dict[str, Any]]:
    """native/sat/propagator.h has the form of the log."""
    numbers, at = np.frombuffer(log, dtype=np.int32).tolist(), 0
    while at < len(numbers):
        source, middle = numbers[at], at + 3 + numbers[at + 1]
        witness, at = numbers[at + 3 : middle], middle + numbers[at + 2]
        clause = without_repeats(numbers[middle:at])
        if source < 0:
            yield {"clause": clause, "why": "symmetry", "witness": witness}
            continue
        record: dict[str, Any] = {"clause": clause, "why": tested[source].reason_for(clause)}
        if tested[source].has_witness:
            index = sum(lazy.has_witness for lazy in tested[:source])
            record |= {"constraint": index, "witness": witness}
        yield record
