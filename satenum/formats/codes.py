"""Level files: maxicodes with their group orders. docs/level-files.md has the layout."""

import json
import zlib
from typing import Any, BinaryIO

import numpy as np

from satenum.engines.problem import Problem
from satenum.formats.level_reading import BLOCK, MAGIC, VERSION, Level
from satenum.formats.writer import Writer
from satenum.methods import Levels
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError


def level_of(problem: Problem) -> Level:
    levels = _levels(problem)
    return Level(problem.describe()["family"], levels.n, levels.filters, len(levels.cells))


def _levels(problem: Problem) -> Levels:
    if levels := problem.method(Levels):
        return levels
    only = "only the built-in encodings of relations have codes and level files"
    raise InputError(problem.obstacle(Levels) or only)


class Codes(Writer):
    binary = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        level, self._cells = level_of(problem), _levels(problem).cells
        self.header = b"%s%d\n%s\n" % (MAGIC, VERSION, json.dumps(level._asdict()).encode())

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        orders = self.layout.symmetry.aut_orders(batch, deadline)
        palette = {order: index for index, order in enumerate(sorted(set(orders)))}
        indices = np.array([palette[order] for order in orders], dtype=">u2")
        codes = np.packbits(batch[:, self._cells], axis=1)
        records = np.hstack([codes, indices[:, None].view(np.uint8)])
        data = zlib.compress(json.dumps(list(palette)).encode() + b"\n" + records.T.tobytes())
        return BLOCK.pack(len(batch), len(data)) + data

    def finish(self, file: BinaryIO, count: int, digest: Any) -> None:
        digest.update(BLOCK.pack(0, 0))
        file.write(BLOCK.pack(0, 0) + digest.digest())
