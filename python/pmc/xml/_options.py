"""The `xml=` options of a registration. JavaScript's spellings are accepted too."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pmc._types.mismatch import describe
from pmc.xml._shapes import undeclarable

Options = dict[str, Any]

_TYPE_OPTIONS = ("name", "namespace", "attributes", "text", "fields", "to_text", "from_text")
_FIELD_OPTIONS = ("name", "namespace", "attribute", "text", "wrapped", "item", "key", "alternating", "by_type")
_RESPELLED = {"toText": "to_text", "fromText": "from_text", "byType": "by_type"}


def _checked(owner: str, given: object, allowed: Sequence[str]) -> Options:
    if not isinstance(given, Mapping):
        raise undeclarable(owner, f"expected a dict of options, found {describe(given)}")
    options = {_RESPELLED.get(key) or str(key): value for key, value in given.items() if value is not None}
    if stray := [key for key in options if key not in allowed]:
        raise undeclarable(owner, f"expected one of {', '.join(allowed)}, found {stray[0]}")
    return options


def type_options(owner: str, xml: object) -> Options:
    options = _checked(owner, {} if xml is None else xml, _TYPE_OPTIONS)
    if ("to_text" in options) != ("from_text" in options):
        raise undeclarable(owner, "expected both to_text and from_text, as Python functions")
    return options


def field_options(owner: str, options: Options, names: Sequence[str]) -> dict[str, Options]:
    """What a type's options say of each field that they mention."""
    found: dict[str, Options] = {}

    def add(name: str, more: object) -> None:
        if name not in names:
            raise undeclarable(owner, f"expected one of the fields {', '.join(names)}, found {name}")
        found[name] = found.get(name, {}) | _checked(f"{owner}.{name}", more, _FIELD_OPTIONS)

    for name in options.get("attributes", ()):
        add(name, {"attribute": True})
    if "text" in options:
        add(options["text"], {"text": True})
    for name, given in options.get("fields", {}).items():
        if not isinstance(given, str):
            add(name, given)
        elif given == "#text":
            add(name, {"text": True})
        else:
            add(name, {"attribute": True, "name": given[1:] or name} if given.startswith("@") else {"name": given})
    return found
