"""Typed command-line parameters, from a dataclass. ts/params is its twin."""

from __future__ import annotations

import inspect
import os
import sys
from collections.abc import Mapping, Sequence
from typing import Generic, TypeVar

from pmc._params.command_line import CommandLine, unknown
from pmc._params.error import HelpRequested as HelpRequested
from pmc._params.error import ParamsError as ParamsError
from pmc._params.help import help_text
from pmc._params.parameter import find_parameter, parameters_of
from pmc._params.spelling import write_value
from pmc._types.mismatch import Mismatch, mismatch

T = TypeVar("T")


class Params(Generic[T]):
    def __init__(self, cls: type[T], name: str | None, description: str | None) -> None:
        self._cls, self._parameters = cls, parameters_of(cls)
        self._program = name or os.path.basename(sys.argv[0] if sys.argv else "") or "python"
        # With no docstring, a dataclass makes one of its signature.
        written = "" if (cls.__doc__ or "").startswith(f"{cls.__name__}(") else inspect.cleandoc(cls.__doc__ or "")
        self._description = written if description is None else description

    def parse(self, argv: Sequence[str] | None = None, *, exit: bool | None = None) -> T:
        """Reads the process's own arguments if given none.

        With `exit` true, `--help` and bad arguments both print and raise SystemExit. With it false, both raise
        ParamsError. By default `--help` exits, and bad arguments do only if no `argv` is passed.
        """
        given = sys.argv[1:] if argv is None else argv
        if isinstance(given, str) or not all(isinstance(argument, str) for argument in given):
            raise mismatch("a list of strings", given)
        if "-h" in given or ("--help" in given and not find_parameter(self._parameters, "help")):
            if exit is False:
                raise HelpRequested(self.help())
            print(self.help(), end="")
            raise SystemExit(0)
        try:
            return self._build(CommandLine(self._parameters).read(given))
        except ParamsError as error:
            if not (argv is None if exit is None else exit):
                raise
            print(f"{self._program}: {error}\nRun it with --help to list the parameters.", file=sys.stderr)
            raise SystemExit(2) from None

    def _build(self, values: dict[str, object]) -> T:
        try:
            return self._cls(**values)
        except ValueError as error:  # the class's own checks
            raise ParamsError(str(error)) from error

    def help(self) -> str:
        return help_text(self._program, self._description, self._parameters)

    def to_argv(self, values: T | Mapping[str, object]) -> list[str]:
        """Arguments that give these values to a program in either language. They are not quoted for a shell."""
        types = {parameter.name: parameter.type for parameter in self._parameters}
        given = values if isinstance(values, Mapping) else {name: getattr(values, name) for name in types}
        argv = []
        for name, value in given.items():
            if name not in types:
                raise unknown(name, self._parameters)
            try:
                argv.append(f"{name}={write_value(types[name], value)}")
            except Mismatch as error:
                raise error.at(name) from None
        return argv

    def to_text(self, values: T | Mapping[str, object]) -> str:
        """The content of a file for `@file`."""
        return "".join(f"{line}\n" for line in self.to_argv(values))


def params(cls: type[T], *, name: str | None = None, description: str | None = None) -> Params[T]:
    """The fields of a dataclass as command-line parameters. Its docstring describes the program."""
    return Params(cls, name, description)
