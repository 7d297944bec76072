"""TOPCOM's notation: a triangulation on each line, as a set of sets of points."""

from satenum.engines.problem import Problem
from satenum.formats.writer import Writer, refusal
from satenum.objects.bulk import bulk_form
from satenum.support import lines
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class Topcom(Writer):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        if not hasattr(type(self.example), "simplices"):
            raise refusal("topcom", "these objects, which are no triangulations")

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        if chosen := bulk_form(self.example, "simplices", batch):
            sets = lines.chosen(chosen.mask, lines.spelt(chosen.names, _braced), ",")
        else:
            each = self.each(batch, deadline)
            sets = lines.each(",".join(map(_braced, solution.simplices)) for solution in each)
        return lines.joined(len(batch), ["{", sets, "}\n"])


def _braced(points: tuple[int, ...]) -> str:
    return "{" + ",".join(map(str, points)) + "}"
