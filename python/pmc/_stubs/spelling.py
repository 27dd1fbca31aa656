"""Python's names and text, made safe for TypeScript source."""

from __future__ import annotations

import inspect
import json
import re
from collections.abc import Iterable

HANDLE = "any"

_RESERVED = frozenset(
    """arguments await break case catch class const continue debugger default delete do else enum eval export extends
    false finally for function if implements import in instanceof interface let new null package private protected
    public return static super switch this throw true try typeof var void while with yield any bigint boolean never
    number object string symbol undefined unknown pmc classes Module Array AsyncIterable Buffer Date Disposable Iterable
    Map Promise ReadonlyMap ReadonlySet Record Set ArrayBuffer ArrayBufferView Capitalize""".split()  # noqa: SIM905
)


def identifier(name: str) -> str:
    safe = name if name.isidentifier() else re.sub(r"[^A-Za-z0-9_]|^(?=\d)", "_", name) or "_"
    return f"{safe}$" if safe in _RESERVED or safe.endswith("Array") else safe


def key(name: str) -> str:
    """`new(...)` would declare a constructor."""
    return name if re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) and name != "new" else json.dumps(name)


def member_key(name: str) -> str:
    """A handle hides `then`, so that it can be awaited."""
    return "then_" if name == "then" else key(name)


def literal(value: object) -> str:
    return f"{value}n" if type(value) is int and abs(value) >= 2**53 else json.dumps(value)


def union(options: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(options))
    return HANDLE if HANDLE in distinct else " | ".join(distinct) or "never"


def names(texts: Iterable[str]) -> str:
    return union(map(json.dumps, texts))


def grouped(type_: str) -> str:
    return type_ if re.fullmatch(r"[\w.$]+", type_) else f"({type_})"


def comment(doc: object, indent: str = "", *, is_brief: bool = False) -> str:
    if not isinstance(doc, str) or not doc.strip():
        return ""
    text = inspect.cleandoc(doc).strip()
    if is_brief:
        # A function that is written in C begins with its signature.
        paragraphs = [one for one in re.split(r"\n\s*\n", text, maxsplit=4) if not re.match(r"[\w.]+\(|--$", one)]
        text = " ".join(next(iter(paragraphs), text).split())
    # A dataclass's docstring may show the address of a default, which differs from run to run.
    lines = re.sub(r" at 0x[0-9a-fA-F]+", "", text).replace("*/", "*\\/").replace("@ts-", "@\u200bts-").splitlines()
    if len(lines) == 1:
        return f"{indent}/** {lines[0]} */\n"
    return f"{indent}/**\n" + "".join(f"{indent} * {line}".rstrip() + "\n" for line in lines) + f"{indent} */\n"
