"""`pmc stubs`: TypeScript declarations from a module's signatures, annotations and docstrings."""

from __future__ import annotations

import os
import sys

from pmc._imports import modules
from pmc._stubs.declarations import Declarations


def main() -> None:
    module, is_file = sys.argv[1], sys.argv[2] == "true"
    # Whatever the module prints as it loads must stay out of the declarations.
    with os.fdopen(os.dup(1), "w", encoding="utf-8", errors="backslashreplace", newline="\n") as output:
        os.dup2(2, 1)
        modules.add_to_path([os.getcwd()], last=True)
        output.write(Declarations(modules.import_file(module) if is_file else modules.import_name(module)).text())
