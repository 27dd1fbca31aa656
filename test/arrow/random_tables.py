"""Seeded pyarrow tables of every type, nested, sliced and chunked, and what pyarrow says of them."""

import datetime
import decimal
import random
import struct

import pyarrow as pa

TEXTS = [
    "",
    "a",
    "twelve bytes",
    "thirteen byte",
    "Ünïcödé",
    "日本語",
    "😀",
    "\ufeffa\0b",
    "\ufffd",
    "x" * 600,
]
ZONES = [None, "UTC", "+05:30", "-03:00", "Europe/Oslo", "America/St_Johns", "Australia/Lord_Howe"]
TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
INTEGERS = [pa.int8(), pa.int16(), pa.int32(), pa.int64(), pa.uint8(), pa.uint16(), pa.uint32(), pa.uint64()]
STRINGS = [pa.string(), pa.large_string(), pa.string_view()]


class Maker:
    """`kinds` may hold "views", "unions", and "converted" for the types that apache-arrow lacks."""

    def __init__(self, seed, kinds):
        self.random, self.kinds = random.Random(seed), kinds
        self.pick, self.between = self.random.choice, self.random.randint

    def integer(self, type):
        bits = type.bit_width
        low, high = (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) if pa.types.is_signed_integer(type) else (0, 2**bits - 1)
        edge = self.pick([0, 2**31, 2**32, 2**53, 2**63, 2**64]) * self.pick([1, -1]) + self.between(-1, 1)
        return min(high, max(low, self.pick([edge, self.between(low, high)])))

    def ticks(self, unit, low, high):
        """Whole microseconds, which is what Python's classes hold."""
        fraction = self.pick([0, self.random.randrange(min(TICKS[unit], 10**6))]) * (1000 if unit == "ns" else 1)
        return self.between(low, high) * TICKS[unit] + fraction

    def leaf(self):
        """A type, and what makes one of its values."""
        unit, integer, zone = self.pick(list(TICKS)), self.pick(INTEGERS), self.pick(ZONES)
        strings = STRINGS if "views" in self.kinds else STRINGS[:2]
        binaries = [pa.binary(), pa.large_binary(), pa.binary_view()][: len(strings)]
        decimals = [(pa.decimal128, 38), (pa.decimal256, 76), (pa.decimal32, 9), (pa.decimal64, 18)]
        decimal_type, most = self.pick(decimals if "converted" in self.kinds else decimals[:2])
        digits = self.between(1, most)
        scale = self.between(-2 if most > 18 else 0, digits)

        def number():
            size = 10 ** self.between(0, digits) - 1
            return decimal.Decimal(f"{self.between(-size, size)}E{-scale}")

        def narrow(code):
            return struct.unpack(code, struct.pack(code, self.random.uniform(-1e4, 1e4)))[0]

        # Databases of zones agree only on recent decades.
        years = (10**9, 17 * 10**8) if "/" in (zone or "") else (-(9 * 10**9), 9 * 10**9)
        return self.pick(
            [
                (pa.null(), lambda: None),
                (pa.bool_(), lambda: self.random.random() < 0.5),
                (integer, lambda: self.integer(integer)),
                (pa.float16(), lambda: narrow("e")),
                (pa.float32(), lambda: narrow("f")),
                (pa.float64(), lambda: self.pick([-0.0, 1.0, float("inf"), 5e-324, self.random.random()])),
                (self.pick(strings), lambda: self.pick(TEXTS) + self.pick(TEXTS)),
                (self.pick(strings), lambda: self.pick(TEXTS[:4])),
                (self.pick(binaries), lambda: self.random.randbytes(self.between(0, 20))),
                (pa.binary(3), lambda: self.random.randbytes(3)),
                (decimal_type(digits, scale), number),
                (self.pick([pa.date32(), pa.date64()]), lambda: datetime.date.fromordinal(self.between(1, 3652059))),
                ((pa.time32 if unit in "ms" else pa.time64)(unit), lambda: self.ticks(unit, 0, 86399)),
                (pa.timestamp(unit, zone), lambda: self.ticks(unit, *years)),
                (pa.duration(unit), lambda: self.ticks(unit, -(9 * 10**9), 9 * 10**9)),
            ]
        )

    def shape(self, depth):
        """A function from a length to an array. Its arrays all have one type, and may be slices."""
        kinds = ["list", "large_list", "fixed", "struct", "map", "dictionary"]
        kinds += ["sparse", "dense"] * ("unions" in self.kinds) + ["view", "runs"] * ("converted" in self.kinds)
        make = getattr(self, "of_" + (self.pick(kinds) if depth and self.random.random() < 0.6 else "leaf"))(depth - 1)

        def sliced(length):
            before = self.pick([0, 0, 1, 8, 11])
            return make(before + length + self.pick([0, 3])).slice(before, length)

        return sliced

    def nulls(self, length):
        share = self.pick([0, 0.2, 0.2, 1])
        return [self.random.random() < share for _ in range(length)]

    def mask(self, length):
        return pa.array(self.nulls(length), pa.bool_())

    def offsets(self, length):
        offsets = [self.between(0, 2)]
        for _ in range(length):
            offsets.append(offsets[-1] + self.between(0, 3))
        return offsets

    def of_leaf(self, depth):
        type, value = self.leaf()
        return lambda length: pa.array([None if null else value() for null in self.nulls(length)], type)

    def of_list(self, depth, cls=pa.ListArray):
        items = self.shape(depth)

        def make(length):
            offsets = self.offsets(length)
            return cls.from_arrays(offsets, items(offsets[-1] + 1), mask=self.mask(length))

        return make

    def of_large_list(self, depth):
        return self.of_list(depth, pa.LargeListArray)

    def of_view(self, depth):
        items, cls = self.shape(depth), self.pick([pa.ListViewArray, pa.LargeListViewArray])

        def make(length):
            starts, sizes = ([self.between(0, most) for _ in range(length)] for most in (5, 3))
            return cls.from_arrays(starts, sizes, items(8), mask=self.mask(length))

        return make

    def of_fixed(self, depth):
        items, size = self.shape(depth), self.between(1, 3)
        return lambda length: pa.FixedSizeListArray.from_arrays(items(size * length), size, mask=self.mask(length))

    def of_struct(self, depth):
        fields = {name: self.shape(depth) for name in self.random.sample(["a", "b c", "__proto__", "é"], 2)}
        return lambda length: pa.StructArray.from_arrays(
            [make(length) for make in fields.values()], list(fields), mask=self.mask(length)
        )

    def of_map(self, depth):
        items, key = self.shape(depth), self.pick([str, int])

        def make(length):
            offsets = self.offsets(length)
            keys = pa.array(map(key, range(offsets[-1])), pa.string() if key is str else pa.int64())
            return pa.MapArray.from_arrays(offsets, keys, items(offsets[-1]), mask=self.mask(length))

        return make

    def of_dictionary(self, depth):
        values, type, ordered = self.of_leaf(0), self.pick(INTEGERS), self.random.random() < 0.5

        def make(length):
            indices = pa.array([None if null else self.between(0, 3) for null in self.nulls(length)], type)
            return pa.DictionaryArray.from_arrays(indices, values(5).slice(1), ordered=ordered)

        return make

    def of_runs(self, depth):
        values, type = self.shape(depth), self.pick([pa.int16(), pa.int32(), pa.int64()])

        def make(length):
            ends = [end for end in range(1, length + 1) if end == length or self.random.random() < 0.4]
            return pa.RunEndEncodedArray.from_arrays(pa.array(ends, type), values(len(ends)))

        return make

    def of_sparse(self, depth):
        options = [self.shape(depth), self.shape(depth)]
        return lambda length: pa.UnionArray.from_sparse(
            pa.array([self.pick([2, 5]) for _ in range(length)], pa.int8()),
            [make(length) for make in options],
            type_codes=[2, 5],
        )

    def of_dense(self, depth):
        options = [self.shape(depth), self.shape(depth)]

        def make(length):
            ids = [self.pick([2, 5]) for _ in range(length)]
            offsets = pa.array([ids[:row].count(id) for row, id in enumerate(ids)], pa.int32())
            children = [option(ids.count(id)) for option, id in zip(options, [2, 5], strict=True)]
            return pa.UnionArray.from_dense(pa.array(ids, pa.int8()), offsets, children, type_codes=[2, 5])

        return make

    def table(self):
        length = self.pick([0, 1, 7, 20, 70])
        columns = {}
        for name in ["x", "y z", "__proto__"][: self.between(1, 3)]:
            make, cut = self.shape(self.between(0, 2)), self.between(0, length)
            columns[name] = pa.chunked_array(self.pick([[make(length)], [make(cut), make(length - cut)]]))
        return pa.table(columns, metadata={"made by": "a seed"})


def table(seed, kinds):
    return Maker(seed, kinds).table()


def _plain(value):
    """pyarrow gives pandas' classes for nanoseconds."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    for method in ("to_pydatetime", "to_pytimedelta"):
        if hasattr(value, method):
            return getattr(value, method)()
    return value


def rows(source):
    return _plain(source.to_pylist(maps_as_pydicts="strict"))


def check_same(found, expected, with_schema=True):
    found = pa.table(found)
    found.validate(full=True)
    assert not with_schema or found.schema.equals(expected.schema, check_metadata=True), (found.schema, expected.schema)
    # By their text, in which -0.0 is not 0.0.
    assert repr(rows(found)) == repr(rows(expected)), (expected.schema, rows(found), rows(expected))


def to_stream(source):
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, source.schema) as writer:
        writer.write_table(source)
    return sink.getvalue().to_pybytes()


def from_stream(content):
    return pa.ipc.open_stream(content).read_all()
