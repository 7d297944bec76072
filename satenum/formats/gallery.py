"""Many solutions side by side in one picture file."""

import math
from collections.abc import Sequence
from typing import Any

from satenum.objects.drawing import new_figure, picture_bytes
from satenum.objects.solution import Solution
from satenum.support.errors import InputError
from satenum.support.output import output

MAX_GALLERY = 400
PANEL_INCHES = 1.9
MARGIN = 0.07  # of a panel, on each side


def check_gallery(path: str, count: int) -> None:
    if path.lower().rpartition(".")[2] not in ("png", "svg", "pdf"):
        raise InputError(f"the name of a picture must end in .png, .svg or .pdf, unlike {path}")
    if count > MAX_GALLERY:
        raise InputError(f"a gallery may have up to {MAX_GALLERY} objects")
    new_figure(1, 1)


def save_gallery(solutions: Sequence[Solution], path: str) -> None:
    across = min(len(solutions), math.ceil(math.sqrt(1.5 * len(solutions))))
    down = math.ceil(len(solutions) / across)
    inches = PANEL_INCHES * max(1, 2.5 / across)
    figure = new_figure(across * inches, down * inches)
    from matplotlib.lines import Line2D  # `new_figure` has made sure that Matplotlib is there.

    x, y = MARGIN / across, MARGIN / down
    gap = 2 * MARGIN / (1 - 2 * MARGIN)
    figure.subplots_adjust(x, y, 1 - x, 1 - y, gap, gap)
    for place, solution in enumerate(solutions, 1):
        solution.draw(figure.add_subplot(down, across, place))
    # A disconnected object would run into its neighbours, so lines are drawn between the panels.
    rule: dict[str, Any] = {"color": "#cbd5e0", "linewidth": 0.8, "transform": figure.transFigure}
    for column in range(1, across):
        figure.add_artist(Line2D([column / across] * 2, [0, 1], **rule))
    for row in range(1, down):
        figure.add_artist(Line2D([0, 1], [row / down] * 2, **rule))
    with output(path) as file:
        file.write(picture_bytes(figure, path.lower()[-3:]))
