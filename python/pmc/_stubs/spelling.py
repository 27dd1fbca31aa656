"""Python's names and text, made safe for TypeScript source."""

from __future__ import annotations

import inspect
import json
import re

_RESERVED = frozenset(
    """arguments await break case catch class const continue debugger default delete do else enum eval export extends
    false finally for function if implements import in instanceof interface let new null package private protected
    public return static super switch this throw true try typeof var void while with yield any bigint boolean never
    number object string symbol undefined unknown pmc classes Module Array AsyncIterable Buffer Date Disposable Iterable
    Map Promise ReadonlyMap ReadonlySet Record Set""".split()  # noqa: SIM905
)


def identifier(name: str) -> str:
    safe = name if name.isidentifier() else re.sub(r"[^A-Za-z0-9_]|^(?=\d)", "_", name) or "_"
    return f"{safe}$" if safe in _RESERVED or safe.endswith("Array") else safe


def key(name: str) -> str:
    """`new(...)` would declare a constructor."""
    return name if re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) and name != "new" else json.dumps(name)


def union(options: list[str]) -> str:
    distinct = list(dict.fromkeys(options))
    if "pmc.PyHandle" in distinct:
        return "pmc.PyHandle"
    return " | ".join(distinct) or "never"


def grouped(type_: str) -> str:
    return type_ if re.fullmatch(r"[\w.]+", type_) else f"({type_})"


def comment(documented: object, indent: str = "") -> str:
    text = getattr(documented, "__doc__", None)
    if not isinstance(text, str) or not text.strip():
        return ""
    # A dataclass's docstring may show the address of a default, which differs from run to run.
    text = re.sub(r" at 0x[0-9a-f]+", "", inspect.cleandoc(text)).replace("*/", "*\\/").replace("@ts-", "@\u200bts-")
    lines = text.strip().splitlines()
    if len(lines) == 1:
        return f"{indent}/** {lines[0]} */\n"
    return f"{indent}/**\n" + "".join(f"{indent} * {line}".rstrip() + "\n" for line in lines) + f"{indent} */\n"
