import numpy as np


def reshape_and_sum():
    grid = np.arange(6).reshape(2, 3)
    return [grid.sum(axis=0), grid.T, grid.shape]


def reshape_through_a_reference():
    return np.arange(12).reshape(3, 4).T.cumsum(axis=1)


def broadcast():
    prices = np.array([[1.5, 2.5], [4.0, 8.0]])
    return (prices - np.mean(prices, axis=0)) * 2 + 1


def mask_and_slice():
    readings = np.array([3.5, -1.25, 8.0, -4.0, 0.5])
    return [readings[readings > 0], readings[::-2], np.where(readings < 0, 0, readings)]


def rows_of_a_matrix():
    table = np.outer([1.5, 2.5, 3.5], [1, 2])
    return [table[0], table[2][1], [np.max(row) for row in table], len(list(table))]


def write_in_place():
    levels = np.zeros(5)
    levels[1] = 2.5
    np.add(levels, 1, out=levels)
    levels[levels > 2] = -1
    return levels


def solve_equations():
    a = np.array([[4.0, 1.0], [2.0, 3.0]])
    x = np.linalg.solve(a, [9, 13])
    return [x, a @ x, np.linalg.eigh(a @ a.T).eigenvalues]


def random_numbers():
    rng = np.random.default_rng(11)
    counts, edges = np.histogram(rng.normal(size=200), bins=4)
    return [counts, edges, rng.integers(0, 10, size=(2, 2))]


def vectorize_a_function():
    return np.vectorize(lambda x: x / 2)([2, 3])


def apply_along_an_axis():
    return np.apply_along_axis(lambda row: row[1] - row[0], 1, [[1.5, 4.0], [2.0, 2.25]])


def structured_records():
    parts = np.array([("bolt", 0.5), ("nut", 0.25)], dtype=[("name", "U8"), ("mass", "f8")])
    return [parts["mass"], parts["name"], parts[1]["name"]]


def calendar_days():
    days = np.arange("2024-02-27", "2024-03-02", dtype="datetime64[D]")
    return [np.datetime_as_string(days + 1), np.is_busday(days), len(days)]


def masked_mean():
    depths = np.ma.masked_less([2.5, -99, 4.5], 0)
    return [depths.mean(), depths.filled(0), depths.count()]


def raise_on_division():
    try:
        with np.errstate(divide="raise"):
            return np.divide([1.5], 0)
    except FloatingPointError as error:
        return str(error)
