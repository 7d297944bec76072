"""The rigid DAGs on n points, with the unlabelled and labelled counts that the same pass gives.

    python benchmarks/rigid.py N CHECKPOINT [JOBS]

Those two are published as OEIS A003087 and A003024, and so they check the pass.
"""

import sys
import time
from types import SimpleNamespace

from satenum import Dags, methods
from satenum.encodings.shared.dag_counts import by_closures


class OnePass(Dags):
    def further_methods(self):
        yield methods.Formula(self.report)

    def report(self, run):
        tallies = {}

        def once(search, stage):
            if stage not in tallies:
                tallies[stage] = run.tally(search, stage)
            return tallies[stage]

        shared = SimpleNamespace(tally=once)
        print("unlabelled", by_closures(self.n, False, False, False, None, shared))
        print("labelled", by_closures(self.n, True, False, False, None, shared))
        return by_closures(self.n, False, False, True, None, shared)


if __name__ == "__main__":
    n, checkpoint, jobs = [*sys.argv[1:], "1"][:3]
    began = time.process_time()
    print("rigid", OnePass(int(n), rigid=True).count(checkpoint=checkpoint, jobs=int(jobs)))
    print(f"{time.process_time() - began:.0f} CPU seconds")
