import io

import pandas as pd


def _orders():
    return pd.DataFrame(
        {"town": ["Bergen", "Cusco", "Bergen", "Hue"], "units": [3, 5, 4, 1], "price": [2.5, 1.5, 2.0, 9.25]},
        index=["w", "x", "y", "z"],
    )


def add_a_column():
    df = _orders()
    df["total"] = df["units"] * df["price"]
    del df["price"]
    return df.to_dict("list")


def query_rows():
    df = _orders()
    return [df.query("units > 3").index.tolist(), df.eval("units * price").tolist()]


def filter_by_mask():
    df = _orders()
    limit, columns = 2.25, ["town", "units"]
    return df[df.price < limit].loc[:, columns].to_dict("records")


def select_columns():
    df = _orders()
    return [df[["price", "town"]].head(2).values.tolist(), df.shape, list(df.columns), "town" in df]


def select_by_label():
    df = _orders()
    return [df.loc["x"].to_dict(), df.loc["z"]["price"], df.iloc[-1]["town"], df.iloc[1:3, 1].tolist()]


def set_by_label():
    stock = pd.Series({"x": 1, "y": 2})
    stock.loc["x"] = 9
    stock["z"] = 4
    return (stock + 1).to_dict()


def group_and_aggregate():
    groups = _orders().groupby("town")
    summary = groups.agg(sold=("units", "sum"), dearest=("price", "max"))
    return [summary.to_dict("index"), groups["units"].mean().to_dict(), [[town, len(rows)] for town, rows in groups]]


def group_by_two_keys():
    totals = _orders().groupby(["town", "units"])["price"].sum().to_dict()
    return [totals, totals.get(("Bergen", 4))]


def merge_and_pivot():
    regions = pd.DataFrame({"town": ["Bergen", "Cusco", "Hue"], "side": ["north", "south", "north"]})
    joined = _orders().merge(regions, on="town")
    return joined.pivot_table(index="town", columns="side", values="units", aggfunc="sum", fill_value=0).to_dict()


def apply_functions():
    df = _orders().assign(label=lambda d: d["town"].str.upper())
    return [df.apply(lambda row: f"{row['label']}:{row['units']}", axis=1).tolist(), df.town.map(len).tolist()]


def fill_gaps():
    levels = pd.Series([1.0, None, 4.0, None])
    return [levels.tolist(), levels.isna().sum(), levels.interpolate().tolist(), levels.fillna(0).to_numpy()]


def resample_dates():
    rain = pd.Series([1, 0, 4, 2, 7, 3], index=pd.date_range("2024-01-29", periods=6))
    monthly = rain.resample("MS").sum()
    return [[[day.strftime("%b"), mm] for day, mm in monthly.items()], rain.loc["2024-02"].tolist()]


def read_and_write_csv():
    df = pd.read_csv(io.StringIO("day,km\n2024-05-02,7.5\n2024-05-01,3\n"), parse_dates=["day"])
    return [df.sort_values("day").to_csv(index=False), df["day"].dt.day_name().tolist()]


def iterate_over_rows():
    return [[row.Index, row.units * 2] for row in _orders().itertuples()]


def missing_column():
    try:
        return _orders().sort_values("colour")
    except KeyError as error:
        return error.args


def gaps_as_json():
    return pd.array([7, None], dtype="Int64").to_numpy(dtype=object, na_value=None)
