"""Files that are no plain text: packed ones, NumPy's arrays, workbooks and level files.

Each becomes lines of text. A table becomes CSV, and each of several objects a line of JSON.
"""

import io
import json
import math
import re
import sys
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any, BinaryIO

import numpy as np

from satenum.support.errors import InputError

MAX_BYTES = 1 << 24  # of a file once it is unpacked, or in a catalogue of one object

PACKERS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY|\x17rE)": "bz2", rb"\xfd7zXZ": "lzma"}
NPY, ZIP, LEVEL = b"\x93NUMPY", b"PK\3\4", b"satenum codes "
UNREAD = {
    b"\xd0\xcf\x11\xe0": "a workbook of the old kind; save it as .xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it first",
    b"7z\xbc\xaf": "a 7z archive; unpack it first",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a PNG picture",
    b"\x89HDF": "an HDF5 file",
    b"PAR1\x15": "a Parquet file; save it as CSV",
    b"MATLAB ": "a MATLAB file; save it as Matrix Market or CSV",
    b"SQLite format": "an SQLite database",
    b">>planar_code": "in plantri's planar code; write it as graph6",
}
SHEET_END = "=== the end of a sheet ==="


def too_large(name: str) -> InputError:
    return InputError(f"{name} is past the limit of {MAX_BYTES >> 20} MiB")


class _Rejoined(io.RawIOBase):
    """A stream whose first bytes have been read already."""

    def __init__(self, start: bytes, rest: BinaryIO) -> None:
        self._start, self._rest = io.BytesIO(start), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._start.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def looked_at(file: BinaryIO, size: int) -> tuple[bytes, BinaryIO]:
    """The first bytes of a stream, and a stream that still has them."""
    start = file.read(size)
    return start, io.BufferedReader(_Rejoined(start, file), 1 << 16)


@contextmanager
def unpacked(path: str, name: str) -> Iterator[BinaryIO]:
    """A file, or standard input for "-". Errors in reading it become `InputError`."""
    packer = None
    with ExitStack() as stack:
        try:
            given = sys.stdin.buffer if sys.stdin else io.BytesIO()
            start, file = looked_at(
                given if path == "-" else stack.enter_context(open(path, "rb")), 8
            )
            if packer := next((m for magic, m in PACKERS.items() if re.match(magic, start)), None):
                file = stack.enter_context(import_module(packer).open(file))
            yield file
        except BrokenPipeError:
            raise
        except Exception as error:
            is_lzma = type(error).__name__ == "LZMAError"
            if packer and (is_lzma or isinstance(error, OSError | EOFError | zlib.error)):
                kind = {"bz2": "bzip2", "lzma": "xz"}.get(packer, packer)
                raise InputError(f"{name} is a damaged {kind} file") from None
            if isinstance(error, OSError):
                raise InputError(f"cannot read {name}: {error.strerror}") from None
            raise


def binary_lines(start: bytes, file: BinaryIO, path: str, name: str) -> Iterator[str] | None:
    """None if the file, which begins with `start`, is in none of these formats."""
    for magic, what in UNREAD.items():
        if start.startswith(magic):
            raise InputError(f"{name} is {what}")
    if start.startswith(NPY):
        return _array_lines(file, name)
    if start.startswith(ZIP):
        return _workbook_lines(file.read(MAX_BYTES + 1), name)
    if start.startswith(LEVEL):
        from satenum.formats.level_reading import matrices

        return (json.dumps({"matrix": matrix}) for matrix in matrices(path))
    return None


def _array_lines(file: BinaryIO, name: str) -> Iterator[str]:
    start, file = looked_at(file, 1 << 14)
    try:
        npy: Any = np.lib.format
        read = (
            npy.read_array_header_1_0 if npy.read_magic(file)[0] == 1 else npy.read_array_header_2_0
        )
        with warnings.catch_warnings(action="ignore"):
            shape, by_columns, dtype = read(file)
        comment = re.search(rb"} # cells: (.*?) *\n", start)  # as the format npy writes it
        edges = list(json.loads(comment[1])) if comment else None
    except Exception as error:
        raise InputError(f"{name} is a damaged .npy file: {error!s:.100}") from None
    if edges == []:
        raise InputError(f"{name} has cells that only its own family can read; write it as jsonl")
    if dtype.kind not in "biufU" or len(shape) < 2 or min(shape) < 0:
        raise InputError(
            f"{name} must hold a table of numbers or text, not {dtype} of shape {shape}"
        )
    whole = by_columns or (len(shape) == 2 and not edges)
    own = shape if whole else shape[1:]
    if (size := math.prod(own) * dtype.itemsize) > MAX_BYTES or not size:
        raise too_large(name) if size else InputError(f"{name} holds an empty array")
    for _ in range(1 if whole else shape[0]):
        if len(data := file.read(size)) < size:
            raise InputError(f"{name} is cut short")
        array = np.frombuffer(data, dtype).reshape(own, order="F" if by_columns else "C")
        array = array.view(np.uint8) if dtype.kind == "b" else array
        if edges:
            yield json.dumps(
                {"edges": [e[:2] for e, x in zip(edges, array.flat, strict=False) if x]}
            )
        elif len(shape) == 2:
            yield from _csv_lines(array.astype(str).tolist())
        else:
            yield from (
                json.dumps({"matrix": each.tolist()}) for each in (array if whole else [array])
            )


def _csv_lines(rows: Any) -> Iterator[str]:
    for row in rows:
        texts = (" ".join(("" if value is None else str(value)).split()) for value in row)
        quoted = ('"' + t.replace('"', '""') + '"' if re.search('[",;|]', t) else t for t in texts)
        yield line if (line := ",".join(quoted)).strip(",") else ""


def _workbook_lines(data: bytes, name: str) -> Iterator[str]:
    """The sheets that hold anything, with a separator between them."""
    import zipfile

    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                f"{name} is an archive and no .xlsx workbook; unpack it, or save it as CSV"
            )
        if max(len(data), sum(part.file_size for part in archive.infolist())) > MAX_BYTES:
            raise too_large(name)
        if any(
            b"<!ENTITY" in archive.read(part).replace(b"\0", b"") for part in archive.namelist()
        ):
            raise InputError(f"{name}: XML entities are not read")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            yield from _csv_lines(sheet.iter_rows(values_only=True))
            yield SHEET_END
    except InputError:
        raise
    except Exception as error:  # The library raises whatever a bad file leads it into.
        raise InputError(f"{name} is a damaged workbook: {error!s:.100}") from None
