"""NumPy archives, with large arrays made and written a few rows at a time."""

import zipfile
from collections.abc import Callable, Mapping
from typing import IO, Any, BinaryIO, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import ArrayLike, NDArray

_VALUES_AT_ONCE = 2**22


class RowWise(NamedTuple):
    """A matrix that may be too large to hold whole."""

    shape: tuple[int, int]
    dtype: type[np.generic]
    rows: Callable[[slice], NDArray[Any]]


Archive = Mapping[str, ArrayLike | RowWise]


def write_npz(arrays: Archive, stream: BinaryIO) -> None:
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                if isinstance(array, RowWise):
                    _write_by_rows(member, array)
                else:
                    npy.write_array(member, np.asarray(array), allow_pickle=False)


def _write_by_rows(member: IO[bytes], matrix: RowWise) -> None:
    descriptor = npy.dtype_to_descr(np.dtype(matrix.dtype))
    header = {"descr": descriptor, "fortran_order": False, "shape": matrix.shape}
    npy.write_array_header_1_0(member, header)
    count, width = matrix.shape
    step = _VALUES_AT_ONCE // max(width, 1) + 1
    for start in range(0, count, step):
        member.write(matrix.rows(slice(start, start + step)).astype(matrix.dtype).tobytes())
