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
    bits, width = _bits(code), max(n - 1, 0).bit_length()
    units = bits[: len(bits) - len(bits) % (width + 1)].reshape(-1, width + 1)
    steps, others = units[:, 0].cumsum(dtype=int), units[:, 1:] @ (1 << np.arange(width)[::-1])
    # A unit may step to the next vertex. It then either jumps to a greater one, or gives an edge.
    vertices = steps + np.maximum.accumulate(np.concatenate([[0], others - steps]))[:-1]
    is_edge = (others <= vertices) & (vertices < n)
    return list(zip(others[is_edge].tolist(), vertices[is_edge].tolist(), strict=True))


def _bits(code: str) -> Batch:
    sixes = np.frombuffer(code.encode(), np.uint8)[:, None] - 63
    return np.unpackbits(sixes, axis=1)[:, 2:].ravel()


def decode_many(codes: list[str], directed: bool) -> Batch | None:
    """The matrices of equally long codes, if those are valid and all have one size."""
    n, rest = split_size(codes[0])
    size, start = n * n if directed else n * (n - 1) // 2, len(codes[0]) - len(rest)
    sixes = np.frombuffer("".join(codes).encode("ascii", "ignore"), np.uint8) - np.uint8(63)
    if len(sixes) != len(codes) * (start - (-size // 6)) or (sixes > 63).any():
        return None
    sixes = sixes.reshape(len(codes), -1)
    if (sixes[:, :start] != sixes[0, :start]).any():
        return None
    if size and (sixes[:, -1] & (1 << -size % 6) - 1).any():
        return None
    # Each character gives eight bits, of which the first two are zero.
    bits = np.unpackbits(sixes).reshape(len(codes), -1)
    used = np.flatnonzero(np.arange(bits.shape[1]) % 8 >= 2)[6 * start :][:size]
    if directed:
        return bits.take(used.reshape(n, n), axis=1)
    places = np.zeros((n, n), dtype=int)
    places[np.tril_indices(n, -1)] = places.T[np.tril_indices(n, -1)] = used
    return bits.take(places, axis=1)
