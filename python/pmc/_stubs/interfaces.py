"""The declarations of a class's instances."""

from __future__ import annotations

import enum
import re
from collections import abc
from collections.abc import Callable, Set

from pmc._registry.lookup import entry_for
from pmc._stubs import corrections
from pmc._stubs.annotations import class_of, of_object
from pmc._stubs.arguments import Arguments
from pmc._stubs.hierarchy import Field, bases_of, fields_of, is_named_tuple, lineage_of, parameters_of, scope_for
from pmc._stubs.members import attribute, is_public, member_named, own_members, owners_in, type_of_value
from pmc._stubs.model import (
    ANY,
    SELF,
    SMALL_INTEGER,
    Attribute,
    Class,
    Function,
    Instance,
    Literal,
    Member,
    Signature,
    Type,
    Variable,
    Verbatim,
    is_instance,
    options_of,
    replaced,
    union_of,
    without_variables,
)
from pmc._stubs.names import Names, Role, brand_of, is_copied
from pmc._stubs.results import THIS
from pmc._stubs.signatures import Signatures
from pmc._stubs.spelling import HANDLE, comment, identifier, key, member_key, names
from pmc._stubs.table import NDARRAY, argument_at

# An int under one of these names counts things in memory, so it is never a bigint.
_COUNT = re.compile(r"shape|strides|ndim|size|itemsize|nbytes|height|width|len|count|nunique|nnz|n_\w+|arg(min|max)")
_TEXT_KEYS = ("builtins.str", "builtins.object", "collections.abc.Hashable")


def _takes_text(signature: Signature) -> bool:
    keys = options_of(without_variables(signature.parameters[0].type)) if signature.parameters else ()
    return any(
        one == ANY or is_instance(one, *_TEXT_KEYS) or (isinstance(one, Literal) and one.kind is str) for one in keys
    )


def _type_parameter(name: str) -> str:
    return f"{identifier(name)}$T"


class Interfaces:
    def __init__(self, names_: Names) -> None:
        self._names = names_
        self._is_library = names_.is_library
        self._arguments = Arguments(names_)
        self.results = self._arguments.results
        self.signatures = Signatures(self._arguments, self._is_library)

    def comment(self, doc: object, indent: str = "") -> str:
        return comment(doc, indent, is_brief=self._is_library)

    def member(self, name: str, member: Member, indent: str = "  ", *, is_method: bool = False) -> str:
        text, label = self.comment(member.doc, indent), "" if name == "__call__" else member_key(name)
        if isinstance(member, Function):
            forms = self.signatures.of(member.overloads, is_method=is_method)
            return text + "".join(f"{indent}{label}{form};\n" for form in forms)
        type_ = self.results.of(member.type)
        if member.is_writable and is_method and self._is_library and type_ != HANDLE:
            # A setter converts: `df.columns` takes a list.
            return f"{text}{indent}get {label}(): {type_};\n{indent}set {label}(value: {HANDLE});\n"
        return f"{text}{indent}{'' if member.is_writable else 'readonly '}{label}: {type_};\n"

    def view(self, cls: Class, owner: Class | None) -> Callable[[Type], Type]:
        """Rewrites a result of `owner` for the interface of `cls`, or with no owner, for use outside it."""
        # An ndarray's results are converted, though it is itself a handle.
        is_this = owner is not None and cls.name != NDARRAY
        own = parameters_of(cls) if owner is cls else []

        def change(part: Type) -> Type | None:
            if isinstance(part, Variable) and part.name in own:
                return Verbatim(_type_parameter(part.name))
            return (THIS if is_this else Instance(cls)) if part == SELF else None

        return lambda type_: replaced(type_, change)

    def seen(self, cls: Class, owner: Class | None, name: str, member: Member) -> Member:
        inside, outside = self.view(cls, owner), self.view(cls, None)

        def result(type_: Type) -> Type:
            if self._is_library and _COUNT.fullmatch(name):
                type_ = replaced(type_, lambda part: SMALL_INTEGER if is_instance(part, "builtins.int") else None)
            return inside(type_)

        if isinstance(member, Attribute):
            # Assigning to a table's read-only `size` sets the column of that name.
            sets_item = self._is_library and "__getitem__" in owners_in(cls, self._is_library)
            return Attribute(result(member.type), member.doc, member.is_writable or sets_item)
        overloads = (
            Signature(one.mapped(outside).parameters, result(one.result), one.receiver) for one in member.overloads
        )
        return Function(tuple(overloads), member.doc)

    def _special(self, cls: Class, name: str, accepts: Callable[[Signature], bool] = bool) -> Type | None:
        """The result of a special method, over the overloads that `accepts` picks."""
        member = member_named(cls, name, self._is_library)
        if not isinstance(member, Function):
            return ANY if member else None
        view = self.view(cls, owners_in(cls, self._is_library)[name])
        results = [view(one.result) for one in member.overloads if accepts(one)]
        return self.results.joined(results) if results else None

    def _item_by_name(self, cls: Class) -> str | None:
        for one in lineage_of(cls):
            if correction := corrections.ITEMS.get(corrections.key_of(one)):
                return correction[0].format(self.results.of(of_object(correction[1], scope_for(one))))
        has = owners_in(cls, self._is_library)
        found = [self._special(cls, "__getattr__"), self._special(cls, "__getitem__", _takes_text)]
        if not (types := [one for one in found if one]):
            return None
        text = self.results.of(self.results.joined(types))
        is_sequence = "__len__" in has and not {"keys", "__getattr__"} & has.keys()
        if self._is_library and is_sequence and text in (HANDLE, "$.AnyArray"):
            return "$.Item"
        return HANDLE if self._is_library and "__setitem__" in has and not is_sequence else text

    def _element(self, cls: Class, iterate: str, step: str) -> str:
        iterator = self._special(cls, iterate)
        if isinstance(iterator, Instance) and iterator.cls.module == "collections.abc":
            return self.results.of(argument_at(iterator, 0))
        item = self._special(cls, step) or ANY
        is_awaited = isinstance(item, Instance) and item.cls.live in (abc.Coroutine, abc.Awaitable)
        return self.results.of(argument_at(item, -1) if is_awaited and isinstance(item, Instance) else item)

    def _protocols(self, cls: Class, own: Set[str]) -> list[str]:
        """What a handle makes of the special methods among `own`."""
        has = owners_in(cls, self._is_library).keys()
        lines = [extra] if (extra := corrections.EXTRAS.get(corrections.key_of(cls))) else []
        if own & {"__iter__", "__next__"} or ("__getitem__" in own and "__iter__" not in has):
            item = self._element(cls, "__iter__", "__next__")
            lines.append(f"[Symbol.iterator](): globalThis.IterableIterator<{item}>")
            lines += [f"[Symbol.asyncIterator](): globalThis.AsyncIterator<{item}>"] if "__aiter__" not in has else []
            lines += [f"next(): globalThis.IteratorResult<{item}>"] if "__next__" in has and "next" not in has else []
        if own & {"__aiter__", "__anext__"}:
            item = self._element(cls, "__aiter__", "__anext__")
            lines.append(f"[Symbol.asyncIterator](): globalThis.AsyncIterableIterator<{item}>")
            if "__anext__" in has and "next" not in has:
                lines.append(f"next(): Promise<globalThis.IteratorResult<{item}>>")
        if "__await__" in own:
            lines.append(f"then: globalThis.PromiseLike<{HANDLE}>['then']")
        if "__len__" in own and "length" not in has:
            lines.append("readonly length: number")
        if own & {"__getitem__", "__setitem__"}:
            lines.append(f"[index: number]: {HANDLE}")
        is_corrected = corrections.key_of(cls) in corrections.ITEMS
        if (own & {"__getitem__", "__getattr__"} or is_corrected) and (item_type := self._item_by_name(cls)):
            lines.append(f"[name: string]: {item_type}")
        return lines

    def _bases(self, cls: Class) -> list[Instance]:
        """Those that the interface extends. It takes the members of any other as its own."""
        caller = owners_in(cls, self._is_library).get("__call__")
        return [
            base
            for base in bases_of(cls)
            if not is_copied(base.cls)
            and cls not in lineage_of(base.cls)
            # TypeScript would add the base's call signatures to those that override them.
            and owners_in(base.cls, self._is_library).get("__call__", caller) is caller
        ]

    def _handle(self, cls: Class) -> str:
        bases, text = self._bases(cls), ""
        # TypeScript takes a member from the first base that has it, where Python may take it from a later one.
        inherited = {
            name: one for base in reversed(bases) for name, one in owners_in(base.cls, self._is_library).items()
        }
        own = {name: one for name, one in owners_in(cls, self._is_library).items() if inherited.get(name) is not one}
        for name, owner in own.items():
            member = own_members(owner, self._is_library)[name]
            if is_public(name) or (name == "__call__" and isinstance(member, Function)):
                text += self.member(name, self.seen(cls, owner, name, member), is_method=True)
        text += "".join(f"  {line};\n" for line in self._protocols(cls, own.keys()))
        view = self.view(cls, cls)
        parents = [self._brand(cls), *(["$.Labels"] if corrections.key_of(cls) in corrections.LABELLED else [])]
        for base in bases:
            applied = Instance(
                base.cls, tuple(replaced(view(arg), lambda p: ANY if p == THIS else None) for arg in base.args)
            )
            parents.append(self._names.of(base.cls) + self.results.type_arguments(applied))
        return f"interface {self.heading(cls, Role.INSTANCE)} extends {', '.join(parents)} {{\n{text}}}"

    def _brand(self, cls: Class) -> str:
        live = [class_of(one) for one in cls.live.__mro__[:-1]] if cls.live else []
        return f"$.Handle<{names(map(brand_of, [*lineage_of(cls), *live]))}{self.array_argument(', {}')}>"

    def array_argument(self, form: str) -> str:
        """Tells `python.ref` what an array is when it stays in Python. Only numpy's own declarations have that."""
        ndarray = next((cls for cls in self._names.exported if cls.name == NDARRAY), None)
        return form.format(self._names.of(ndarray)) if ndarray and self._names.package == "numpy" else ""

    def heading(self, cls: Class, role: Role) -> str:
        parameters = ", ".join(f"{_type_parameter(name)} = {HANDLE}" for name in parameters_of(cls))
        return self._names.of(cls, role) + (f"<{parameters}>" if parameters else "")

    def _family(self, cls: Class) -> str:
        parameters = ", ".join(map(_type_parameter, parameters_of(cls)))
        base = self._names.of(cls) + (f"<{parameters}>" if parameters else "")
        extras = names("then_" if name == "then" else name for name in self.results.extras_of(cls))
        return f"interface {self.heading(cls, Role.FAMILY)} extends {base}, $.Perhaps<{extras}> {{}}"

    def _enum(self, cls: Class) -> str:
        values = self.results.of(union_of(type_of_value(member.value) for member in cls.live))
        # A flag may be several members at once, or none.
        members = names(cls.live.__members__) if cls.live.__members__ else "string"
        members = "string | null" if issubclass(cls.live, enum.Flag) and self._is_library else members
        text = f"  readonly name: {members};\n  readonly value: {HANDLE if values == 'never' else values};\n"
        for name, owner in owners_in(cls, self._is_library).items():
            if is_public(name) and name not in ("name", "value", *cls.live.__members__):
                text += self.member(name, self.seen(cls, owner, name, own_members(owner, self._is_library)[name]))
        return f"interface {self._names.of(cls)} extends {self._brand(cls)} {{\n{text}}}"

    def _copy(self, cls: Class, role: Role) -> str:
        name, fields, entry = self._names.of(cls, role), fields_of(cls), cls.live and entry_for(cls.live)
        spell, view = self._arguments.of if role is Role.INPUT else self.results.of, self.view(cls, None)

        def type_of(field: str) -> str:
            return spell(view(fields.get(field, Field(ANY, False)).type))

        if entry and issubclass(cls.live, enum.Enum):
            members = names(cls.live.__members__)
            return f"type {name} = pmc.Tagged<{members}>{'' if role is Role.INPUT else f' | {members}'};"
        if entry and entry.fields is None:
            return f"type {name} = {HANDLE};"
        if entry or not is_named_tuple(cls):
            marks = {field: "?" if found.is_optional else "" for field, found in fields.items()}
            marks = {one.name: "" for one in entry.fields or ()} if entry else marks
            lines = "".join(f"  {key(field)}{mark}: {type_of(field)};\n" for field, mark in marks.items())
            return f"interface {name} {{\n{lines}}}"
        own = list(cls.live._fields if cls.live else fields)
        further = [one for one in dir(cls.live) if is_public(one) and not hasattr(tuple, one)] if cls.live else []
        named = "; ".join(
            f"readonly {key(one)}: {type_of(one)}" for one in dict.fromkeys(own + further) if one != "length"
        )
        return f"type {name} = pmc.Tuple<[{', '.join(map(type_of, own))}]> & {{ {named} }};"

    def instances(self, cls: Class, role: Role) -> str:
        if role is Role.FAMILY:
            text = self._family(cls)
        elif is_copied(cls):
            text = self._copy(cls, role)
        else:
            text = self._enum(cls) if cls.live and issubclass(cls.live, enum.Enum) else self._handle(cls)
        return f"{self.comment(attribute(cls.live, '__doc__') if cls.live else None)}export {text}\n"
