"""An object a row, for spreadsheets."""

import numpy as np

from satenum.engines.problem import Problem
from satenum.formats.writer import Writer
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.output import csv_text


class Csv(Writer):
    """A column for each cell. Its name starts with "x[", so no spreadsheet evaluates a label."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.header = csv_text([self.layout.names()]).encode()

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        text = np.full((len(batch), max(2 * self.layout.size, 1)), ord(","), dtype=np.uint8)
        text[:, :-1:2], text[:, -1] = batch + ord("0"), ord("\n")
        return text.tobytes()
