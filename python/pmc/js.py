"""Node, from a Python program that runs inside it."""

from __future__ import annotations

import sys
from typing import Any

from pmc import _native
from pmc._protocol import Operation

__all__ = ["globalThis", "require"]  # noqa: F822 (read through __getattr__)


def _ask(operation: int, *args: object) -> Any:
    host = sys.modules.get("pmc._host")
    if host is None:
        raise RuntimeError(
            "expected to run inside Node for pmc.js, found a Python of its own. Start the program with `npx pmc run`"
        )
    return _native.request(host.js_root(), operation, *args)


def require(name: str) -> Any:
    """An npm package, one of Node's own modules or a file, resolved from the working directory."""
    if not isinstance(name, str):
        raise TypeError(f"expected a package's name or a file's path as a str, found {type(name).__name__}")
    return _ask(Operation.REQUIRE, name)


def __getattr__(name: str) -> Any:
    if name != "globalThis":
        raise AttributeError(f"module 'pmc.js' has no attribute {name!r}")
    return _ask(Operation.GLOBAL)
