"""Graphs, relations and tables on Matplotlib's axes."""

import io
import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from satenum.model.layout import EdgeLayout
from satenum.support.errors import InputError

MAX_NAMED = 20  # vertices, or table rows, that get their text
INK, EDGE, FACE = "#1d2733", "#2b6cb0", "#dceafa"

# Space is seen from above and from one side. The columns are right, up, and towards the eye.
VIEW = np.array([[0.906, -0.158, 0.392], [0.423, 0.340, -0.840], [0.0, 0.927, 0.375]])
LIGHT = np.array([-0.36, 0.48, 0.8])
APART = 1.3  # A tetrahedron moves outwards by so many times its distance from the centre.
FEW_SOLIDS = 8  # whose corners get their numbers


def new_figure(width: float, height: float) -> Any:
    """Without pyplot, so that no window or global state is involved."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("drawing needs `pip install 'satenum[draw]'`") from None
    return Figure(figsize=(width, height))


def picture_bytes(figure: Any, kind: str) -> bytes:
    from matplotlib import rc_context

    with rc_context({"svg.fonttype": "none"}):  # labels stay text
        figure.savefig(data := io.BytesIO(), format=kind, dpi=110, bbox_inches="tight")
    return data.getvalue()


def edge_set(
    axes: Any, layout: EdgeLayout, cells: Any, points: Any, faces: Any, names: Any
) -> None:
    """At the given points, or if there are none, at places that suit the whole graph."""
    places = _spread(layout) if points is None else _scaled(points)
    for corners in faces:
        axes.fill(*places[list(corners)].T, color=FACE, linewidth=0)
    _graph(axes, places, layout.ends[np.flatnonzero(cells)], names)


def simplices(axes: Any, points: Any, chosen: Sequence[tuple[int, ...]], names: Any) -> None:
    """A triangulation in up to three dimensions. Tetrahedra are pulled apart, so that all show."""
    places, dimension = _scaled(points), len(chosen[0]) - 1
    if dimension > 3:
        raise InputError(
            f"a triangulation in {dimension} dimensions cannot be drawn; the limit is 3"
        )
    places -= places.mean(axis=0)
    if places.shape[1] > max(dimension, 2):  # They are turned so that their subspace comes first.
        places = places @ np.linalg.svd(places)[2][: max(dimension, 2)].T
    places = np.pad(places, ((0, 0), (0, max(2 - places.shape[1], 0))))
    if dimension == 3:
        _tetrahedra(axes, places @ VIEW, chosen, names)
        return
    for corners in chosen:
        axes.fill(*places[list(corners)].T, color=FACE, linewidth=0)
    edges = sorted({edge for corners in chosen for edge in combinations(corners, 2)})
    _graph(axes, places, np.array(edges, dtype=int).reshape(-1, 2), names)


def _tetrahedra(axes: Any, places: Any, chosen: Sequence[tuple[int, ...]], names: Any) -> None:
    """The third coordinate grows towards the eye. What is farther away is painted first."""
    from matplotlib import colormaps

    solids = places[np.array(chosen)]
    solids += APART * solids.mean(axis=1, keepdims=True)
    for number in np.argsort(solids[:, :, 2].mean(axis=1)):
        solid, colour = solids[number], colormaps["Set3"](number % 12)
        for apex in range(4):
            face = np.delete(solid, apex, axis=0)
            normal = np.cross(face[1] - face[0], face[2] - face[0])
            if normal[2] * (normal @ (solid[apex] - face[0])) < 0:  # It faces the eye.
                light = 0.72 + 0.28 * abs(normal @ LIGHT) / np.linalg.norm(normal)
                style = {"edgecolor": INK, "linewidth": 0.6, "alpha": 0.92, "joinstyle": "round"}
                axes.fill(*face[:, :2].T, facecolor=light * np.array(colour[:3]), **style)
        for corner, point in (
            zip(solid, chosen[number], strict=True) if len(chosen) <= FEW_SOLIDS else ()
        ):
            x, y, _ = corner + 0.16 * (solid.mean(axis=0) - corner)
            _text(axes, x, y, str(names[point]), 5, layer=1)
    axes.set(aspect="equal")


def _scaled(points: Any) -> Any:
    """Into the unit square before rounding, so that no coordinate overflows or loses its digits."""
    low = [min(axis) for axis in zip(*points, strict=True)]
    shifted = [[value - least for value, least in zip(point, low, strict=True)] for point in points]
    size = max(map(max, shifted)) or 1
    return np.array([[float(Fraction(value) / size) for value in point] for point in shifted])


def _circle(n: int) -> Any:
    angles = np.arange(n) * math.tau / max(n, 1)
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _spread(layout: EdgeLayout) -> Any:
    """The same places for every subgraph."""
    import networkx as nx

    n = len(layout.labels)
    if n >= 500 or 4 * layout.size > n * (n - 1):
        return _circle(n)
    graph: Any = nx.empty_graph(n)
    graph.add_edges_from(layout.ends.tolist())
    return np.array(list(nx.spring_layout(graph, pos=nx.spectral_layout(graph), seed=0).values()))


def relation(axes: Any, matrix: Any, axioms: tuple[str, ...]) -> None:
    """An acyclic one by rank, with its arcs upwards; an order as its Hasse diagram."""
    n, places = len(matrix), _circle(len(matrix))
    if "acyclic" in axioms:
        if "transitive" in axioms:
            matrix = matrix * (matrix @ matrix == 0)
        rank = np.zeros(n)
        for _ in range(n):
            rank = (matrix.T * (rank + 1)).max(axis=1)
        for level in np.unique(rank):
            row = np.flatnonzero(rank == level)
            lean = 0 if "transitive" in axioms else 0.3 * (-1) ** level  # so that no arc hides
            row = row[
                np.argsort(places[:, 0] @ matrix[:, row] / np.maximum(matrix[:, row].sum(0), 1))
            ]
            places[row] = np.column_stack(
                [np.arange(len(row)) - (len(row) - 1) / 2 + lean, rank[row]]
            )
    arrows = "symmetric" not in axioms and not {"acyclic", "transitive"} <= set(axioms)
    _graph(axes, places, np.argwhere(matrix), range(n), arrows)


def _graph(axes: Any, places: Any, edges: Any, labels: Sequence[Any], arrows: bool = False) -> None:
    from matplotlib.collections import LineCollection

    named = len(places) <= MAX_NAMED
    loops, edges = edges[edges[:, 0] == edges[:, 1], 0], edges[edges[:, 0] != edges[:, 1]]
    for tail, head in places[edges] if arrows else ():
        arrow = {"arrowstyle": "-|>", "color": EDGE, "shrinkA": 6, "shrinkB": 6}
        axes.annotate("", head, tail, arrowprops=arrow, zorder=1)
    if not arrows:
        axes.add_collection(
            LineCollection(places[edges], colors=EDGE, linewidths=1.6 if named else 0.7)
        )
    axes.scatter(*places[loops].T, s=300, facecolors="none", edgecolors=EDGE, clip_on=False)
    texts = ["".join(filter(str.isprintable, str(label))) for label in labels] if named else []
    fit_inside = named and all(len(text) <= 2 for text in texts)
    size = 115 if fit_inside else 16 if named else 4
    axes.scatter(*places.T, s=size, c="white", edgecolors=INK, zorder=3, clip_on=False)
    for (x, y), text in zip(places, texts, strict=False):
        if fit_inside:
            _text(axes, x, y, text, 6.5)
        else:
            style = {"ha": "center", "size": 6.5, "color": INK, "parse_math": False, "zorder": 4}
            axes.annotate(text, (x, y), (0, 4), textcoords="offset points", **style)
    middle = (places.max(axis=0) + places.min(axis=0)) / 2 if len(places) else np.zeros(2)
    reach = 1.2 * (abs(places - middle).max(initial=0) or 1)
    axes.set(
        xlim=middle[0] + reach * np.array([-1, 1]),
        ylim=middle[1] + reach * np.array([-1, 1]),
        aspect="equal",
    )


def grid(axes: Any, array: Any, numbers: bool) -> None:
    array = np.atleast_2d(array)
    array = array.reshape(math.prod(array.shape[:-1]), array.shape[-1])
    colours = (
        {"cmap": "Pastel1" if array.max(initial=0) < 9 else "turbo"}
        if numbers
        else {"cmap": "Blues", "vmin": -0.1, "vmax": 1.3}
    )
    if array.size:
        axes.pcolormesh(
            array, edgecolors="white", linewidth=min(1, 20 / max(array.shape)), **colours
        )
    for (row, column), value in (
        np.ndenumerate(array) if numbers and len(array) <= MAX_NAMED else ()
    ):
        _text(axes, column + 0.5, row + 0.5, str(value), min(10, 60 / len(array)))
    axes.set(aspect="equal")
    axes.invert_yaxis()


def named_grids(axes: Any, tables: dict[str, Any]) -> None:
    """The tables side by side, and the constants in a line below them."""
    grids = {name: table for name, table in tables.items() if np.ndim(table)}
    for place, (name, table) in enumerate(grids.items()):
        own = axes.inset_axes([(place + 0.04) / len(grids), 0.1, 0.92 / len(grids), 0.8])
        own.set_axis_off()
        own.set_title(name, size=8, color=INK, parse_math=False)
        grid(own, table, numbers=True)
    constants = ", ".join(f"{name} = {v}" for name, v in tables.items() if name not in grids)
    _text(axes, 0.5, 0.04, constants, 8)


def _text(axes: Any, x: float, y: float, text: str, size: float, layer: int = 4) -> None:
    axes.text(
        x,
        y,
        text,
        ha="center",
        va="center_baseline",
        size=size,
        color=INK,
        parse_math=False,
        zorder=layer,
    )
