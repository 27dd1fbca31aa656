"""The package in plain Python, with no Node."""

import copy
import ctypes
import math
import pickle
import threading
from dataclasses import dataclass

import numpy as np
import pmc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pmc import PMC, PMC_M, PMCC, t


@pmc.register("py.Box")
@dataclass
class Box:
    width: float
    labels: list[str]

    def doubled(self):
        return 2 * self.width


keys = st.none() | st.integers() | st.text(st.characters()) | st.binary() | st.dates() | st.uuids()
leaves = (
    keys
    | st.booleans()
    | st.floats()
    | st.complex_numbers()
    | st.datetimes().map(lambda moment: moment.replace(fold=0))
    | st.timedeltas()
    | st.fractions()
)
values = st.recursive(
    leaves | st.frozensets(keys, max_size=1) | st.builds(Box, st.floats()) | st.integers(0, 255).map(np.uint8),
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(keys | st.tuples(keys), inner),
    max_leaves=10,
)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(values)
def test_any_value_survives_a_container_each_format_and_pickle(value):
    container = PMC_M(value)
    assert repr(container()) == repr(value)
    assert pickle.loads(pickle.dumps(container)).eq(container)
    for format in ("BINARY", "TEXT", "XML"):
        assert repr(pmc.deserialize(pmc.serialize(value, format))) == repr(value)
        assert PMC.deserialize(PMC.serialize(container.intern(), format)).same(container.intern())


def test_widths():
    made = [PMC_M(np.uint16(7)), PMC_M(ctypes.c_float(1)), PMC_M(7), PMC_M(7, "int8"), PMC_M(7, float), PMC()]
    assert [p.type for p in made] == ["uint16", "float32", "int", "int8", "float64", "empty"]
    assert PMC_M({1: [2]}, t.dict("uint8", t.list("float32"))).is_(dict[np.uint8, list[np.float32]])
    assert made[0].safe_as("float64") == 7.0 and PMC_M([1.0]).safe_as(list[int]) == [1]
    with pytest.raises(TypeError, match="of string, found one of uint16"):
        made[0].as_(str)
    with pytest.raises(ValueError, match="300"):
        PMC_M(300).safe_as("uint8")


def test_views():
    p = PMC_M({"items": [3, 1], (1, 2): {4}, "box": Box(1, [])})
    view = p.as_("dict")
    view["items"] += [2]
    view["items"].sort()
    view[1, 2].add(5)
    view["box"].width = 4
    view["box"].labels.append("a")
    assert isinstance(view["box"], Box) and view["box"].doubled() == 8.0
    assert view == p() == {"items": [1, 2, 3], (1, 2): {4, 5}, "box": Box(4.0, ["a"])}
    with pytest.raises(TypeError, match="const"):
        p.as_const().as_("dict")["box"].labels.clear()


def test_views_check_writes_at_every_depth():
    type_ = t.dict("string", t.tuple(t.optional(t.list("uint8", max=2)), t.set("float32")))
    p = PMC_M({"a": ([1], set())}, type_)
    items, members = p.as_(type_)["a"]
    with pytest.raises(ValueError, match="uint8"):
        items.append(300)
    items.append(2)
    members.update([1])
    with pytest.raises(TypeError, match="at most 2 items"):
        items.append(3)
    assert p.is_(type_) and p == PMC_M({"a": ([1, 2], {1})}, type_)
    with pytest.raises(TypeError, match="expected string"):
        PMC_M([Box(1, [])]).as_("list")[0].labels.append(5)
    assert PMC_M(7, t.union("string", "uint8")).type == "uint8"


def test_a_view_of_fields_stored_by_position_loses_no_write():
    p = PMC.deserialize("py.Box(2, [])")
    assert p.as_(Box).doubled() == 4
    with pytest.raises(TypeError, match="const"):
        p.as_(Box).labels.append("a")
    p.set(p())
    p.as_(Box).labels.append("a")
    assert p() == Box(2, ["a"])


def test_views_act_as_the_built_in_collections():
    p = PMC_M({np.uint8(1): "one"})
    view = p.as_("dict")
    view.setdefault("log", []).append(1)
    view[1] += "!"
    assert p() == {1: "one!", "log": [1]}
    assert [0] + view["log"] + view["log"] == [0, 1, 1]  # noqa: RUF005


def test_equality_and_interning():
    assert PMC_M(math.nan) == PMC_M(-math.nan) and PMC_M(0.0) != PMC_M(-0.0)
    interned = PMC_M(np.zeros(2)).intern()
    assert type(interned) is PMCC and interned.is_interned and interned in {PMC.vector("float64", 2).intern()}
    with pytest.raises(ValueError):
        interned().flags.writeable = True


def test_pickle_sends_vectors_out_of_band():
    buffers = []
    data = pickle.dumps(PMC_M([np.arange(10_000.0)]).as_const(), 5, buffer_callback=buffers.append)
    back = pickle.loads(data, buffers=buffers)
    assert len(data) < 1000 and type(back) is PMCC and back()[0][-1] == 9999


def test_pickle_is_exact_and_takes_objects_held_by_reference():
    stored = PMC.deserialize("[{1: 'a', uint8(1): 'b'}, interned('c')]")
    for container in (stored, PMC.deserialize("[interned('c')]")):
        back = pickle.loads(pickle.dumps(container))
        assert back == container and back.as_("list")[-1].is_interned
    assert pickle.loads(pickle.dumps(PMC_M([len])))() == [len]


def test_a_copy_of_a_view_is_a_plain_value():
    p = PMC_M([Box(1, [])])
    for duplicate in (copy.copy, copy.deepcopy):
        duplicate(p.as_("list")).clear()
        box = duplicate(p.as_("list")[0])
        assert type(box) is Box and [box] == p()


def test_casts_take_annotations():
    assert PMC_M({"a": 1.0}).safe_as(dict[str, int]) == {"a": 1} and PMC_M({1}).safe_as(set[float]) == {1.0}
    assert PMC_M(3).safe_as(float | None) == PMC_M(3).safe_as(str | float) == 3.0


def test_a_struct_may_hold_containers():
    inner = PMC_M([1])
    assert PMC_M({"a": inner}).is_(t.struct({"a": list[int]}))
    assert not PMC_M({"a": inner}).is_(t.struct({"a": list[str]}))


def test_numpy_takes_a_container_as_its_array():
    for dtype in (np.float32, np.dtype("float32")):
        p = PMC.vector(dtype, 2)
        np.asarray(p)[0] = 1
        np.array(p)[1] = 1
        assert p().tolist() == [1, 0] and p.type == "float32[]"


def test_pool():
    pool = pmc.PMCPool()
    pool.append(PMC.vector("float32", 8))
    samples = pool.get().as_("float32[]")
    assert pool.get() is None
    del samples
    assert pool.get().use_count == 2 and len(pool) == 1


def test_threads_lose_no_change():
    items = PMC_M([]).as_("list")
    threads = [threading.Thread(target=lambda: [items.append(i) for i in range(2000)]) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(items) == sorted(list(range(2000)) * 4)
