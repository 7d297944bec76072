"""Many solutions side by side in one picture file."""

import math
from collections.abc import Sequence

from satenum.objects.drawing import new_figure, picture_bytes
from satenum.objects.solution import Solution
from satenum.support.errors import InputError
from satenum.support.output import output

MAX_GALLERY = 400
PANEL_INCHES = 1.9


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
    figure.subplots_adjust(0.01, 0.01, 0.99, 0.99, 0.12, 0.12)
    for place, solution in enumerate(solutions, 1):
        solution.draw(figure.add_subplot(down, across, place))
    with output(path) as file:
        file.write(picture_bytes(figure, path.lower()[-3:]))
