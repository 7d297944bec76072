"""An object a line, in JSON, with the order of its group."""

import json
from typing import Any

import numpy as np

from satenum.formats.writer import Writer
from satenum.objects.bulk import Chosen, Places, bulk_form
from satenum.support import lines
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class JsonLines(Writer):
    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        record = {}
        for name in self.fields:
            if (form := bulk_form(self.example, name, batch)) is None:
                form = [_dumps(getattr(solution, name)) for solution in self.each(batch, deadline)]
            record[name] = form
        record["aut_order"] = self.layout.symmetry.aut_orders(batch, deadline)
        return lines.joined(len(batch), [*_as_json(record), "\n"])


def _as_json(form: Any) -> lines.Template:
    """A list holds whole numbers, or what is JSON already."""
    match form:
        case dict():
            items = ([", ", f"{_dumps(name)}: ", *_as_json(value)] for name, value in form.items())
            return ["{", *[part for item in items for part in item][1:], "}"]
        case Chosen(names, mask):
            return ["[", lines.chosen(mask, lines.spelt(names, _dumps), ", "), "]"]
        case Places(mask):
            return lines.lists(mask)
        case np.ndarray():
            return lines.nested(form)
    return [lines.each(form)]


def _dumps(value: object) -> str:
    return json.dumps(value, default=plain_json)


def plain_json(value: object) -> object:
    """An array as lists, and a label that JSON has no type for as text."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
