"""A 128-bit digest of a multiset of vectors, whatever their order.

It is the sum of the vectors' hashes, so a repeated vector changes it where an XOR would cancel.
It guards against faults, not against an adversary.
"""

import os

import numpy as np

from satenum.support.arrays import Batch, NDArray

Hashes = NDArray[np.uint64]

BUCKETS = 4096
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def mix(x: Hashes) -> Hashes:
    """The finaliser of SplitMix64 (Steele, Lea and Flood), a bijection on 64 bits."""
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


def unmix(x: Hashes) -> Hashes:
    """The inverse of `mix`."""
    x = (x ^ (x >> np.uint64(31)) ^ (x >> np.uint64(62))) * np.uint64(0x319642B2D24D8EC3)
    x = (x ^ (x >> np.uint64(27)) ^ (x >> np.uint64(54))) * np.uint64(0x96DE1B173F119089)
    return np.asarray(x ^ (x >> np.uint64(30)) ^ (x >> np.uint64(60)))


def _hashes(batch: Batch) -> Hashes:
    """Two independent hashes of each vector."""
    packed = np.packbits(batch, axis=1)
    padded = np.zeros((len(batch), packed.shape[1] // 8 * 8 + 8), dtype=np.uint8)
    padded[:, : packed.shape[1]] = packed
    words = padded.view("<u8")
    keys = mix(np.arange(1, 2 * words.shape[1] + 1, dtype=np.uint64) * _GOLDEN).reshape(2, -1)
    return mix(mix(words[:, None, :] ^ keys).sum(axis=2, dtype=np.uint64))


def _buckets(hashes: Hashes) -> NDArray[np.intp]:
    return (hashes[:, 0] % np.uint64(BUCKETS)).astype(np.intp)


def in_bucket(batch: Batch, bucket: int) -> Batch:
    selected: Batch = batch[_buckets(_hashes(batch)) == bucket]
    return selected


class Digest:
    """The sum is kept by buckets, so that a difference can be traced to a few vectors."""

    def __init__(self) -> None:
        self._sums = np.zeros((BUCKETS, 2), dtype=np.uint64)

    def add(self, batch: Batch) -> None:
        hashes = _hashes(batch)
        np.add.at(self._sums, _buckets(hashes), hashes)

    def resume(self, text: str) -> None:
        """Go on from what `hex` gave. The buckets then say nothing."""
        self._sums[0] = [int(text[:16], 16), int(text[16:], 16)]

    def hex(self) -> str:
        return "".join(f"{lane:016x}" for lane in self._sums.sum(axis=0, dtype=np.uint64))

    def differing_bucket(self, other: "Digest") -> int:
        return int((self._sums != other._sums).any(axis=1).argmax())


def file_digest(path: "str | os.PathLike[str]") -> str | None:
    """The SHA-256 of a file, or None if it cannot be read."""
    import hashlib  # A count starts without it.

    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
