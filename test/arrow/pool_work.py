import pyarrow as pa


def identity(value):
    return value


def total(table):
    import polars

    return polars.DataFrame(table).group_by("k").agg(polars.col("x").sum()).sort("k")


def frames():
    import pandas

    frame = pandas.DataFrame({"x": [1.5, None]}, index=["p", "q"])
    return {"frames": [frame, frame], "batch": pa.record_batch({"n": [1]})}


def through_pyarrow(table):
    return pa.table(table)


def mapping_of(table):
    """The line of /proc/self/maps for the memory of the first column."""
    address = pa.table(table).column(0).chunk(0).buffers()[1].address
    with open("/proc/self/maps") as lines:
        for line in lines:
            start, end = (int(bound, 16) for bound in line.split()[0].split("-"))
            if start <= address < end:
                return line


def keep(table):
    global kept
    kept = pa.table(table)


def first_kept():
    return kept.column(0)[0].as_py()


def mixed():
    import pandas

    return [pandas.DataFrame({"odd": [1, "a"]})]
