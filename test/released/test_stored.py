"""What release 0.1.0 stored still opens, with the same values."""

import os
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pmc
import pytest
import released_model as model
from pmc import PMC, PMC_M, PMCC, Tagged, t
from released_model import PICKLED, PROTOCOLS, SURVEY, Circle, Job, Limit, Survey

GOLDEN = Path(__file__).parent / "golden"
each_protocol = pytest.mark.parametrize("protocol", PROTOCOLS)
# Arrays pickled by numpy 1.26 name a module that numpy 2 has renamed.
pytestmark = pytest.mark.filterwarnings("ignore:numpy.core.numeric is deprecated")


def unpickled(name, protocol):
    return pickle.loads((GOLDEN / f"pickles/{name}.{protocol}.pickle").read_bytes())


def assert_same_containers(found, expected):
    assert found.keys() == expected.keys()
    for name, container in expected.items():
        opened = found[name]
        assert (type(opened), opened.type, repr(opened)) == (type(container), container.type, repr(container)), name
        assert opened.eq(container), name
        assert opened.is_interned == opened.same(container) == (name == "interned"), name


@each_protocol
def test_containers(protocol):
    found, expected = unpickled("containers", protocol), model.containers()
    del expected["view"], expected["by reference"]
    assert found.pop("view") == [1, {"a": 2}]
    assert found.pop("by reference")() == model.Unregistered(3)
    assert_same_containers(found, expected)
    assert (found["uint16"].type, found["uint16"]()) == ("uint16", 7)
    assert found["registered"]() == Circle("disc", 1.5)
    assert (type(found["int"]), type(found["constant"])) == (PMC, PMCC)


@each_protocol
def test_containers_of_arrays(protocol):
    found = unpickled("arrays", protocol)
    assert_same_containers(found, model.arrays())
    assert (found["vector"].type, found["vector"]().tolist()) == ("float32[]", [0.5, -2])


def test_arrays_out_of_band():
    stream, buffers = pickle.loads((GOLDEN / "pickles/out-of-band.pickle").read_bytes())
    assert len(buffers) == 6
    assert_same_containers(pickle.loads(stream, buffers=buffers), model.arrays())


@each_protocol
def test_tagged(protocol):
    found = unpickled("tagged", protocol)
    assert {name: (type(one), one.name, one.value, one.version, one.form) for name, one in found.items()} == {
        "fields": (Tagged, "released.Unknown", {"x": 1, "y": [2.5]}, 0, "fields"),
        "value": (Tagged, "released.Unknown", [1, "x"], 2, "value"),
        "dict as one value": (Tagged, "released.Unknown", {"x": 1}, 0, "value"),
        "arguments": (Tagged, "released.Unknown", [1, 2], 0, "arguments"),
        "as read": (Tagged, "released.Outer", (Tagged("released.Inner", {"x": 1}), 2), 0, "arguments"),
    }
    assert pmc.serialize(found) == pmc.serialize(model.tagged())


@each_protocol
def test_descriptors(protocol):
    found = unpickled("descriptors", protocol)
    for name, fitting, unfitting in [
        ("list", [1, 2], [1, 2, 3]),
        ("tuple", (1, "x"), (128, "x")),
        ("set", {1}, {"x"}),
        ("dict", {"a": 0.5}, {1: 0.5}),
        ("optional", 1, "x"),
        ("optional with no fallback", None, "x"),
        ("enum", "LEFT", "UP"),
        ("union", 1, 0.5),
    ]:
        assert PMC_M(fitting, found[name]).eq(PMC_M(fitting, model.descriptors()[name])), name
        with pytest.raises(TypeError, match="expected"):
            PMC_M(unfitting, found[name])
    assert pmc.from_xml("<a/>", t.struct({"size": found["optional"]})) == {"size": 5}
    row = {"id": 1, "limit": Limit(2.5, "m")}
    assert pmc.to_xml(row, found["struct"]) == '<row id="1"><limit unit="m">2.5</limit></row>'


@each_protocol
def test_errors(protocol):
    found = unpickled("errors", protocol)
    assert {name: type(one) for name, one in found.items()} == {name: type(one) for name, one in model.errors().items()}
    assert {name: str(error) for name, error in found.items()} == {
        "mismatch": "expected int8, found the string 'x' at [1]",
        "JavaScript": "out of range",
        "aborted": "stopped",
        "parameters": "expected int, found the string 'x' at count",
        "help": "Usage: job",
        "XML": "expected float64, found the string '1,5' at /limit (line 1)",
    }
    assert (found["mismatch"].path, found["parameters"].path, found["XML"].path) == ("[1]", "count", "/limit")
    assert (found["JavaScript"].name, found["JavaScript"].stack[-7:]) == ("RangeError", "at main")


@each_protocol
def test_parser_of_parameters(protocol):
    found = unpickled("parameters", protocol)
    assert found["result"] == Job(3, ["a", "b"])
    assert found["parser"].parse(["--count", "4"]) == Job(4, [])
    assert found["parser"].help() == pmc.params(Job, name="job").help()


@each_protocol
def test_functions_and_classes(protocol):
    assert unpickled("references", protocol) == model.references()


def run_python(source, *args):
    path = os.pathsep.join([str(Path(pmc.__file__).parents[1]), str(GOLDEN.parent), os.environ.get("PYTHONPATH", "")])
    command = [sys.executable, "-c", f"import pickle, sys; {source}", *map(str, args)]
    return subprocess.check_output(command, env={**os.environ, "PYTHONPATH": path}, text=True, timeout=60).strip()


@pytest.mark.parametrize("name", PICKLED)
def test_in_a_process_that_has_not_imported_pmc(name):
    file = GOLDEN / f"pickles/{name}.4.pickle"
    assert run_python("print(list(pickle.load(open(sys.argv[1], 'rb'))))", file) == str(list(PICKLED[name]()))


def test_instance_from_a_file_whose_name_was_taken(tmp_path):
    """Its module is named after its path, so this pickle cannot be a golden file."""
    file = tmp_path / "json.py"
    file.write_text("class Reading:\n    def doubled(self):\n        return 2 * self.value\n")
    module = f"pmc._by_path.file_{os.fsencode(file).hex()}"
    stream = f"ccopy_reg\n_reconstructor\n(c{module}\nReading\nc__builtin__\nobject\nNtR(dVvalue\nI21\nsb."
    assert run_python("print(pickle.loads(sys.argv[1].encode()).doubled())", stream) == "42"


def assert_same_survey(found, expected):
    assert type(found) is Survey
    for name, value in vars(expected).items():
        assert type(getattr(found, name)) is type(value), name
        assert repr(getattr(found, name)) == repr(value), name


@pytest.mark.parametrize(
    "file", ["python.params.txt", "node.params.txt", "node.params.cbor", "node.params.text", "node.params.xml"]
)
def test_parameter_file(file):
    assert_same_survey(pmc.params(Survey).parse([f"@{GOLDEN / file}"]), SURVEY)


def test_edited_parameter_file():
    taps, shape = np.array([0.25, 0.5], "float32"), Circle("ring", 2.0)
    expected = replace(SURVEY, title="first probe", active=False, count=31, taps=taps, shape=shape)
    assert_same_survey(pmc.params(Survey).parse([f"@{GOLDEN / 'edited.params.txt'}"]), expected)


@pytest.mark.parametrize("file", ["python.xml", "python.indented.xml", "node.xml", "node.indented.xml"])
def test_mapped_xml(file):
    assert_same_survey(pmc.from_xml((GOLDEN / file).read_bytes(), Survey), SURVEY)
