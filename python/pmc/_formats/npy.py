"""Reads numpy's .npy format by the rules of ts/formats/npy.ts. numpy's own reader passes over some damage."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy
from numpy.lib.format import descr_to_dtype

from pmc._formats.codec import deserialize
from pmc._protocol import DTYPES

_LONGEST_HEADER = 1 << 16
_MOST_DIMENSIONS = 64
_MOST_EMPTY_ROWS = 1 << 20
# What Node reads, and then the dtypes that only numpy has.
_DESCR = re.compile(
    r"[<>|=]?(?:b1|[iu][1248]|f[248]|c8|c16|[?bhiqBHIQefdFD]|[US][0-9]{1,8}|f1[26]|c24|c32|V[0-9]+|[Mm]8(?:\[\w+\])?)"
)


def _damaged(problem: str, offset: int) -> ValueError:
    return ValueError(f"{problem} (byte offset {offset})")


def _header(data: bytes) -> tuple[dict[str, Any], int]:
    """The header, and where the elements begin."""
    if not data.startswith(b"\x93NUMPY") or len(data) < 12:
        raise _damaged("expected the start of a .npy file, found other bytes", 0)
    version = data[6]
    if version not in (1, 2, 3):
        raise _damaged(f"expected .npy version 1, 2 or 3, found {version}", 6)
    offset = 10 if version == 1 else 12
    length = int.from_bytes(data[8:offset], "little")
    if length > min(len(data) - offset, _LONGEST_HEADER):
        raise _damaged(f"expected a header of {length} bytes, found a truncated or damaged file", 8)
    text = data[offset : offset + length].decode("utf-8" if version == 3 else "latin-1", "replace")
    # Python 2 wrote an L after each extent. The names of fields are in quotes, and stay as they are.
    header = deserialize(re.sub(r"""('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|(?<=[0-9])L\b""", r"\1", text), "TEXT")
    shape = header.get("shape") if isinstance(header, dict) else None
    if not (
        isinstance(shape, (tuple, list))
        and len(shape) <= _MOST_DIMENSIONS
        and all(type(extent) is int and 0 <= extent < 2**53 for extent in shape)
        and type(header.get("fortran_order")) is bool
        and (isinstance(header.get("descr"), str) or _is_structure(header.get("descr"), len(text)))
    ):
        raise _damaged("expected a header with descr, fortran_order and shape, found another", offset)
    return header, offset + length


def _is_structure(descr: object, most_parts: int) -> bool:
    """Shared references could make it endless."""
    parts = [descr]
    for part in parts:
        parts += part if isinstance(part, (list, tuple)) else ()
        if len(parts) > most_parts:
            return False
    return isinstance(descr, list)


def _dtype_of(descr: Any) -> numpy.dtype[Any]:
    is_pickled = isinstance(descr, str) and descr.lstrip("<>|=").startswith("O")
    if isinstance(descr, str) and not (is_pickled or _DESCR.fullmatch(descr) or descr in DTYPES):
        raise ValueError(f"expected one of numpy's dtypes, found {descr[:40]!r}")
    if is_pickled or (dtype := descr_to_dtype(descr)).hasobject:
        raise ValueError("expected an array of numbers or strings, found pickled objects, which are never loaded")
    return dtype


def read_npy(data: bytes) -> numpy.ndarray[Any, Any]:
    header, start = _header(data)
    dtype, shape = _dtype_of(header["descr"]), tuple(header["shape"])
    size, found = math.prod(shape) * dtype.itemsize, len(data) - start
    if size != found:
        truncated = " in a truncated file" if size > found else ""
        raise _damaged(f"expected {size} bytes of elements for the shape {shape}, found {found}{truncated}", start)
    if dtype.kind in "US" and not size and math.prod(extent or 1 for extent in shape) > _MOST_EMPTY_ROWS:
        raise ValueError(f"expected at most {_MOST_EMPTY_ROWS} empty strings or rows, found more")
    if dtype.kind == "U" and size and numpy.frombuffer(data, f"{dtype.byteorder}u4", offset=start).max() > 0x10FFFF:
        raise _damaged("expected Unicode text, found other bytes", start)
    return numpy.ndarray(shape, dtype, data, start, order="F" if header["fortran_order"] else "C").copy(order="K")
