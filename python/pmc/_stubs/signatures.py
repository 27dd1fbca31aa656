"""Signatures as TypeScript, with keywords through `kw({...})`."""

from __future__ import annotations

import inspect
import json
from collections.abc import Sequence
from dataclasses import replace

from pmc._stubs.arguments import Arguments
from pmc._stubs.model import ANY, NONE, Literal, Parameter, Signature, is_instance, options_of, union_of
from pmc._stubs.overloads import Overloads, merged
from pmc._stubs.spelling import HANDLE, grouped, identifier, key

_KIND = inspect.Parameter
_NOT_KEYWORDS = "$.Value"


def _mark(parameter: Parameter) -> str:
    return "?" if parameter.is_optional else ""


def _without_none(signature: Signature) -> Signature:
    """`Self | None` beside `inplace` is None only for a caller who does not look."""
    options = [one for one in options_of(signature.result) if one != NONE]
    is_in_place = any(one.name == "inplace" and not isinstance(one.type, Literal) for one in signature.parameters)
    return replace(signature, result=union_of(options)) if is_in_place and options else signature


class Signatures:
    def __init__(self, arguments: Arguments, is_library: bool) -> None:
        self._arguments = arguments
        self._overloads = Overloads(arguments)
        self._is_library = is_library

    def _by_position(self, parameter: Parameter, takes_keywords: bool) -> str:
        """`any` would let a misspelt `kw({...})` pass for this argument, unless the call could not do without it."""
        text = self._arguments.of(parameter.type)
        is_open = not parameter.is_optional and (
            parameter.type == ANY or is_instance(parameter.type, "builtins.object")
        )
        return _NOT_KEYWORDS if text == HANDLE and self._is_library and takes_keywords and not is_open else text

    def _plain(self, signature: Signature) -> str | None:
        """The parameters of a call with no keywords, if there is such a call."""
        parameters = signature.parameters
        if any(one.kind is _KIND.KEYWORD_ONLY and not one.is_optional for one in parameters):
            return None
        takes_keywords = any(one.is_named or one.kind is _KIND.VAR_KEYWORD for one in parameters)
        parts, labels = [], set()
        for one in parameters:
            label, text = identifier(one.name), self._by_position(one, takes_keywords)
            while label in labels:
                label += "_"
            labels.add(label)
            if one.is_positional:
                parts.append(f"{label}{_mark(one)}: {text}")
            elif one.kind is _KIND.VAR_POSITIONAL:
                parts.append(f"...{label}: {grouped(text)}[]")
        return ", ".join(parts)

    def _with_keywords(self, signature: Signature) -> str | None:
        """The lists of arguments that end in `kw({...})`, if it takes any."""
        parameters, spell = signature.parameters, self._arguments.of
        members = [f"{key(one.name)}{_mark(one)}: {spell(one.type)}" for one in parameters if one.is_named]
        members += ["[name: string]: unknown" for one in parameters if one.kind is _KIND.VAR_KEYWORD]
        if not members:
            return None
        leading = [
            f"{grouped(spell(p.type))}?" if p.is_optional else spell(p.type)
            for p in parameters
            if p.kind is _KIND.POSITIONAL_ONLY
        ]
        either_way = [json.dumps(one.name) for one in parameters if one.kind is _KIND.POSITIONAL_OR_KEYWORD]
        rest = [f"{grouped(spell(one.type))}[]" for one in parameters if one.kind is _KIND.VAR_POSITIONAL]
        parts = [f"{{ {'; '.join(members)} }}", f"[{', '.join(either_way)}]", f"[{', '.join(leading)}]", *rest]
        while parts[-1] == "[]":
            parts.pop()
        return f"$.ByName<{', '.join(parts)}>"

    def _lists(self, overloads: Sequence[Signature]) -> str:
        """Every list of arguments that any of them takes, as one union."""
        lists = []
        for one in overloads:
            plain = self._plain(one)
            lists += [None if plain is None else f"[{plain}]", self._with_keywords(one)]
        return " | ".join(dict.fromkeys(filter(None, lists)))

    def of_constructor(self, overloads: Sequence[Signature]) -> str:
        return self._lists([merged(overloads)] if self._is_library and len(overloads) > 1 else overloads)

    def of(self, overloads: Sequence[Signature], *, is_method: bool = False) -> list[str]:
        """Each is `(parameters): result`."""
        spell = self._arguments.results.of
        overloads = [_without_none(one) for one in overloads] if self._is_library else overloads
        groups = [list(overloads)]
        if len(overloads) > 1 and self._is_library:
            groups = self._overloads.grouped(overloads)
        elif len(overloads) > 1:
            groups = [[one] for one in self._overloads.made_true(overloads)]

        def form(lists: str, signature: Signature) -> str:
            # TypeScript erases the type parameter when it checks an override, which then need not take `kw({...})`.
            parameters = f"<$A extends {lists}>(...args: $A)" if is_method else f"(...args: {lists})"
            return f"{parameters}: {spell(signature.result)}"

        signature = groups[-1][0]
        plain, named = self._plain(signature), self._with_keywords(signature)
        # Never the last form, which TypeScript's errors quote.
        unknown = [f"<$A extends unknown[]>(...args: $.EndingUnknown<$A>): {spell(signature.result)}"]
        unknown = unknown if plain and _NOT_KEYWORDS in plain else []
        if len(groups) > 1:
            return unknown + [form(self._lists(group), group[0]) for group in groups]
        # The plain form stands alone for the sake of editors.
        forms = [] if plain is None else [f"({plain}): {spell(signature.result)}"]
        return [*forms, *unknown, form(named, signature)] if named else forms
