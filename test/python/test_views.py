import copy
import dataclasses
import json
from typing import TypedDict

import pmc
import pytest
from pmc import PMC, PMC_M


@pmc.register("views.Leaf")
@dataclasses.dataclass
class Leaf:
    n: int


@pmc.register("views.Tree")
@dataclasses.dataclass
class Tree:
    first: Leaf
    leaves: list[Leaf]
    named: dict[str, Leaf]


def test_an_empty_container_is_false():
    assert [bool(PMC()), bool(PMC_M(0)), bool(PMC_M([])), bool(PMC().as_const())] == [False, True, True, False]


def test_asdict_and_astuple_give_what_they_give_for_the_value():
    tree = Tree(Leaf(0), [Leaf(1)], {"a": Leaf(2)})
    view = PMC_M([tree]).as_("list")[0]
    assert dataclasses.asdict(view) == dataclasses.asdict(tree)
    assert dataclasses.asdict(view, dict_factory=list) == dataclasses.asdict(tree, dict_factory=list)
    assert dataclasses.astuple(view) == dataclasses.astuple(tree)
    assert type(dataclasses.asdict(view)["leaves"]) is list
    assert copy.deepcopy(view) == tree and type(copy.deepcopy(view)) is Tree


@pytest.mark.parametrize("value", [[1], {"a": [1]}])
def test_json_names_the_way(value):
    view = PMC_M(value).as_(type(value))
    with pytest.raises(TypeError, match=r"its \.copy\(\) is the plain value"):
        json.dumps(view)
    assert json.dumps(view.copy()) == json.dumps(value)


def test_indices_are_pythons():
    view = PMC_M([5, 6, 7]).as_("list")
    assert [view[-1], view[-3], view[True], view[1:]] == [7, 5, 6, [6, 7]]
    for index in (3, -4, 2**70):
        with pytest.raises(IndexError):
            view[index]


def test_a_dict_is_read_by_any_key_and_in_one_step():
    value = {"a": 1, "é": [2], 3: None, -1: 4, 2**70: 5, (1, 2): 6, 1.5: 7, False: 8}
    view = PMC_M(value).as_("dict")
    assert [view[key] for key in value] == list(view.values()) == list(value.values())
    assert list(view.items()) == list(value.items()) and list(view) == list(value)
    assert 3 in view and "b" not in view and ("a", 1) in view.items() and len(view.values()) == len(value)


def test_what_an_iteration_gives_is_live_and_checked():
    class Row(TypedDict):
        counts: list[int]

    container = PMC_M([{"counts": []}], list[Row])
    for row in container.as_(list[Row]):
        for counts in (row["counts"], *row.values(), *dict(row.items()).values()):
            counts.append(1)
            with pytest.raises(TypeError, match="int"):
                counts.append("one")
    assert container() == [{"counts": [1, 1, 1]}]
    for row in container.as_const().as_("list"):
        with pytest.raises(TypeError, match="const"):
            row.clear()


def test_a_view_follows_a_type_that_is_registered_anew():
    first, second = (dataclasses.make_dataclass("Item", [("n", int)]) for _ in range(2))
    pmc.register("views.Item", first)
    view = PMC_M([first(1)]).as_("list")
    assert isinstance(view[0], first)
    pmc.register("views.Item", second, replace=True)
    assert isinstance(view[0], second) and view[0].n == 1


def test_a_field_may_be_named_like_a_method_of_type():
    ancestry = pmc.register("views.Ancestry")(dataclasses.make_dataclass("Ancestry", [("mro", int)]))
    assert PMC_M(ancestry(1)).as_(ancestry).mro == 1
