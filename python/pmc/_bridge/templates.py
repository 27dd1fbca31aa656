"""The `py` tag. Its source has a variable in place of each `${}`, so a value is never spliced in."""

from __future__ import annotations

import ast
import builtins
import functools
import re
import sys
import textwrap
from collections.abc import Callable
from types import FunctionType
from typing import Any

from pmc._bridge.frames import TEMPLATE_FILE

# ts/bridge/template.ts writes these.
_VARIABLE = re.compile(r" ?__js(\d+)__ ?")
_MOST_NAMED = 4096
_names: dict[str, str] = {}


def _as_written(source: str) -> str:
    return _VARIABLE.sub("${...}", source).strip()


def _parse(source: str) -> list[ast.stmt]:
    """An expression, which may span lines, becomes a `return`."""
    try:
        return [ast.Return(ast.parse(f"({source}\n)", TEMPLATE_FILE, "eval").body)] if source.strip() else []
    except SyntaxError as not_an_expression:
        try:
            return ast.parse(
                textwrap.dedent(re.sub(r"(?m)^( *) (?=__js\d)", r"\1", source)).strip(), TEMPLATE_FILE
            ).body
        except SyntaxError as error:
            problem = error.msg if "=" in source else not_an_expression.msg
    raise SyntaxError(f"expected a Python expression or assignment, found py`{_as_written(source)}`: {problem}")


def _check_variables(body: list[ast.stmt], names: list[str], source: str) -> None:
    nodes = [node for statement in body for node in ast.walk(statement)]
    read = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)}
    read |= {node.target.id for node in nodes if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name)}
    if not read.issuperset(names):
        raise SyntaxError(
            f"expected each ${{}} where Python reads a variable, found one in a string, in a comment, after a dot or "
            f"being assigned to: py`{_as_written(source)}`. It needs no quotes"
        )


@functools.lru_cache(maxsize=4096)
def _compile(source: str, count: int, is_async: bool) -> tuple[Callable[..., Any], bool]:
    """The function, and whether its result is that of a call."""
    names = [f"__js{index}__" for index in range(count)]
    body = _parse(source)
    if not body:
        raise SyntaxError("expected a Python expression, found an empty py``")
    _check_variables(body, names, source)
    module: Any = ast.parse(f"{'async ' * is_async}def template({', '.join(names)}): pass")
    module.body[0].body = body
    try:
        code = compile(ast.fix_missing_locations(module), TEMPLATE_FILE, "exec", dont_inherit=True)
    except SyntaxError as error:
        hint = ". Write py.async`...` to await" if "await" in source and not is_async else ""
        raise SyntaxError(f"{error.msg} in py`{_as_written(source)}`{hint}") from None
    inner = next(constant for constant in code.co_consts if isinstance(constant, type(code)))
    is_call = isinstance(body[0], ast.Return) and isinstance(body[0].value, ast.Call)
    return FunctionType(inner, {"__name__": "__main__", "__builtins__": builtins}), is_call


def name_for(source: str, count: int) -> str | None:
    """Makes it a function of the runtime, which is the quickest to call. None once there are too many of those."""
    if source not in _names and len(_names) < _MOST_NAMED:
        function = _compile(source, count, False)[0]
        name = f"template_{id(function):x}"
        setattr(sys.modules["pmc._bridge.runtime"], name, function)
        _names[source] = name
    return _names.get(source)


def run(source: str, *values: object) -> object:
    return _compile(source, len(values), False)[0](*values)


async def run_async(source: str, *values: object) -> object:
    function, is_call = _compile(source, len(values), True)
    result = await function(*values)
    # As JavaScript would await what the same call returned.
    return await result if is_call and hasattr(type(result), "__await__") else result
