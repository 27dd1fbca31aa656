"""save and load, by a file's extension."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, BinaryIO

from pmc import _native
from pmc._formats.atomic import replacing
from pmc._formats.codec import deserialize, detect_format, serialize

# ts/formats/file-formats.ts has the same table. JSON is TEXT that uses nothing more than JSON has.
_BY_EXTENSION = {
    ".cbor": "BINARY",
    ".bin": "BINARY",
    ".pmc": "BINARY",
    ".txt": "TEXT",
    ".text": "TEXT",
    ".json": "JSON",
    ".xml": "XML",
    ".npy": "NPY",
    ".npz": "NPZ",
}


def _extension(path: str | os.PathLike[str]) -> str:
    return os.path.splitext(path)[1].lower()


def _write_numpy(file: BinaryIO, value: Any, format: str, compress: bool) -> None:
    import zipfile

    from numpy import asanyarray
    from numpy.lib.format import write_array

    if format == "NPY":
        return write_array(file, asanyarray(value), allow_pickle=False)
    if not isinstance(value, Mapping) or not all(isinstance(name, str) for name in value):
        raise TypeError(f"expected a dict of named arrays, found {type(value).__name__}")
    # Not numpy.savez, for which some names are its own parameters.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED) as archive:
        for name, array in value.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                write_array(member, asanyarray(array), allow_pickle=False)


def save(path: str | os.PathLike[str], value: object, *, format: str | None = None, compress: bool = False) -> None:
    """Stores the value in the format of the file's extension. A failure or a kill leaves the old file whole."""
    chosen = format.upper() if format else _BY_EXTENSION.get(_extension(path))
    if chosen is None:
        raise ValueError(f"expected a format, or a file name ending in {', '.join(_BY_EXTENSION)}, found {path}")
    with replacing(path) as file:
        if chosen in ("NPY", "NPZ"):
            return _write_numpy(file, value, chosen, compress)
        content = _native.encode_json(value) if chosen == "JSON" else serialize(value, chosen)
        file.write(f"{content}\n".encode() if isinstance(content, str) else content)


def _format_to_read(path: str | os.PathLike[str], data: bytes) -> str:
    """The extension decides, unless the content is plainly another format."""
    if data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        return "NPZ" if data.startswith(b"PK") else "NPY"
    named, found = _BY_EXTENSION.get(_extension(path)), detect_format(data)
    # Other programs' CBOR has no mark, and may start like text.
    return found if named is None or (_extension(path) not in (".npy", ".npz", ".cbor") and found != "TEXT") else named


def _read(data: bytes, format: str) -> object:
    if format not in ("NPY", "NPZ"):
        return _native.decode_json(data) if format == "JSON" else deserialize(data, format)
    from pmc._formats.npy import read_npy
    from pmc._formats.npz import read_npz

    return read_npz(data) if data.startswith(b"PK") or (format == "NPZ" and data[:1] != b"\x93") else read_npy(data)


def load(path: str | os.PathLike[str], *, format: str | None = None, type: object = None) -> Any:
    """With `type`, the value is checked, and given in that type's form. Pickled arrays are never loaded."""
    with open(path, "rb") as file:
        data = file.read()
    chosen = format.upper() if format else _format_to_read(path, data)
    try:
        value = _read(data, chosen)
        if type is None:
            return value
        from pmc._types.conform import conform

        return conform(type, value)
    except (TypeError, ValueError) as error:
        error.add_note(f"in {os.fspath(path)}")
        raise
