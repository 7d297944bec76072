"""The table of a field trial, in which a row is a plot: it has a block and a treatment."""

import re
from collections import defaultdict
from typing import Any

from satenum.formats.readers.labels import labelled, whole
from satenum.formats.readers.table import Row, TextTable
from satenum.objects.trial_plan import FORMULA

BLOCK = r"blocks?|blk|block[_ ]?(?:id|no\.?)|loc(?:ation)?"
TREATMENT = r"treat(?:ment)?|trt|gen(?:otype)?|variety|entry|point"
REPLICATE = r"rep(?:licate|lication)?"


def plot_columns(table: TextTable) -> list[int] | None:
    """The columns that name a plot's block, and last its treatment. None if a row is no plot."""
    document, chosen, named = table.document, table.chosen(), table.named(BLOCK, TREATMENT)
    if document.format == "blocks":
        return None
    if named and not chosen and (replicate := table.named(REPLICATE)):
        table.doubt_columns(
            "its blocks may be numbered anew in each replicate", named, replicate + named
        )
    places = chosen or named or [0, 1]
    if document.format == "plots" or named == places[-2:]:
        return places
    blocks, treatments = table.column(places[0]), table.column(places[-1])
    if len(places) > 2 or not treatments or 2 * len(set(blocks)) > len(blocks):
        return None
    further = (field for row in table.rows for field in row.fields[2:])
    if any(re.search("[0-9][.,][0-9]", field) and whole(field) is None for field in further):
        return places  # These are measurements, so the row cannot be a block of points.
    are_pairs = bool(chosen) or table.width == 2
    if are_pairs and (
        set(blocks).isdisjoint(treatments) or any(map(str.__eq__, blocks, treatments))
    ):
        document.choice("format", "a row may be a block, or a plot", values=["blocks", "plots"])
    return None


def blocks_of_plots(table: TextTable, columns: list[int]) -> list[list[Any]]:
    rows, blocks = table.selected(columns), defaultdict[Any, list[Any]](list)
    names = labelled(table.document, [Row(line, fields[:-1]) for line, fields in rows])
    # Our own plans have an apostrophe before a name that a spreadsheet would take for a formula.
    treatments = [Row(line, [re.sub("^'" + FORMULA, "", fields[-1])]) for line, fields in rows]
    for name, treatment in zip(names, labelled(table.document, treatments), strict=True):
        blocks[tuple(name)] += treatment
    return list(blocks.values())
