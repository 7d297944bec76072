"""An object a line, as `str` gives it."""

from satenum.formats.writer import Writer
from satenum.objects.bulk import bulk_form
from satenum.support import lines
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class Text(Writer):
    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        if (line := bulk_form(self.example, "__str__", batch)) is None:
            line = [lines.each(map(str, self.each(batch, deadline)))]
        return lines.joined(len(batch), [*line, "\n"])
