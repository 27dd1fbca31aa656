"""Reads numpy's .npz format by the rules of ts/formats/zip.ts, so that the same damage gets the same answer."""

from __future__ import annotations

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator

from pmc._formats.npy import read_npy

_OVERFLOW = 0xFFFFFFFF


def _damaged(expected: str, offset: int) -> ValueError:
    return ValueError(f"expected {expected}, found a truncated or damaged .npz file (byte offset {offset})")


def _record(data: bytes, offset: int, signature: bytes, layout: str, what: str) -> tuple[int, ...]:
    if offset < 0 or offset + 4 + struct.calcsize(layout) > len(data) or not data.startswith(signature, offset):
        raise _damaged(what, offset)
    return struct.unpack_from(layout, data, offset + 4)


def _directory(data: bytes) -> tuple[int, ...]:
    """The number of its entries, its size and its offset."""
    at = data.rfind(b"PK\5\6")
    end = _record(data, at, b"PK\5\6", "<6xHII2x", "the end of the archive")
    if at < 20 or not data.startswith(b"PK\6\7", at - 20):
        return end
    offset = int.from_bytes(data[at - 12 : at - 4], "little")
    return _record(data, offset, b"PK\6\6", "<28xQQQ", "the end of a ZIP64 archive")


def _widened(numbers: list[int], extra: bytes) -> list[int]:
    """Each number that overflowed its field is in the ZIP64 extra field, in order."""
    at = 0
    while at + 4 <= len(extra) and extra[at : at + 2] != b"\1\0":
        at += 4 + int.from_bytes(extra[at + 2 : at + 4], "little")
    wide = (int.from_bytes(extra[start : start + 8], "little") for start in range(at + 4, len(extra) - 7, 8))
    return [next(wide, number) if number == _OVERFLOW else number for number in numbers]


def _unpacked(data: bytes, name: str, method: int, packed: bytes, size: int) -> bytes | None:
    try:
        if method == zipfile.ZIP_STORED:
            return packed
        if method != zipfile.ZIP_DEFLATED:
            return zipfile.ZipFile(io.BytesIO(data)).read(name)
        inflater = zlib.decompressobj(-zlib.MAX_WBITS)
        content = inflater.decompress(packed, min(size + 1, 2**62))
    except Exception:  # each method has errors of its own
        return None
    return content if inflater.eof else None


def _members(data: bytes) -> Iterator[tuple[str, bytes]]:
    count, directory_size, offset = _directory(data)
    end, packed_total = offset + directory_size, 0
    for _ in range(count):
        entry = _record(data, offset, b"PK\1\2", "<4xHH4xIIIHHH8xI", "an entry of the directory")
        flags, method, checksum, packed_size, size, name_size, extra_size, comment_size, local = entry
        name_end = offset + 46 + name_size
        spelt = data[offset + 46 : name_end]
        name = spelt.decode(errors="replace")
        size, packed_size, local = _widened([size, packed_size, local], data[name_end : name_end + extra_size])
        local_name_size, local_extra_size = _record(data, local, b"PK\3\4", "<22xHH", f"the member {name}")
        if data[local + 30 : local + 30 + local_name_size] != spelt:
            raise _damaged(f"the member {name}", local)
        # Members that overlap would unpack the same bytes again and again.
        if (packed_total := packed_total + packed_size) > len(data):
            raise _damaged(f"the member {name} once", offset)
        if flags & 1:
            raise ValueError(f"expected {name} stored or deflated, found it encrypted")
        start = local + 30 + local_name_size + local_extra_size
        content = _unpacked(data, name, method, data[start : start + packed_size], size)
        if content is None or len(content) != size or zlib.crc32(content) != checksum:
            raise _damaged(f"{name} to match its checksum", local)
        yield name, content
        offset = name_end + extra_size + comment_size
    if offset != end:
        raise _damaged("the end of the directory", offset)


def read_npz(data: bytes) -> dict[str, object]:
    """A member that is no array, such as a text file, is given as bytes."""
    arrays: dict[str, object] = {}
    for file, content in _members(data):
        name = file.removesuffix(".npy")
        try:
            if name in arrays:
                raise ValueError("expected each array once, found a duplicate")
            arrays[name] = read_npy(content) if name != file or content.startswith(b"\x93NUMPY") else content
        except (TypeError, ValueError) as error:
            error.add_note(f"in the array {name}")
            raise
    return arrays
