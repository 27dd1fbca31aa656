"""Which process started which, on Windows."""

from __future__ import annotations

import ctypes
import sys
from ctypes import wintypes

assert sys.platform == "win32"

_SNAPSHOT_OF_PROCESSES = 2
_QUERY_LIMITED_INFORMATION = 0x1000

_kernel = ctypes.WinDLL("kernel32")
_kernel.CreateToolhelp32Snapshot.restype = _kernel.OpenProcess.restype = wintypes.HANDLE


class _Entry(ctypes.Structure):
    """PROCESSENTRY32W"""

    _fields_ = (
        ("size", wintypes.DWORD),
        ("usage", wintypes.DWORD),
        ("process", wintypes.DWORD),
        ("heap", ctypes.c_size_t),
        ("module", wintypes.DWORD),
        ("threads", wintypes.DWORD),
        ("parent", wintypes.DWORD),
        ("priority", wintypes.LONG),
        ("flags", wintypes.DWORD),
        ("file", wintypes.WCHAR * wintypes.MAX_PATH),
    )


def _start_of(process: int) -> int:
    """0 if it cannot be known."""
    times = [ctypes.c_uint64() for _ in range(4)]
    if handle := wintypes.HANDLE(_kernel.OpenProcess(_QUERY_LIMITED_INFORMATION, False, process)):
        _kernel.GetProcessTimes(handle, *map(ctypes.byref, times))
        _kernel.CloseHandle(handle)
    return times[0].value


def parents() -> list[tuple[int, int]]:
    """Each process with its parent."""
    snapshot = wintypes.HANDLE(_kernel.CreateToolhelp32Snapshot(_SNAPSHOT_OF_PROCESSES, 0))
    entry = _Entry(ctypes.sizeof(_Entry))
    found = {}
    has_entry = _kernel.Process32FirstW(snapshot, ctypes.byref(entry))
    while has_entry:
        found[entry.process] = entry.parent
        has_entry = _kernel.Process32NextW(snapshot, ctypes.byref(entry))
    _kernel.CloseHandle(snapshot)
    starts = {process: _start_of(process) for process in found}
    # An orphan keeps its parent's id, which a later process may have been given.
    return [(process, parent) for process, parent in found.items() if 0 < starts.get(parent, 0) <= starts[process]]
