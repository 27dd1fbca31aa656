"""Finds the compiled core and takes its place. Inside Node the addon supplies the module, and this file never runs."""

from __future__ import annotations

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec


def _platform_name() -> str:
    """The folder of prebuilds/ for this Python, which may differ from Node's."""
    if sys.platform == "win32":
        return "win32-arm64" if "(ARM64)" in sys.version else "win32-x64" if sys.maxsize > 2**32 else "win32-ia32"
    machine = os.uname().machine
    name = f"{sys.platform}-" + {"x86_64": "x64", "aarch64": "arm64"}.get(machine, machine)
    is_musl = sys.platform == "linux" and "musl" in EXTENSION_SUFFIXES[0]
    return f"{name}-musl" if is_musl else name


def _candidates() -> list[str]:
    if addon := os.environ.get("PMC_ADDON"):
        return [os.path.join(os.path.dirname(addon), "pmc_extension.node")]
    here = os.path.dirname(os.path.abspath(__file__))
    npm_package = os.path.dirname(os.path.dirname(here))
    return [
        *(os.path.join(here, f"_extension{suffix}") for suffix in EXTENSION_SUFFIXES),
        os.path.join(npm_package, "build", "Release", "pmc_extension.node"),
        os.path.join(npm_package, "prebuilds", _platform_name(), "pmc_extension.node"),
    ]


def _load() -> None:
    candidates = _candidates()
    path = next(filter(os.path.exists, candidates), None)
    if path is None:
        tried = "".join(f"\n  {candidate}" for candidate in candidates)
        raise ImportError(f"pmc's compiled core was not found. Tried:{tried}\nRun `pip install .` or `npm run build`.")
    loader = ExtensionFileLoader("pmc._extension", path)
    sys.modules[__name__] = loader.create_module(ModuleSpec(loader.name, loader, origin=path))


_load()
