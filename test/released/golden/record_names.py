"""Wrote python-names.json, with release 0.1.0 (dedcce8) on PYTHONPATH."""

import inspect
import json
import sys
from pathlib import Path

here = Path(__file__).parent
sys.path.append(str(here.parent))
from released_names import parameters_of, roots  # noqa: E402


def members_of(value):
    """The public and special names that pmc's own classes give it, or the collections that they derive from."""
    cls = value if inspect.isclass(value) else type(value)
    bases = [base for base in cls.__mro__ if base.__module__.startswith(("pmc", "collections"))]
    for name in sorted({name for base in bases for name in vars(base)}):
        is_special = name.startswith("__") and inspect.isfunction(inspect.getattr_static(cls, name))
        if is_special and name not in ("__init__", "__reduce__") or not name.startswith("_"):
            yield name
    if not inspect.isclass(value):
        yield from (name for name in getattr(value, "__dict__", ()) if not name.startswith("_"))


names = {}
for name, value in roots().items():
    if inspect.ismodule(value):
        for export in sorted(value.__all__):
            one = getattr(value, export)
            names[f"{name}:{export}"] = parameters_of(one)
            for member in members_of(one):
                names[f"{name}:{export}.{member}"] = parameters_of(getattr(one, member))
    else:
        names.update({f"{name}:{member}": parameters_of(getattr(value, member)) for member in members_of(value)})
(here / "python-names.json").write_text(json.dumps({key: " ".join(words) for key, words in names.items()}, indent=2))
