r"""In quotes, C:\temp\new holds a tab and a line feed. ts/params/paths.ts is its twin."""

from __future__ import annotations

import re
import warnings
from pathlib import PurePath

from pmc._params.file import STRING
from pmc._params.spelling import STRUCTURED
from pmc._types.mismatch import Mismatch

_TOKEN = rf"(?:#|//).*|/\*[\s\S]*?(?:\*/|\Z)|(\w*)({STRING})?"
_GARBLED = r"""(["']+)(?:[A-Za-z]:|\.\.?)(\\[tnr])[a-z]"""


def check_paths(name: str, text: str, is_spaced: bool, value: object) -> None:
    r"""`value` was read from `text`.

    to_text and to_argv write a real tab as `name="C:\temp"`, so that very form keeps its meaning, with a warning. Any
    other is a person's, and is refused.
    """
    if "\\" not in text or not STRUCTURED.match(text):
        return
    if isinstance(value, (str, PurePath)) and not re.search(r"[\t\n\r]", str(value)):
        return
    for prefix, string in re.findall(_TOKEN, text):
        if re.search("[rRbB]", prefix) or not (start := re.match(_GARBLED, string)):
            continue
        found = rf"{start[2]} in {string[:60]} (write \\ for the backslash itself)"
        problem = f"expected no control character in a path, found {found}"
        if is_spaced or prefix or start[1] != '"':
            raise Mismatch(problem)
        warnings.warn(f"{problem} at {name}", stacklevel=1)
