"""The `satenum` command, as a process."""

import os


def run() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that idle
    from satenum import cli

    cli.run()


if __name__ == "__main__":
    run()
