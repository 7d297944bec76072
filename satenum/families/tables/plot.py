"""A plot of how the counts of a table grow."""

import math
from collections import defaultdict
from typing import Any

from satenum.families.tables.entries import DISAGREE, Entries, settings
from satenum.support.errors import InputError


def plot_growth(table: Entries, axes: Any) -> Any:
    """The logarithms are plotted themselves, since a count may be too large for a float."""
    from satenum.objects.drawing import new_figure  # Other tables do not need it.

    if not table.parameters:
        raise InputError("a plot needs a parameter that ranges")
    axes = axes or new_figure(6, 4).add_subplot()
    curves = defaultdict(list)
    for entry in table.entries:
        # Where there is no count, or it is 0, NaN leaves a gap in the line.
        is_shown = entry.verdict != DISAGREE
        height = math.log10(entry.count) if entry.count and is_shown else math.nan
        curves[entry.parameters[1:]].append((entry.parameters[0], height))
    for others, points in curves.items():
        label = settings(table.parameters[1:], others)
        axes.plot(*zip(*points, strict=True), marker="o", label=label)
    for axis in axes.xaxis, axes.yaxis:
        axis.get_major_locator().set_params(integer=True)
    axes.yaxis.set_major_formatter("$10^{{{x:g}}}$")
    axes.set_title(table._title, parse_math=False)
    axes.set(xlabel=table.parameters[0], ylabel="count")
    if curves and len(table.parameters) > 1:
        axes.legend()
    return axes.figure
