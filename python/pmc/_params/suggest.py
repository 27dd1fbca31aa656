from __future__ import annotations

import difflib
from collections.abc import Iterable


def suggestion(word: str, names: Iterable[str]) -> str:
    """The words " (did you mean NAME?)", or nothing if no name is near."""
    known = {name.lower(): name for name in names}
    near = difflib.get_close_matches(word[:200].lower(), known, n=1, cutoff=0.65)
    return f" (did you mean {known[near[0]]}?)" if near else ""
