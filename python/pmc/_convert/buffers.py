"""The parts of sharing numeric memory that are easier in Python. native/python/arrays.cc calls them."""

from __future__ import annotations

import sys

from pmc._protocol import DTYPES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# For memoryview, which has no complex numbers.
_FORMATS = {
    "bool": "?",
    "int8": "b",
    "int16": "h",
    "int32": "i",
    "int64": "q",
    "uint8": "B",
    "uint16": "H",
    "uint32": "I",
    "uint64": "Q",
    "float16": "e",
    "float32": "f",
    "float64": "d",
}


def load_numpy() -> tuple[type, tuple[object, ...], object] | None:
    """For native/python/numpy.cc: the class, the dtypes, and the table of C functions."""
    try:
        import numpy
    except ModuleNotFoundError as error:
        if error.name != "numpy":
            raise
        return None
    core = sys.modules.get("numpy._core._multiarray_umath") or sys.modules.get("numpy.core._multiarray_umath")
    return numpy.ndarray, tuple(map(numpy.dtype, DTYPES)), getattr(core, "_ARRAY_API", None)


def view_without_numpy(memory: Any, dtype: str, shape: tuple[int, ...]) -> memoryview:
    view: Any = memoryview(memory)
    try:
        # An empty view takes no shape, and one dimension is the default.
        result: memoryview = view.cast(_FORMATS[dtype]) if len(shape) == 1 else view.cast(_FORMATS[dtype], shape)
    except (KeyError, TypeError, ValueError):
        raise TypeError(f"a {dtype} array of shape {shape} needs numpy, which is not installed") from None
    return result


def scalar_from_bytes(dtype: Any, content: bytes) -> object:
    import numpy

    return numpy.frombuffer(content, dtype)[0]


def row_major_copy(array: Any) -> object:
    return array.astype(array.dtype.newbyteorder("="), order="C")


def items_of(array: Any, eager: bool) -> object:
    """Nested lists for an array of strings or objects. Dates, records and long doubles stay, unless `eager`."""
    if array.dtype.kind in "OSTU":
        return array.tolist()
    return array if not eager else list(array) if array.ndim else array[()]


def viewable(source: Any) -> object:
    """Something with the buffer protocol over the memory of `source`."""
    try:
        return memoryview(source)
    except (TypeError, ValueError, BufferError) as error:
        problem = error
    has_interface = hasattr(source, "__array_interface__") or hasattr(source, "__array_struct__")
    if isinstance(problem, TypeError) and (has_interface or hasattr(source, "__dlpack__")):
        import numpy

        return numpy.asarray(source) if has_interface else numpy.from_dlpack(source)
    raise TypeError(
        f"expected memory with the buffer protocol, the array interface or DLPack, found {type(source).__name__}"
    ) from problem
