"""The round-trip law from Python's side. It runs in the embedded interpreter, against a JavaScript callback."""

import re

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

# A high surrogate before a low one is one character to JavaScript.
texts = st.text(st.characters(exclude_categories=())).filter(
    lambda s: not re.search("[\ud800-\udbff][\udc00-\udfff]", s)
)
hashable = st.recursive(
    st.none() | st.booleans() | st.integers() | texts | st.binary() | st.floats(allow_nan=False).filter(bool),
    lambda inner: st.lists(inner, max_size=3).map(tuple) | st.frozensets(inner, max_size=3),
    max_leaves=4,
)
dtypes = st.one_of(
    arrays.boolean_dtypes(),
    arrays.integer_dtypes(),
    arrays.unsigned_integer_dtypes(),
    arrays.floating_dtypes(),
    arrays.complex_number_dtypes(),
)
layouts = st.sampled_from([lambda a: a, np.transpose, np.asfortranarray, np.flip, lambda a: a[..., ::2]])
ndarrays = st.builds(lambda a, layout: layout(a), arrays.arrays(dtypes, arrays.array_shapes(min_side=0)), layouts)
values = st.recursive(
    hashable | st.floats() | st.complex_numbers() | st.integers(-(2**300), 2**300) | ndarrays | st.sets(hashable),
    lambda inner: st.one_of(
        st.lists(inner),
        st.lists(inner).map(tuple),
        st.dictionaries(texts, inner),
        st.dictionaries(hashable, inner),
    ),
    max_leaves=12,
)


def spell(value, sent):
    """Exact text for a value. For one about to be `sent`, it is the text of what the law says comes back."""
    kind = type(value)
    if sent and kind is float and value.is_integer() and abs(value) < 2**53 and repr(value) != "-0.0":
        return spell(int(value), sent)
    if kind is np.ndarray:
        native = value.astype(value.dtype.newbyteorder("=")) if sent else value
        return f"ndarray {native.dtype.str} {native.shape} {native.tobytes().hex()}"
    if kind is dict:
        return f"dict {sorted((spell(key, sent), spell(item, sent)) for key, item in value.items())}"
    if kind in (list, tuple, set, frozenset):
        items = [spell(item, sent) for item in value]
        return f"{kind.__name__} {items if kind in (list, tuple) else sorted(items)}"
    return f"{kind.__name__} {value!a}"


def check(through_javascript):
    @settings(max_examples=400, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck))
    @given(values)
    def round_trip(value):
        assert spell(through_javascript(value), sent=False) == spell(value, sent=True)

    round_trip()
