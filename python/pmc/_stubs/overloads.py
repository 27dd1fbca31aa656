"""Overloads that stay true in TypeScript, which tells fewer of Python's types apart and takes the first that fits."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from dataclasses import replace

from pmc._stubs.arguments import Arguments
from pmc._stubs.model import ANY, UNTYPED, Parameter, Signature, Type, union_of
from pmc._stubs.spelling import HANDLE

_KIND = inspect.Parameter
# As many as `Async` and `Ref` keep.
_MOST_SIGNATURES = 6
_MOST_OVERLOADS = 10


def _family(text: str) -> str:
    if text in ("null", "undefined"):
        return "none"
    if text in ("boolean", "true", "false"):
        return "boolean"
    if text == "string" or text.startswith('"'):
        return "string"
    is_number = text in ("number", "bigint", "$.Integer", "$.Numeric", "pmc.Float") or text.lstrip("-")[0].isdigit()
    return "number" if is_number else "object"


def _is_literal(text: str) -> bool:
    return text in ("true", "false") or text[0] in '"-0123456789'


def _overlap(one: str, other: str) -> bool:
    if one == other or HANDLE in (one, other):
        return True
    return _family(one) == _family(other) and not (_is_literal(one) and _is_literal(other))


def _counterpart(parameter: Parameter, own: Signature, other: Signature) -> Parameter | None:
    """The parameter of `other` that the same argument would fill."""
    positional = [one for one in other.parameters if one.is_positional]
    index = own.parameters.index(parameter)
    if parameter.is_positional and index < len(positional):
        return positional[index]
    kinds = [_KIND.VAR_POSITIONAL] if parameter.is_positional else [_KIND.VAR_KEYWORD, parameter.kind]
    named = (one for one in other.parameters if one.name == parameter.name)
    rest = (one for one in other.parameters if one.kind in kinds and not one.is_named)
    return next(named, None) or next(rest, None)


def merged(overloads: Sequence[Signature]) -> Signature:
    """One signature that takes every call that any of them does. Its result is for the caller to set."""
    positional = [[one for one in signature.parameters if one.is_positional] for signature in overloads]
    everything = [one for signature in overloads for one in signature.parameters]

    def joined(name: str, kind: inspect._ParameterKind, group: list[Parameter], is_optional: bool) -> Parameter:
        return Parameter(name, kind, union_of(one.type for one in group), is_optional)

    def is_always_required(name: str) -> bool:
        return all(any(p.name == name and not p.is_optional for p in one.parameters) for one in overloads)

    rest = [one for one in everything if one.kind is _KIND.VAR_POSITIONAL]
    slots = [[row[index] for row in positional if index < len(row)] for index in range(max(map(len, positional)))]
    # Where the overloads disagree on a position's name, every name is offered as a keyword of its own.
    agreed = len(slots)
    while agreed and len({(one.name, one.kind) for one in slots[agreed - 1]}) == 1:
        agreed -= 1
    parameters: list[Parameter] = []
    for index, slot in enumerate(slots):
        kind = slot[0].kind if index >= agreed else _KIND.POSITIONAL_ONLY
        namesakes = [one for one in everything if one.name == slot[0].name]
        is_needed = len(slot) == len(overloads) and not any(one.is_optional for one in slot)
        is_needed = is_needed and (index >= agreed or not any(one.is_named for one in slot))
        is_optional = not is_needed or any(one.is_optional for one in parameters)
        parameters.append(joined(slot[0].name, kind, slot + namesakes + rest, is_optional))
    parameters += [joined("rest", _KIND.VAR_POSITIONAL, rest, True)] if rest else []
    taken = {one.name for one in parameters if one.is_named}
    for name in dict.fromkeys(one.name for one in everything if one.is_named and one.name not in taken):
        namesakes = [one for one in everything if one.name == name]
        is_needed = is_always_required(name) and not any(one.is_positional for one in namesakes)
        parameters.append(joined(name, _KIND.KEYWORD_ONLY, namesakes, not is_needed))
    parameters += [one for one in everything if one.kind is _KIND.VAR_KEYWORD][:1]
    return Signature(tuple(parameters), ANY)


class Overloads:
    def __init__(self, arguments: Arguments) -> None:
        self._arguments = arguments
        self._results = arguments.results

    def _texts(self, type_: Type) -> set[str]:
        return {option.text for option in self._arguments.options(type_)}

    def _accepts_needs(self, one: Signature, other: Signature) -> bool:
        for parameter in (p for p in one.parameters if not p.is_optional):
            twin = _counterpart(parameter, one, other)
            if not twin or not any(_overlap(a, b) for a in self._texts(parameter.type) for b in self._texts(twin.type)):
                return False
        return True

    def _share_a_call(self, one: Signature, other: Signature) -> bool:
        return self._accepts_needs(one, other) and self._accepts_needs(other, one)

    def _steals_from(self, one: Signature, later: Signature) -> bool:
        """Whether TypeScript may choose `one` for a call for which Python's checkers would choose `later`."""
        if not self._share_a_call(one, later):
            return False
        if one.receiver not in (ANY, later.receiver):
            return True
        for parameter in one.parameters:
            twin = _counterpart(parameter, one, later)
            if twin and twin.type != parameter.type:
                options = self._arguments.options(parameter.type)
                theirs = self._texts(twin.type) - {option.text for option in options if option.is_exact}
                if any(_overlap(option.text, text) for option in options if not option.is_exact for text in theirs):
                    return True
        return False

    def _is_loose_beside(self, one: Signature, other: Signature) -> bool:
        required = ((p, _counterpart(p, one, other)) for p in one.parameters if not p.is_optional)
        return any(twin and twin.type != p.type and self._texts(p.type) & {HANDLE, "$.Dict"} for p, twin in required)

    def _for_untyped(self, overloads: Sequence[Signature], last: Signature) -> list[Signature]:
        """If the first argument chooses the result, one of type `any` must get the vaguest."""
        firsts = {frozenset(self._texts(one.parameters[0].type)) for one in overloads if one.parameters}
        if len(firsts) < 2 or not last.parameters[0].is_positional:
            return []
        first = replace(last.parameters[0], type=UNTYPED, is_optional=False)
        return [replace(last, parameters=(first, *last.parameters[1:]))]

    def made_true(self, overloads: Sequence[Signature]) -> list[Signature]:
        """Each one's result also covers the calls that it takes from later ones."""
        found = []
        for index, one in enumerate(overloads):
            rivals = [later.result for later in overloads[index + 1 :] if self._steals_from(one, later)]
            # TypeScript first looks for a signature whose parameters are supertypes, and a loose one is no object's.
            loose = (earlier for earlier in overloads[:index] if self._is_loose_beside(earlier, one))
            rivals += [earlier.result for earlier in loose if self._steals_from(one, earlier)]
            found.append(replace(one, result=self._results.joined([one.result, *rivals])))
        return found

    def grouped(self, overloads: Sequence[Signature]) -> list[list[Signature]]:
        """A library's: runs with one result, as far as they tell more than the last, which takes every call."""
        last = replace(merged(overloads), result=self._results.joined([one.result for one in overloads]))
        vague = self._results.of(last.result)
        kept: list[Signature] = []
        for one in reversed(self.made_true(overloads)[:_MOST_OVERLOADS]):
            if self._results.of(one.result) != vague or any(self._share_a_call(one, later) for later in kept):
                kept.insert(0, one)
        groups: list[list[Signature]] = []
        for one in kept:
            if groups and self._results.of(groups[-1][0].result) == self._results.of(one.result):
                groups[-1].append(one)
            else:
                groups.append([one])
        untyped = self._for_untyped(overloads, last) if groups else []
        return [*([untyped] if untyped else []), *groups][: _MOST_SIGNATURES - 1] + [[last]]
