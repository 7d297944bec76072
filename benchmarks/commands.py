"""Whole commands, start-up included, each with the program of nauty that does the same work."""

import shlex
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import peers

SATENUM = shlex.quote(str(Path(sys.executable).with_name("satenum")))
EXAMPLES = shlex.quote(f"{Path(__file__).resolve().parent.parent}/examples")
ANY_LABELLING = "--no-canonical --format graph6"


class Command(NamedTuple):
    work: str
    line: str
    nauty: str

    def ours(self) -> peers.Result:
        return peers.shell(f"{SATENUM} {self.line} --jobs 1", self.line.startswith("list"))

    def peer(self) -> peers.Result:
        return peers.shell(f"nauty-{self.nauty}", self.line.startswith("list"))


class OnFiles(NamedTuple):
    """Both sides read the files that `making` leaves, and `answer` checks what we print."""

    work: str
    making: str
    line: str
    nauty_line: str
    answer: str  # a filter that turns our output into the number that `expected` prints
    expected: str

    @property
    def nauty(self) -> str:
        return self.nauty_line.split(" in")[0].removeprefix("nauty-")

    def ours(self) -> peers.Result:
        line = f"cd {_folder_with(self.making).name}; {SATENUM} {self.line}"
        return peers.shell(f"{line} | {self.answer}", False)[0], peers.seconds_of(line)

    def peer(self) -> peers.Result:
        inside = f"cd {_folder_with(self.making).name}"
        seconds = peers.seconds_of(f"{inside}; {self.nauty_line}")
        return peers.shell(f"{inside}; {self.expected}", False)[0], seconds


@cache
def _folder_with(making: str) -> tempfile.TemporaryDirectory:
    folder = tempfile.TemporaryDirectory()
    peers.seconds_of(f"cd {folder.name}; {making}; true")
    return folder


ON_FILES = [
    OnFiles(
        "`dedupe` of 1.1 million graphs on 9 vertices",
        "nauty-geng -q 9 | nauty-ranlabg -q -m4 -S1 >in.g6",
        "dedupe graph in.g6",
        "nauty-shortg in.g6 out.g6",
        "wc -l",
        "wc -l <out.g6",
    ),
    *(
        OnFiles(
            f"`iso` on {degree}-regular graphs, 10,000 vertices",
            f"nauty-genrang -q -S1 -r{degree} 10000 1 >in.s6; nauty-ranlabg -q -S1 in.s6 other.s6",
            "iso graph in.s6 other.s6",
            "nauty-labelg -t in.s6 one.s6; nauty-labelg -t other.s6 two.s6",
            "grep -c '^isomorphic'",
            "cmp -s one.s6 two.s6 && echo 1",
        )
        for degree in (3, 5)
    ),
]
HOLES = " ".join(
    "--forbid-induced " + shlex.quote(nx.to_graph6_bytes(nx.cycle_graph(k))[10:-1].decode())
    for k in range(4, 12)
)

COMMANDS = [
    Command("list graphs, 10", f"list graphs --n 10 {ANY_LABELLING}", "geng 10"),
    Command(
        "list triangle-free graphs, 12",
        f"list graphs --n 12 --max-clique 2 {ANY_LABELLING}",
        "geng -t 12",
    ),
    Command(
        "list trees, 22",
        f"list graphs --n 22 --connected --max-edges 21 {ANY_LABELLING}",
        "gentreeg 22",
    ),
    Command("count 2-connected graphs, 10", "count graphs --n 10 --connectivity 2", "geng -uC 10"),
    Command("count bipartite graphs, 13", "count graphs --n 13 --bipartite", "geng -ub 13"),
    Command("the canonical list of graphs, 10", "list graphs --n 10 --format graph6", "geng -l 10"),
    Command("count chordal graphs, 11", f"count graphs --n 11 {HOLES}", "geng -uT 11"),
    Command(
        "`dfs` on trees, 24, with degrees up to 4",
        "count graphs --n 24 --connected --max-edges 23 --max-degree 4 --engine dfs",
        "gentreeg -u -D4 24",
    ),
    *(
        Command(
            f"`dfs` on connected quartic graphs, {n}",
            f"count graphs --n {n} --connected --min-degree 4 --max-degree 4 --engine dfs",
            f"genquarticg -uc {n}",
        )
        for n in (14, 15)
    ),
    Command("count tournaments, 10", f"count {EXAMPLES}/tournaments.py --n 10", "gentourng -u 10"),
    Command(
        "count 0/1 matrices, 6 by 8",
        "count incidence-systems --rows 6 --cols 8 --engine dfs",
        "genbg -u 6 8",
    ),
]
