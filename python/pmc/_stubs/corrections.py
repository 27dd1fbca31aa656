"""What some libraries decide at run time, and so leave out of their annotations. Keys are `package.Class`."""

from __future__ import annotations

import sys

from pmc._stubs.model import Class

_REDUCTIONS = "agg aggregate count first last max mean median min nunique prod sem std sum var".split()  # noqa: SIM905

# The results of methods, as annotations in the class's own module.
RESULTS = {
    # A row is read for its values, which a Series would make the caller cast.
    "pandas.DataFrame": {"iterrows": "Iterable[tuple[Any, Any]]"},
    "pandas.DataFrameGroupBy": dict.fromkeys(_REDUCTIONS, "DataFrame"),
    # A DataFrame with as_index=False, or with a list of functions.
    "pandas.SeriesGroupBy": dict.fromkeys(_REDUCTIONS, "Series | DataFrame"),
    "pandas.Resampler": dict.fromkeys(_REDUCTIONS, "Series | DataFrame"),
}

# What a name that is no attribute reads: TypeScript, and the annotation that fills its braces.
ITEMS = {
    "pandas.DataFrame": ("$.Column<{}>", "Series"),
    "pandas.Series": ("$.Value", "None"),
    "pandas.DataFrameGroupBy": ("{}", "SeriesGroupBy"),
    "pandas.SeriesGroupBy": ("$.Value", "None"),
    # Its __setitem__ refuses a name.
    "polars.DataFrame": ("{}", "Series"),
}

# Members that no source shows.
EXTRAS = {
    # Helpers outside the class set some, such as n_features_in_.
    "sklearn.BaseEstimator": "[fitted: `${string}_`]: any",
}

# Those whose items have names of the user's choosing.
LABELLED = {"pandas.DataFrame", "pandas.Series"}


def key_of(cls: Class) -> str:
    """Without the module, which differs between a library's versions and its stubs."""
    is_namesake = vars(sys.modules.get(cls.package, sys)).get(cls.qualname, cls.live) is not cls.live
    return "" if is_namesake else f"{cls.package}.{cls.qualname}"
