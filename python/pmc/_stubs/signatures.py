"""A callable's parameters as TypeScript signatures, with keywords through `kw({...})`."""

from __future__ import annotations

import inspect
import typing
from inspect import Parameter
from typing import Any

from pmc._stubs.annotations import HANDLE, Annotations
from pmc._stubs.spelling import grouped, identifier, key
from pmc._types.annotations import signature_of
from pmc._types.model import hints_of

_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


def _optional(parameter: Parameter) -> str:
    return "" if parameter.default is Parameter.empty else "?"


def _parameter_lists(parameters: list[Parameter], types: dict[str, str]) -> list[list[str]]:
    """Every way to call it: all by position, and each split between positions and keywords."""
    positional = [p for p in parameters if p.kind in _POSITIONAL]
    named = [p for p in parameters if p.kind is Parameter.KEYWORD_ONLY]
    rest = [
        f"...{identifier(p.name)}: {grouped(types[p.name])}[]" for p in parameters if p.kind is Parameter.VAR_POSITIONAL
    ]
    takes_any_name = any(p.kind is Parameter.VAR_KEYWORD for p in parameters)
    lists = []
    if all(map(_optional, named)):
        lists.append([f"{identifier(p.name)}{_optional(p)}: {types[p.name]}" for p in positional] + rest)
    for count in range(len(positional), -1, -1):
        later = positional[count:]
        if any(p.kind is Parameter.POSITIONAL_ONLY and not _optional(p) for p in later):
            break
        keywords = [p for p in later if p.kind is Parameter.POSITIONAL_OR_KEYWORD] + named
        if keywords or takes_any_name:
            members = [f"{key(p.name)}{_optional(p)}: {types[p.name]}" for p in keywords]
            members += ["[name: string]: unknown"] if takes_any_name else []
            given = [f"{identifier(p.name)}: {types[p.name]}" for p in positional[:count]] + ([] if later else rest)
            lists.append([*given, f"$kw: pmc.Keywords<{{ {'; '.join(members)} }}>"])
    return lists


def _result(function: Any, hints: dict[str, Any], annotations: Annotations) -> str:
    inner = inspect.unwrap(function)
    is_generator = inspect.isgeneratorfunction(inner) or inspect.isasyncgenfunction(inner)
    if is_generator and getattr(function, "__globals__", {}).get("__name__") == "contextlib":
        return HANDLE  # a context manager, whatever its generator yields
    result = annotations.of(hints["return"], False) if "return" in hints else HANDLE
    return f"Promise<{result}>" if inspect.iscoroutinefunction(function) else result


def signatures(
    callee: Any, annotations: Annotations, *, is_method: bool = False, result: str | None = None
) -> list[str]:
    """Each is `(parameters): result`. For a class, those of its constructor."""
    overloads = typing.get_overloads(callee) if inspect.isfunction(callee) else []
    texts = []
    for function in overloads or [callee]:
        try:
            parameters = list(signature_of(function).parameters.values())
            source = inspect.unwrap(function.__init__ if inspect.isclass(function) else function)
            hints = hints_of(source) if hasattr(source, "__globals__") else {}
        except Exception:
            texts.append(f"(...args: {HANDLE}[]): {result or HANDLE}")
            continue
        if isinstance(function, type):
            # A dataclass's own __init__ has annotations that may not resolve where it was made.
            hints |= {name: hint for name, hint in hints_of(function).items() if hints.get(name, Any) is Any}
        if is_method and parameters and parameters[0].kind in _POSITIONAL:
            del parameters[0]
        types = {p.name: annotations.of(hints[p.name], True) if p.name in hints else HANDLE for p in parameters}
        lists = [", ".join(parts) for parts in _parameter_lists(parameters, types)]
        # The plain form stands alone for the sake of editors. Overloads take one signature each, as Async keeps six.
        plain = [lists.pop(0)] if not overloads and "$kw" not in lists[0] else []
        together = ["...args: " + " | ".join(f"[{parts}]" for parts in lists)] if lists else []
        texts += [f"({parts}): {result or _result(function, hints, annotations)}" for parts in plain + together]
    return texts
