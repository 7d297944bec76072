"""A 0/1 matrix from whatever people pass for one."""

from typing import Any

import numpy as np

from satenum.support.arrays import NDArray
from satenum.support.errors import InputError
from satenum.support.parameters import shown


def zero_one_matrix(source: Any) -> NDArray[np.bool_]:
    try:
        matrix = np.asarray(source)
    except ValueError:
        raise InputError("the rows of the matrix differ in length") from None
    if matrix.shape == (0,):
        matrix = matrix.reshape(0, 0)
    if matrix.ndim != 2:
        raise InputError(f"expected a matrix, not shape {matrix.shape}")
    for i, j in np.argwhere((matrix != 0) & (matrix != 1)):
        raise InputError(f"entry ({i}, {j}) is {shown(matrix.item(i, j))}, not 0 or 1")
    return np.asarray(matrix == 1)
