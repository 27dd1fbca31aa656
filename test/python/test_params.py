"""Command-line parameters from a dataclass. The mocha suite runs the same shared cases."""

import json
import sys
from dataclasses import dataclass, field, make_dataclass
from pathlib import Path
from typing import Annotated, Literal

import pmc
import pytest
from cases import each_case, refusal, type_from
from hypothesis import given, settings
from hypothesis import strategies as st
from params_model import Shape, changed, declare

SHARED = Path(__file__).parents[1] / "params"
CASES = json.loads((SHARED / "cases.json").read_text("utf-8"))


@pytest.fixture(scope="module", autouse=True)
def cli():
    return declare()


@pytest.fixture
def file_of(tmp_path):
    def write(content, name="a.txt"):
        (tmp_path / name).write_bytes(content.encode())
        return f"@{tmp_path / name}"

    return write


@pytest.mark.parametrize(("argv", "written"), CASES["accepted"])
def test_reads_and_writes(cli, file_of, argv, written):
    values = changed(cli.parse(argv))
    assert cli.to_argv(values) == written
    assert cli.to_argv(changed(cli.parse([file_of(cli.to_text(values))]))) == written


def test_reads_back_a_tab_that_looks_like_part_of_a_path_with_a_warning(cli, file_of):
    with pytest.warns(UserWarning, match=r"in a path, found \\t .* at label$"):
        assert cli.parse([file_of(cli.to_text({"label": "C:\temp"}))]).label == "C:\temp"


@pytest.mark.parametrize(("argv", "pattern"), CASES["refused"])
def test_refuses(cli, argv, pattern):
    with pytest.raises(pmc.ParamsError, match=pattern.replace('"', "'")):
        cli.parse(argv)


@pytest.mark.parametrize(("content", "written"), CASES["files"])
def test_reads_a_file(cli, file_of, content, written):
    assert cli.to_argv(changed(cli.parse([file_of(content)]))) == written


@pytest.mark.parametrize(("content", "pattern"), CASES["refusedFiles"])
def test_refuses_a_file(cli, file_of, content, pattern):
    with pytest.raises(pmc.ParamsError, match=pattern):
        cli.parse([file_of(content)])


@each_case("params/cases.json", "sources")
def test_the_later_source_wins(cli, file_of, case):
    paths = {f"@{name}": file_of(content, name) for name, content in case["files"].items()}
    assert cli.to_argv(changed(cli.parse([paths.get(one, one) for one in case["argv"]]))) == case["written"]


@each_case("params/cases.json", "typed")
def test_reads_as_a_type(case):
    tool = pmc.params(make_dataclass("One", [("p", Annotated[object, pmc.t.lazy(lambda: type_from(case["type"]))])]))
    if "refused" in case:
        with refusal(case, pmc.ParamsError):
            tool.parse([f"p={case['text']}"])
    else:
        assert tool.to_argv(tool.parse([f"p={case['text']}"])) == [f"p={case['written']}"]


@pytest.mark.parametrize("name", ["a.cbor", "a.xml", "a.txt"])
def test_reads_a_stored_dict(cli, tmp_path, name):
    values = cli.parse(["label=é", "shape=[Disc(Spot(0,0),5)]", "colour=RED"])
    pmc.save(tmp_path / name, changed(values))
    assert cli.parse([f"@{tmp_path / name}"]) == values


@settings(derandomize=True, deadline=None)
@given(st.text() | st.text("\"'\\#=@[( \n\0é"))
def test_gives_back_any_string(cli, text):
    values = cli.parse(cli.to_argv({"label": text, "tags": [text], "key": text}))
    assert (values.label, values.tags, values.key) == (text, [text], text)


def test_refuses_deep_nesting(cli):
    with pytest.raises(pmc.ParamsError, match="levels of nesting"):
        cli.parse([f"shape={'[' * 500}{']' * 500}"])


@dataclass
class Optimiser:
    rate: float
    kind: Literal["sgd", "adam"] = "sgd"


@dataclass
class Training:
    data: Path
    max_steps: Annotated[int, "uint16", "When to stop"]
    optimiser: Optimiser = field(default_factory=lambda: Optimiser(0.1))
    tags: list[str] = field(default_factory=list)
    derived: int = field(init=False, default=0)

    def __post_init__(self):
        if self.max_steps == 0:
            raise ValueError("max_steps must be positive")


def test_takes_paths_and_nested_dataclasses_unregistered():
    tool = pmc.params(Training)
    values = tool.parse(["data=[a]/b c.txt", "--max-steps", "3", "optimiser=Optimiser(1, adam)"])
    assert values == Training(Path("[a]/b c.txt"), 3, Optimiser(1.0, "adam"))
    assert tool.parse(tool.to_argv(values)) == values
    assert tool.parse(["data=.", "maxSteps=1"]) == Training(Path("."), 1)
    assert "max_steps=uint16     When to stop (required)" in tool.help()
    assert "derived" not in tool.help()


@pytest.mark.parametrize(
    ("argv", "pattern"),
    [([], r"data \(Path\), max_steps \(uint16\), which are missing"), (["data=.", "max_steps=0"], "must be positive")],
)
def test_reports_missing_values_and_the_checks_of_the_class(argv, pattern):
    with pytest.raises(pmc.ParamsError, match=pattern):
        pmc.params(Training).parse(argv)


def test_keeps_to_a_literal_of_any_values():
    @dataclass
    class Audio:
        bits: Literal[1, 16, "auto"]

    tool = pmc.params(Audio)
    assert [tool.parse([f"bits={text}"]).bits for text in ("16", "auto")] == [16, "auto"]
    assert tool.to_argv(Audio(16)) == ["bits=16"]
    for text in ("8", "true", "16.0"):
        with pytest.raises(pmc.ParamsError, match=r"expected one of \(1, 16, 'auto'\)"):
            tool.parse([f"bits={text}"])


def test_refuses_a_faulty_declaration():
    @dataclass
    class Unresolved:
        size: "Nowhere"  # noqa: F821

    with pytest.raises(TypeError, match="can evaluate, found 'Nowhere' at .size"):
        pmc.params(Unresolved)
    with pytest.raises(TypeError, match="expected a dataclass"):
        pmc.params(dict)


@dataclass(kw_only=True)
class Draw:
    """Draws."""

    count: Annotated[int, "int32"] = field(default=3, metadata={"help": "How many"})
    dry: bool
    shape: Shape | None


def test_behaves_as_a_command(capsys, monkeypatch):
    tool = pmc.params(Draw, name="draw")
    with pytest.raises(pmc.HelpRequested):
        tool.parse(["-h"], exit=False)
    with pytest.raises(SystemExit, match="0"):
        tool.parse(["--help"])
    assert capsys.readouterr().out == (SHARED / "help.txt").read_text()
    monkeypatch.setattr(sys, "argv", ["draw", "count=x"])
    with pytest.raises(SystemExit, match="2"):
        tool.parse()
    assert capsys.readouterr().err.startswith("draw: expected int32, found the string 'x' at count\n")
