"""An object a line, in JSON, with the order of its group."""

import json

from satenum.formats.writer import Writer
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class JsonLines(Writer):
    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        orders = self.layout.symmetry.aut_orders(batch, deadline)
        records = (
            {name: getattr(solution, name) for name in self.fields} | {"aut_order": order}
            for solution, order in zip(self.each(batch, deadline), orders, strict=True)
        )
        return "".join(json.dumps(record, default=plain_json) + "\n" for record in records).encode()


def plain_json(value: object) -> object:
    """An array as lists, and a label that JSON has no type for as text."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
