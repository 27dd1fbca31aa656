from datetime import date

import polars as pl


def _trips():
    return pl.DataFrame({"rider": ["Ada", "Bo", "Ada", "Cy"], "km": [4.5, 12.0, 7.25, 1.5], "stops": [1, 4, 2, 0]})


def read_a_column():
    df = _trips()
    return [df["km"].to_list(), df["stops"].sum(), df["rider"][1], df.shape, df.row(0, named=True)]


def filter_rows():
    return _trips().filter((pl.col("km") > 2) & (pl.col("rider") != "Bo")).to_dicts()


def derive_columns():
    size = pl.when(pl.col("km") > 5).then(pl.lit("long")).otherwise(pl.lit("short"))
    return _trips().with_columns(metres=pl.col("km") * 1000, size=size).rows()


def group_lazily():
    return _trips().lazy().group_by("rider").agg(pl.col("km").sum(), pl.len()).sort("rider").collect().rows()


def join_frames():
    bikes = pl.DataFrame({"rider": ["Ada", "Cy"], "bike": ["tandem", "folding"]})
    return _trips().join(bikes, on="rider", how="left").sort("km")["bike"].to_list()


def rank_in_a_window():
    return _trips().select(pl.col("km").rank().over("rider"))[1:].to_series().to_list()


def parse_dates():
    days = pl.DataFrame({"day": ["2024-02-28", "2024-03-09"]}).with_columns(pl.col("day").str.to_date())
    return days.filter(pl.col("day") > date(2024, 3, 1)).to_dict(as_series=False)


def declare_a_schema():
    df = pl.DataFrame({"mass": [1.0, 2.5], "count": [1, None]}, schema={"mass": pl.Float32, "count": pl.UInt8})
    return [str(df.schema["mass"]), df["count"].dtype == pl.UInt8, df.fill_null(0).write_csv()]


def map_elements():
    shout = pl.col("rider").map_elements(lambda name: f"{name}!", return_dtype=pl.String)
    return _trips().select(shout).to_series().to_list()
