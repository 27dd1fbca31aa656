"""Every public name of release 0.1.0 is still there, and takes the arguments that it took."""

import inspect
import json
from operator import attrgetter
from pathlib import Path

import pmc
import pmc.xml
import pytest
from released_names import roots

RELEASED = json.loads((Path(__file__).parent / "golden/python-names.json").read_text())


def assert_takes(function, spelled):
    """`spelled` is from parameters_of. New parameters may be added, if no old call has to change."""
    signature, words = inspect.signature(function), spelled.split()
    named = [(word.rstrip("/:="), word.rstrip("=")[-1], word.endswith("=")) for word in words if word[0] != "*"]
    for given in (named, [one for one in named if not one[2]]):
        for marks_by_keyword in (lambda mark: mark == ":", lambda mark: mark != "/"):
            args = [name for name, mark, _ in given if not marks_by_keyword(mark)]
            keywords = {name: name for name, mark, _ in given if marks_by_keyword(mark)}
            bound = signature.bind(*args, **keywords).arguments
            assert all(bound.get(name) == name for name, mark, _ in given if mark != "/")
    kinds = {one.kind for one in signature.parameters.values()}
    for word in words:
        if word[0] == "*":
            assert (inspect.Parameter.VAR_KEYWORD if word[1] == "*" else inspect.Parameter.VAR_POSITIONAL) in kinds


@pytest.mark.parametrize("root", roots())
def test_names_and_parameters(root):
    paths = {key.removeprefix(f"{root}:"): spelled for key, spelled in RELEASED.items() if key.startswith(f"{root}:")}
    assert paths
    for path, spelled in paths.items():
        try:
            found = attrgetter(path)(roots()[root])
            if spelled:
                assert_takes(found, spelled)
        except (AssertionError, AttributeError, TypeError) as error:
            pytest.fail(f"{root}: {path}({spelled}) was released: {error}")


@pytest.mark.parametrize("module", [pmc, pmc.xml])
def test_star_import(module):
    paths = {key.split(":")[1] for key in RELEASED if key.startswith(f"{module.__name__}:")}
    assert {path for path in paths if "." not in path} <= set(module.__all__)
