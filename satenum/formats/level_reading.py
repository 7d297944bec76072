"""Reading level files. docs/level-files.md has their layout."""

import hashlib
import json
import os
import struct
import zlib
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from satenum._native import MAX_VERTICES
from satenum.groups.relabelling import Relabelling, TriangularRelabelling
from satenum.support.arrays import Batch
from satenum.support.errors import InputError

MAGIC = b"satenum codes "
VERSION = 1
BLOCK = struct.Struct(">II")  # its number of codes, and of compressed bytes
MAX_BLOCK_BYTES = 1 << 24
DIGEST_BYTES = 32


class Level(NamedTuple):
    """What a file holds every class of."""

    family: str
    n: int
    filters: dict[str, Any]
    bits: int  # in a code


def matrices(path: str) -> Iterator[list[list[int]]]:
    _, n, _, bits = read_level(path)
    cells = (Relabelling if bits == n * n else TriangularRelabelling)(n, n).code_cells
    for codes, _ in read_blocks(path) if bits == len(cells) else ():
        batch = np.zeros((len(codes), n * n), dtype=np.uint8)
        batch[:, cells] = codes
        yield from batch.reshape(len(codes), n, n).tolist()


def read_level(path: str) -> Level:
    with _checked(path) as (_, level):
        return level


def read_blocks(path: str) -> Iterator[tuple[Batch, list[int]]]:
    """The blocks as they were written. The whole file is checked before the first is given."""
    with _checked(path) as (file, level):
        for count, data in _packed_blocks(file):
            yield _unpacked(count, data, level)


def stored_digest(path: str) -> str:
    with _refusing(path), open(path, "rb") as file:
        file.seek(-DIGEST_BYTES, os.SEEK_END)
        return file.read().hex()


class LevelBlocks:
    """A checked file's codes, of which any may be read in any order."""

    def __init__(self, path: str) -> None:
        self._path, self.count = path, 0
        self._firsts: list[int] = []  # the number of each block's first code
        self._places: list[tuple[int, int]] = []  # its place in the file, and its checksum
        with _checked(path) as (file, self._level):
            for count, data in _packed_blocks(file):
                self._firsts.append(self.count)
                self._places.append((file.tell() - len(data) - BLOCK.size, zlib.crc32(data)))
                self.count += count

    def around(self, number: int) -> tuple[int, Batch]:
        """The block with the code of this number, and the number of its first."""
        block = bisect_right(self._firsts, number) - 1
        place, checksum = self._places[block]
        with _refusing(self._path), open(self._path, "rb") as file:
            file.seek(place)
            count, data = next(_packed_blocks(file), (0, b""))
            if zlib.crc32(data) != checksum:
                raise InputError(f"{self._path} has changed since the run began")
            return self._firsts[block], _unpacked(count, data, self._level)[0]


def _packed_blocks(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    while True:
        count, size = BLOCK.unpack(file.read(BLOCK.size))
        if not count and len(file.read(DIGEST_BYTES + 1)) == DIGEST_BYTES:
            return
        if not count or size > MAX_BLOCK_BYTES:
            raise ValueError(count, size)
        yield count, file.read(size)


def _unpacked(count: int, data: bytes, level: Level) -> tuple[Batch, list[int]]:
    line, _, rest = zlib.decompressobj().decompress(data, MAX_BLOCK_BYTES).partition(b"\n")
    records = np.frombuffer(rest, dtype=np.uint8).reshape((level.bits + 7) // 8 + 2, count).T
    palette, indices = json.loads(line), records[:, -2:].copy().view(">u2")[:, 0]
    bits = np.unpackbits(records[:, :-2].copy(), axis=1, count=level.bits)
    return bits, [palette[index] for index in indices.tolist()]


@contextmanager
def _checked(path: str) -> Iterator[tuple[BinaryIO, Level]]:
    """The file, at its first block, once its digest has been found right."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"cannot read {path}: a level file must be a regular file")
    with _refusing(path), open(path, "rb") as file:
        _check_version(file.readline(64), path)
        header, start = file.readline(4096), file.tell()
        _check_digest(file, path)
        level = Level(**json.loads(header))
        if not (0 <= level.n <= MAX_VERTICES and 0 <= level.bits <= level.n**2):
            raise ValueError(level)
        file.seek(start)
        yield file, level


@contextmanager
def _refusing(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, RecursionError, struct.error, zlib.error):
        raise InputError(f"{path} is not laid out as a level file") from None


def _check_version(line: bytes, path: str) -> None:
    version = line.removeprefix(MAGIC).removesuffix(b"\n")
    if not line.startswith(MAGIC) or not version.isdigit():
        raise InputError(f"{path} is not a level file; `--format codes` writes those")
    if int(version) != VERSION:
        raise InputError(
            f"{path} is a level file of version {int(version)}; this satenum reads {VERSION}"
        )


def _check_digest(file: BinaryIO, path: str) -> None:
    digest, remaining = hashlib.sha256(), file.seek(0, os.SEEK_END) - DIGEST_BYTES
    file.seek(0)
    while remaining > 0 and (data := file.read(min(remaining, 1 << 20))):
        digest.update(data)
        remaining -= len(data)
    if file.read() != digest.digest():
        raise InputError(f"{path} is cut short or damaged: its checksum is wrong")
