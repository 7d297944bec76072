"""The `satenum` command, as a process."""

import gc
import os

from satenum.support.process import without_garbage_collection


def run() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that idle
    with without_garbage_collection():
        # NumPy loads faster from here than from deep in a chain of imports, where Python would
        # allocate and free a block of its stack over and over.
        import numpy  # noqa: F401

        from satenum import cli

        gc.freeze()  # What the imports made lasts as long as the process, and need not be searched.

    gc.set_threshold(50_000)  # So a short command ends before the first search for cycles.
    cli.run()


if __name__ == "__main__":
    run()
