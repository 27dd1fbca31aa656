"""`pmc stubs`: TypeScript declarations from a module's stubs, annotations and docstrings."""

from __future__ import annotations

import gc
import os
import sys
import warnings

from pmc._imports import modules
from pmc._stubs import sources
from pmc._stubs.declarations import Declarations


def main() -> None:
    module, is_file = sys.argv[1], sys.argv[2] == "true"
    # Whatever the module prints as it loads must stay out of the declarations.
    with os.fdopen(os.dup(1), "w", encoding="utf-8", errors="backslashreplace", newline="\n") as output:
        os.dup2(2, 1)
        modules.add_to_path([os.getcwd()], last=True)
        loaded = modules.import_file(module) if is_file else modules.import_name(module)
        # Every member is read, the deprecated ones too.
        warnings.simplefilter("ignore")
        # Syntax trees are kept to the end, and the collector would visit them over and over.
        gc.disable()
        text = Declarations(loaded).text()
        # The command shows the first lines as warnings, up to the empty one.
        output.write("".join(f"cannot read {problem}\n" for problem in sources.unreadable) + "\n" + text)
