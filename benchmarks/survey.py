"""Time every verb on every kind of family beside a baseline, and print the worst ratios first.

    python benchmarks/survey.py [--quick] [WORD ...]

With words, only the rows whose names contain all of them run. Each row has a tiny input, a small
one, and one with about ten times as many objects, which --quick leaves out. Every run is a process
of its own on one core, and its time is CPU seconds with start-up.
"""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from commands import SATENUM
from survey_inputs import FILES, SUBJECTS, Subject

from satenum.formats import WRITTEN

PATIENCE = 40  # CPU seconds for one run
PYTHON = shlex.join([sys.executable, str(Path(__file__).with_name("survey_calls.py"))])
REFUSED = 2  # an exit status
NOISE = 0.15  # seconds of work, below which its growth cannot be told


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    printed: str


class Row(NamedTuple):
    name: str
    ours: list[str]  # a line of the shell for each size
    baseline_name: str
    baseline: list[str]
    jobs: list[str]  # lines that print how large the job is


@cache
def cost(line: str) -> Cost | None:
    """None if the line is refused, as a format is that the family does not have."""
    with tempfile.TemporaryFile("w+") as printed:
        shell = ["sh", "-c", f"ulimit -t {PATIENCE}; {line}"]
        process = subprocess.Popen(shell, stdout=printed, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        printed.seek(0)
        seconds = usage.ru_utime + usage.ru_stime
        if process.returncode == REFUSED:
            return None
        if process.returncode not in (0, 1) and seconds < PATIENCE - 1:
            raise RuntimeError(f"status {process.returncode} from {line}")
        return Cost(seconds, usage.ru_maxrss / 1024, printed.read(1000))


def rows_of(subject: Subject) -> Iterator[Row]:
    families = [f"{subject.family} {subject.flags.format(*size)}" for size in subject.sizes]

    def command(verb: str, rest: str = "") -> list[str]:
        return [f"{SATENUM} {verb} {family} --jobs 1 {rest}" for family in families]

    def python(call: str) -> list[str]:
        return [f"{PYTHON} {call} {family}" for family in families]

    def peer(line: str) -> tuple[str, list[str]]:
        return line.split()[0], [line.format(*size) for size in subject.sizes]

    def row(work: str, ours: list[str], baseline: tuple[str, list[str]], sizes: int = 3) -> Row:
        return Row(f"{subject.name}: {work}", ours[:sizes], *baseline, command("count"))

    by_search = "our `dfs`", command("count", "--engine dfs")
    loop = "a plain loop", python("plain_loop")
    first = "our first object", command("list", "--limit 1")
    counter = peer(subject.counter) if subject.counter else by_search
    yield row("`count`", command("count"), counter)
    yield row("`count()`", python("count"), counter)
    yield row(
        "`count`, with a checkpoint",
        [f"rm -f saved; {line}" for line in command("count", "--checkpoint saved")],
        ("without", command("count")),
    )
    if subject.lister:
        yield row(
            "`list`, in any labelling",
            command("list", "--no-canonical --format graph6 >/dev/null"),
            peer(subject.lister),
        )
    for form in WRITTEN:
        yield row(f"`list`, {form}", command("list", f"--format {form} -o /dev/null"), loop)
    for call in "batches", "solutions", "write", "stats":
        yield row(f"`{call}()`", python(call), loop)
    yield row("`stats`", command("stats"), loop)
    yield row("`table`", command("table"), ("our `count`", command("count")))
    yield row("`sample`", command("sample", "--limit 1000 >/dev/null"), loop)
    yield row("`sample()`", python("sample"), loop)
    yield row("`rank(unrank())`", python("rank"), loop)
    yield row("`find`", command("find"), first)
    yield row("`find()`", python("find"), first)
    yield row("`estimate`", command("estimate", "--seconds 0.1"), first)
    yield row("`check`", command("check"), first)
    yield row("`export`", command("export", "-o /dev/null"), first)
    yield row(
        "`draw`",
        command("draw", "--limit 12 -o gallery.png"),
        ("matplotlib", python("plain_gallery")),
    )
    # The solvers are slow beside the search, so these have only the tiny input.
    solvers = [
        f"{a}; {b}"
        for a, b in zip(
            command("count", "--engine sat"), command("count", "--engine cpsat"), strict=True
        )
    ]
    yield row("`compare`", command("compare"), ("our two solvers", solvers), 1)
    own = f" --family {subject.family}" * (".py" in subject.family)
    proofs = [
        f"rm -rf proof; {line} && {SATENUM} verify proof{own}"
        for line in command("prove", "-o proof")
    ]
    yield row("`prove`, `verify`", proofs, ("our two solvers", solvers), 1)
    parts = [
        f"{a}; {b}; {SATENUM} merge 0.json 1.json"
        for a, b in zip(
            *(command("count", f"--part {i}/2 --json >{i}.json") for i in (0, 1)), strict=True
        )
    ]
    yield row(
        "two parts, `merge`", parts, ("`dfs` twice", [f"{line}; {line}" for line in by_search[1]])
    )


def rows_of_files() -> Iterator[Row]:
    for each in FILES:
        names = [f"{each.name.replace(' ', '-')}-{size}{each.suffix}" for size in each.sizes]
        made = [
            f"{each.making.format(size, satenum=SATENUM)} >{name}; wc -c <{name}"
            for size, name in zip(each.sizes, names, strict=True)
        ]
        for verb, baseline in each.baselines.items():
            lines = [baseline.format(name, python=PYTHON) + " >/dev/null" for name in names]
            title = baseline.removeprefix("{python} ").split()[0]
            for interface, start in ("`{}`", SATENUM), ("`{}()`", PYTHON):
                ours = [
                    f"{start} {verb} {each.kind} {name} {name * (verb == 'iso')} >/dev/null"
                    for name in names
                ]
                yield Row(f"{each.name}: {interface.format(verb)}", ours, title, lines, made)


def measured(row: Row, sizes: int) -> tuple[float, str] | None:
    """The worst of its ratios, and its line of the table."""
    jobs = [cost(line) for line in row.jobs[: min(sizes, len(row.ours))]]
    pairs = [(cost(a), cost(b)) for a, b in zip(row.ours[:sizes], row.baseline, strict=False)]
    if not (pairs := [pair for pair in pairs if all(pair)]):
        return None
    ratios = [ours.seconds / max(baseline.seconds, 0.001) for ours, baseline in pairs]
    growth = ""
    if len(pairs) == 3 and pairs[1][0].seconds - pairs[0][0].seconds > NOISE:
        tiny, small, large = (ours.seconds for ours, _ in pairs)
        larger = int(jobs[2].printed) / int(jobs[1].printed)
        growth = f"{(large - tiny) / (small - tiny) / larger:.1f}"
    cells = [
        row.name,
        " / ".join(f"{ours.seconds:.2f}" for ours, _ in pairs),
        " / ".join(f"{ours.megabytes:.0f}" for ours, _ in pairs),
        row.baseline_name,
        " / ".join(f"{ratio:.1f}" for ratio in ratios),
        growth,
    ]
    # A program in C starts in a millisecond, so on a tiny input its ratio is only that of start-up.
    telling = [r for r, (_, baseline) in zip(ratios, pairs, strict=True) if baseline.seconds > 0.05]
    return max(telling or ratios[-1:]), f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--quick", action="store_true")
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    rows = [*(row for subject in SUBJECTS for row in rows_of(subject)), *rows_of_files()]
    found = []
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for row in rows:
            is_wanted = all(word in row.name for word in options.words)
            if is_wanted and (result := measured(row, 2 if options.quick else 3)):
                found.append(result)
                print(result[1], file=sys.stderr, flush=True)
    print("| Work | Seconds | Peak MB | Baseline | Ours over it | Growth over the job's |")
    print("|---|--:|--:|---|--:|--:|")
    for _, line in sorted(found, reverse=True):
        print(line)


if __name__ == "__main__":
    main()
