"""The engine `ganak`: labelled counts by the model counter Ganak, if pyganak is installed.

It cannot be interrupted, so it runs in a process of its own.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Generator
from contextlib import suppress
from importlib.util import find_spec

from satenum.deadline import Deadline
from satenum.engines.base import Engine
from satenum.engines.problem import Goal, Problem
from satenum.errors import TooLarge
from satenum.model.constraints import Constraints
from satenum.solvers.cnf import Cnf, to_cnf
from satenum.solvers.shape import with_shape_spelled_out

# The variable after the cells is false, and keeps the projection from being empty.
PROGRAM = """
import json, sys, pyganak
variables, cells, clauses = json.load(sys.stdin)
counter = pyganak.Counter()
counter.new_vars(variables)
counter.add_clauses(clauses)
counter.set_sampling_set(range(1, cells + 2))
print("count", hex(counter.count()))
""".strip()


class Ganak(Engine):
    lists = False
    automatic = False

    def obstacle(self, problem: Problem) -> str | None:
        if not find_spec("pyganak"):
            return "needs `pip install 'satenum[ganak]'`"
        return None if problem.labelled else "counts only labelled objects"

    def results(
        self, problem: Problem, goal: Goal, deadline: Deadline
    ) -> Generator[int, None, None]:
        variables, blocks = whole_cnf(problem.constraints(deadline), deadline)
        clauses = [clause for block in blocks for clause in block.tolist()]
        if [] in clauses:
            yield 0
            return
        with tempfile.TemporaryFile("w+") as given:
            json.dump([variables, problem.layout.size, clauses], given)
            given.seek(0)
            command, pipe = [sys.executable, "-c", PROGRAM], subprocess.PIPE
            with subprocess.Popen(
                command, stdin=given, stdout=pipe, stderr=pipe, text=True
            ) as process:
                try:
                    while process.returncode is None:
                        deadline.check()
                        with suppress(subprocess.TimeoutExpired):
                            out, errors = process.communicate(timeout=0.05)
                finally:
                    process.kill()
        if process.returncode:
            raise TooLarge(f"Ganak failed, with status {process.returncode}: {errors[-200:]}")
        yield int(out.rpartition("count")[2].split()[0], 16)


def whole_cnf(model: Constraints, deadline: Deadline) -> Cnf:
    """Clauses that need nothing lazy, for a tool that has only clauses."""
    refuse_unwritten(model)
    return to_cnf(with_shape_spelled_out(model, deadline), deadline)


def refuse_unwritten(model: Constraints) -> None:
    if model.layout.rigid or model.checks:
        raise TooLarge("rigidity and Python checks cannot be written as clauses")
