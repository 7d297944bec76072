"""The graph6, digraph6 and sparse6 codes, as nauty's formats.txt defines them."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from satenum.groups.graphs.graph import check_size
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.errors import InputError


def split_size(code: str) -> tuple[int, str]:
    """The number of vertices, with which each of nauty's codes starts, and the rest."""
    skip, digits = (2, 6) if code.startswith("~~") else (1, 3) if code.startswith("~") else (0, 1)
    if not re.fullmatch("[?-~]+", code) or len(code) < skip + digits:
        raise InputError("not graph6, sparse6 or digraph6")
    n = sum(ord(c) - 63 << 6 * i for i, c in enumerate(reversed(code[skip : skip + digits])))
    check_size(n, 0)
    return n, code[skip + digits :]


def decode(code: str, directed: bool = False) -> tuple[int, Ints]:
    """The number of vertices, and the edges or arcs."""
    n, rest = split_size(code)
    size = n * n if directed else n * (n - 1) // 2
    if len(rest) != -(-size // 6):
        raise InputError(f"{n} vertices need {-(-size // 6)} characters, not {len(rest)}")
    if len(ones := np.flatnonzero(_bits(rest))) and ones[-1] >= size:
        raise InputError(f"its last character has bits that {n} vertices do not use")
    check_size(n, len(ones) // 2)
    starts = np.arange(n) * n if directed else np.arange(n) * np.arange(-1, n - 1) // 2
    rows = np.searchsorted(starts, ones, side="right") - 1
    return n, ints(np.column_stack([rows, ones - starts[rows]]))


def encode(n: int, edges: Ints) -> str:
    """For fewer than 4,096 vertices."""
    low, high = np.sort(edges).T
    bits = np.zeros(n * (n - 1) // 2, dtype=int)
    bits[high * (high - 1) // 2 + low] = 1
    return _spelt(n, bits)


def encode_digraph(matrix: list[list[int]]) -> str:
    """For fewer than 4,096 vertices."""
    return "&" + _spelt(len(matrix), ints(matrix).ravel())


def _spelt(n: int, bits: NDArray[Any]) -> str:
    size = [n] if n < 63 else [63, 0, n >> 6, n & 63]
    sixes = np.pad(bits, (0, -len(bits) % 6)).reshape(-1, 6) @ 2 ** np.arange(6)[::-1]
    return bytes(63 + six for six in [*size, *sixes.tolist()]).decode()


def encode_sparse(n: int, edges: Iterable[Any]) -> str:
    import networkx as nx

    (graph := nx.empty_graph(n, nx.MultiGraph)).add_edges_from(edges)
    return str(nx.to_sparse6_bytes(graph, header=False).decode().strip())


def decode_sparse(code: str, n: int) -> list[tuple[int, int]]:
    """The edges that the characters after the size spell in sparse6."""
    if not re.fullmatch("[?-~]*", code):
        raise InputError("not sparse6")
    lesser, greater, is_edge = _sparse_edges(_bits(code)[None], n)
    return list(zip(lesser[is_edge].tolist(), greater[is_edge].tolist(), strict=True))


def _sparse_edges(bits: Batch, n: int) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.bool_]]:
    """For each row of bits: the two vertices that each unit names, and whether they are an edge."""
    width = max(n - 1, 0).bit_length()
    count = bits.shape[1] // (width + 1)
    units = bits[:, : count * (width + 1)].reshape(len(bits), count, width + 1)
    steps = units[..., 0].cumsum(axis=1, dtype=int)
    others = units[..., 1:] @ (1 << np.arange(width)[::-1])
    # A unit may step to the next vertex. It then either jumps to a greater one, or gives an edge.
    vertices = steps.copy()
    vertices[:, 1:] += np.maximum.accumulate(others - steps, axis=1)[:, :-1].clip(0)
    return others, vertices, (others <= vertices) & (vertices < n)


def _bits(code: str) -> Batch:
    sixes = np.frombuffer(code.encode(), np.uint8)[:, None] - 63
    return np.unpackbits(sixes, axis=1)[:, 2:].ravel()


def decode_many(codes: list[str], most_vertices: int) -> Batch | None:
    """The matrices of equally long codes, if those are valid and have one kind and one size.

    It is None too for graphs with more vertices than given, or with parallel edges.
    """
    mark = codes[0][:1] if codes[0].startswith(("&", ":")) else ""
    n, rest = split_size(codes[0][len(mark) :])
    characters = np.frombuffer("".join(codes).encode("ascii", "ignore"), np.uint8)
    if n > most_vertices or len(characters) != len(codes) * len(codes[0]):
        return None
    heads, tails = np.hsplit(characters.reshape(len(codes), -1), [len(codes[0]) - len(rest)])
    sixes = tails - np.uint8(63)
    if (heads != heads[0]).any() or (sixes > 63).any():
        return None
    # Each character gives eight bits, of which the first two are zero.
    bits = np.unpackbits(sixes).reshape(len(codes), 8 * len(rest))
    used = np.flatnonzero(np.arange(8 * len(rest)) % 8 >= 2)
    matrices = np.zeros((len(codes), n, n), dtype=np.uint8)
    if mark == ":":
        lesser, greater, is_edge = _sparse_edges(bits.take(used, axis=1), n)
        graph, lesser, greater = is_edge.nonzero()[0], lesser[is_edge], greater[is_edge]
        matrices[graph, lesser, greater] = 1
        has_parallel_edges = np.count_nonzero(matrices) < len(graph)
        matrices[graph, greater, lesser] = 1
        return None if has_parallel_edges else matrices
    size = n * n if mark else n * (n - 1) // 2
    if len(rest) != -(-size // 6) or bits[:, used[size:]].any():
        return None
    if mark or not size:
        return bits.take(used[:size].reshape(n, n), axis=1) if mark else matrices
    places = np.zeros((n, n), dtype=int)
    places[np.tril_indices(n, -1)] = places.T[np.tril_indices(n, -1)] = used[:size]
    return bits.take(places, axis=1)
