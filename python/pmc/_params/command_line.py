"""From arguments, and the files that they name, to a value for each parameter."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from pmc._params.error import ParamsError
from pmc._params.file import Include, Setting, Stored, Typed, read_settings
from pmc._params.parameter import Parameter, find_parameter
from pmc._params.paths import check_paths
from pmc._params.reader import read_parsed
from pmc._params.spelling import options_of, read_value
from pmc._params.suggest import suggestion
from pmc._types.mismatch import Mismatch, mismatch

_MAX_FILE_DEPTH = 16


def is_flag(parameter: Parameter) -> bool:
    return all(option.kind == "bool" for option in options_of(parameter.type))


def unknown(name: str, parameters: Sequence[Parameter]) -> Mismatch:
    names = [parameter.name for parameter in parameters]
    return Mismatch(f"expected a parameter ({', '.join(names)}), found {name}{suggestion(name, names)}")


class CommandLine:
    def __init__(self, parameters: Sequence[Parameter]) -> None:
        self._parameters = parameters
        self._given: dict[Parameter, object] = {}

    def read(self, argv: Sequence[str]) -> dict[str, object]:
        self._apply(self._settings_of(deque(argv)), ())
        left_out = [parameter for parameter in self._parameters if parameter not in self._given]
        if missing := [parameter for parameter in left_out if not parameter.fallback]:
            listed = ", ".join(f"{parameter.name} ({parameter.type})" for parameter in missing)
            raise ParamsError(f"expected {listed}, which {'are' if missing[1:] else 'is'} missing", missing[0].name)
        defaults = {parameter.name: parameter.fallback() for parameter in left_out if parameter.fallback}
        return defaults | {parameter.name: value for parameter, value in self._given.items()}

    def _settings_of(self, rest: deque[str]) -> Iterator[Setting]:
        while rest:
            argument = rest.popleft()
            name, equals, text = argument.removeprefix("--").partition("=")
            if argument == "--":
                continue
            if argument.startswith("@"):
                yield Include(argument[1:])
            elif not name or not (equals or argument.startswith("--")):
                raise mismatch("name=value, --name value or @file", argument)
            elif equals:
                yield Typed(name, text)
            else:
                yield Typed(name, rest.popleft() if rest and self._takes(name, rest[0]) else None)

    def _takes(self, name: str, following: str) -> bool:
        parameter = find_parameter(self._parameters, name)
        if parameter and is_flag(parameter):
            return following in ("true", "True", "TRUE", "false", "False", "FALSE")
        return bool(parameter) and not following.startswith("--")

    def _apply(self, settings: Iterable[Setting], files: tuple[str, ...]) -> None:
        """`files` are being read, the innermost last. A later source overrides an earlier, but none repeats itself."""
        place = file = files[-1] if files else ""
        seen = set()
        try:
            for setting in settings:
                if setting.line:
                    place = f"{file}:{setting.line}"
                if isinstance(setting, Include):
                    self._include(os.path.normpath(os.path.join(os.path.dirname(file), setting.path)), files)
                else:
                    parameter, value = self._evaluate(setting)
                    if parameter in seen:
                        raise Mismatch(f"expected {parameter.name} once, found it twice")
                    seen.add(parameter)
                    self._given[parameter] = value
                place = file
        except ParamsError:
            raise
        except Exception as error:
            path = error.path if isinstance(error, Mismatch) else ""
            raise ParamsError(f"{place}: {error}" if place else str(error), path) from error

    def _include(self, path: str, files: tuple[str, ...]) -> None:
        if path in files:
            raise Mismatch(f"expected files that do not include themselves, found {path} again")
        if len(files) >= _MAX_FILE_DEPTH:
            raise Mismatch(f"expected at most {_MAX_FILE_DEPTH} nested files, found more")
        self._apply(read_settings(path), (*files, path))

    def _evaluate(self, setting: Typed | Stored) -> tuple[Parameter, object]:
        parameter = find_parameter(self._parameters, setting.name)
        if not parameter:
            is_negation = isinstance(setting, Typed) and setting.text is None and setting.name.startswith("no-")
            negated = find_parameter(self._parameters, setting.name[3:]) if is_negation else None
            if negated and is_flag(negated):
                return negated, False
            raise unknown(setting.name, self._parameters)
        try:
            if isinstance(setting, Stored):
                return parameter, read_parsed(parameter.type, setting.value)
            if setting.text is not None:
                value = read_value(parameter.type, setting.text, setting.margin)
                check_paths(parameter.name, setting.text, setting.is_spaced, value)
                return parameter, value
            if is_flag(parameter):
                return parameter, True
            raise Mismatch(f"expected {parameter.type}, found no value")
        except Mismatch as error:
            error.at(parameter.name)
            raise
