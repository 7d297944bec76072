"""A design as the plan of a trial: which treatment goes on which plot of which block."""

import re
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from satenum.support.arrays import NDArray
from satenum.support.errors import InputError
from satenum.support.labels import leading, plain
from satenum.support.output import csv_text, output
from satenum.support.parameters import path_text, seeded

FORMULA = r"(?='*[-=+@\t\r])(?![-+]?[0-9]+\Z)"
"""The start of a name that a spreadsheet would evaluate. An apostrophe before it keeps it text."""


class Plot(NamedTuple):
    """Blocks, and the plots within a block, are numbered from 1."""

    block: int
    plot: int
    treatment: Hashable


class Plan(tuple[Plot, ...]):
    """It prints as CSV, which `read_design` reads."""

    def __str__(self) -> str:
        rows = ((*at, re.sub("^" + FORMULA, "'", str(name))) for *at, name in self)
        return csv_text([Plot._fields, *rows])

    def write(self, path: Any) -> None:
        with output(path_text(path)) as file:
            file.write(str(self).encode())


def checked_treatments(treatments: Iterable[Hashable] | None, count: int) -> list[Hashable]:
    given = range(1, count + 1) if treatments is None else treatments
    names = list(map(plain, leading(given, count + 1) or ()))
    texts = [str(name).strip() for name in names]
    if len({*texts} - {""}) != count or len(names) != count or not all(map(str.isprintable, texts)):
        raise InputError(f"the treatments must be {count} different names, each on one line")
    return names


def randomised(
    ones: NDArray[np.bool_], treatments: Iterable[Hashable] | None, seed: object
) -> Plan:
    """The treatments go to the points at random, and the blocks and their plots are shuffled."""
    names, rng = checked_treatments(treatments, len(ones)), seeded(seed)
    rng.shuffle(names)
    blocks = [np.flatnonzero(column).tolist() for column in ones.T]
    rng.shuffle(blocks)
    for block in blocks:
        rng.shuffle(block)
    return Plan(
        Plot(number, plot, names[point])
        for number, block in enumerate(blocks, 1)
        for plot, point in enumerate(block, 1)
    )
