"""Matrix Market files, in either of their layouts."""

import re

from satenum.formats.readers.document import Document, from_each
from satenum.formats.readers.matrices import SparseMatrix
from satenum.groups.graphs.graph import MAX_SIZE
from satenum.objects.geometry.coordinates import NUMBER

HEADER = (
    r"%%?matrixmarket matrix (coordinate|array) (pattern|integer|real|double) (general|symmetric)"
)


@from_each(r"^\s*%%?(?i:MatrixMarket)")
def matrices(document: Document) -> SparseMatrix:
    first = document.lines[0] if document.lines else (1, "")
    if not (kinds := re.fullmatch(HEADER, " ".join(first[1].lower().split()))):
        raise document.error(
            "only general and symmetric matrices of real numbers are read", first[0]
        )
    body = [(n, text.split()) for n, text in document.lines if not text.lstrip().startswith("%")]
    sparse, symmetric = kinds[1] == "coordinate", kinds[3] == "symmetric"
    if not body or not re.fullmatch(" ".join(["[0-9]{1,18}"] * (2 + sparse)), " ".join(body[0][1])):
        raise document.error("expected the size of the matrix", body[0][0] if body else None)
    height, width, *announced = map(int, body.pop(0)[1])
    count = announced[0] if sparse else height * (height + 1) // 2 if symmetric else height * width
    if max(height, width) > MAX_SIZE or (sparse and count > 2 * MAX_SIZE):
        raise document.error(f"the matrix is past the limit of {MAX_SIZE:,} rows and as many edges")
    if count != len(body) or (symmetric and height != width):
        raise document.error(
            f"{count} entries of {height} by {width} are announced, but {len(body)} follow"
        )
    places = ((i, j) for j in range(width) for i in range(j * symmetric, height))
    entries = []
    for line, words in body:
        value = words.pop() if kinds[2] != "pattern" else "1"
        valid = len(words) == 2 * sparse and all(
            w.isascii() and w.isdigit() and len(w) < 9 for w in words
        )
        i, j = (
            (int(words[0]) - 1, int(words[1]) - 1) if valid and sparse else next(places, (-1, -1))
        )
        if not (valid and 0 <= i < height and 0 <= j < width and NUMBER.fullmatch(value)):
            raise document.error("expected an entry of the matrix, with indices from 1", line)
        if re.match("[^eE/]*[1-9n]", value):
            entries.append((i, j, value))
    return SparseMatrix((height, width), entries, symmetric)
