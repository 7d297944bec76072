"""The engine `ganak`: labelled counts by the model counter Ganak, if pyganak is installed.

It cannot be interrupted, so it runs in a process of its own.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Generator
from contextlib import suppress

from satenum.engines.pieces import Goal
from satenum.engines.strategy import Undivided
from satenum.model.constraints.translation import to_cnf, written_out
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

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


class Ganak(Undivided):
    engine = name = "ganak"
    is_probabilistic = True  # It tells its subproblems apart by their hashes.

    def results(self, goal: Goal, deadline: Deadline) -> Generator[int, None, None]:
        problem = self.problem
        model = problem.selection.with_lex_leaders(problem.constraints(deadline), deadline)
        cnf = to_cnf(written_out(model, deadline), deadline)
        clauses = [clause for block in cnf.blocks() for clause in block.tolist()]
        if [] in clauses:
            yield 0
            return
        with tempfile.TemporaryFile("w+") as given:
            json.dump([cnf.variables, problem.layout.size, clauses], given)
            given.seek(0)
            # With -P, no file in the current folder is imported in place of a library.
            command, pipe = [sys.executable, "-P", "-c", PROGRAM], subprocess.PIPE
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
