"""Results and parameters of numpy's and pandas' classes."""

from datetime import datetime

import numpy as np
import pandas as pd


def stamp() -> datetime:
    return pd.Timestamp("2024-01-02T03:04:05Z")


def fine() -> datetime:
    return pd.Timestamp("2024-01-02T03:04:05.000000001")


def later(when: pd.Timestamp) -> pd.Timestamp:
    return when + pd.Timedelta(1, "ns")


def totals(table: pd.DataFrame) -> pd.DataFrame:
    return table.groupby("city").sum()


def listed() -> list[dict[str, datetime | None]]:
    return pd.DataFrame({"at": pd.to_datetime(["2024-01-02", None])})


def loose() -> dict:
    days = np.array(["2024-01-02"], "datetime64[ns]")
    return {"series": pd.Series({"a": 1}), "days": days, "masked": np.ma.array([1, 2], mask=[0, 1]), "gap": pd.NA}
