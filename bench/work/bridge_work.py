"""The Python side of the bridge rows. Every bridge calls this same module."""

import base64
import json

from workloads import *  # noqa: F403 (a peer calls the functions of one module)

data = None


def add(a, b):
    return a + b


def plus_two(a):
    return a + 2


class Adder:
    def __init__(self, step):
        self.step = step

    def add(self, a):
        return a + self.step


def fail(value):
    raise ValueError(f"bad value {value}")


def add_json(text):
    return json.dumps(add(*json.loads(text)))


def call_back(function, count):
    total = 0
    for i in range(count):
        total += function(i)
    return total


def load(path):
    """Reads the data from a file, so that no bridge has a part in making what it is checked against."""
    global data
    with open(path, encoding="utf-8") as file:
        data = json.load(file)


def make_tuples():
    global data
    data = [tuple(row) for row in data]


def echo(value):
    return value


def echo_json(text):
    return json.dumps(json.loads(text))


def make_items(kind, count):
    """A list of values that JSON cannot carry."""
    global data
    import datetime
    import decimal

    import numpy as np

    start = datetime.datetime(2024, 1, 1, tzinfo=datetime.UTC)
    make = {
        "small": lambda i: i,
        "wide": lambda i: 2**62 + i,
        "datetime": lambda i: start + datetime.timedelta(seconds=61 * i),
        "decimal": lambda i: decimal.Decimal(i) / 100,
        "array": lambda i: np.full(4, i + 0.5),
    }[kind]
    data = [make(i) for i in range(count)]


def is_data(items):
    return repr(items) == repr(data)


def count_to(count):
    yield from range(count)


async def count_to_later(count):
    for i in range(count):
        yield i


def give():
    return data


def give_json():
    return json.dumps(data)


def take(value):
    return len(value)


def take_json(text):
    return len(json.loads(text))


def matches(value):
    # Compared as text, because 1 == 1.0 == True.
    return json.dumps(value, sort_keys=True) == json.dumps(data, sort_keys=True)


def matches_json(text):
    return matches(json.loads(text))


def load_array(length):
    global data, np
    import numpy as np

    data = np.arange(length, dtype=np.float64) + 0.5


def give_bytes():
    return data.tobytes()


def give_base64():
    return base64.b64encode(data).decode()


def give_array_json():
    return json.dumps(data.tolist())


def take_array(array):
    return array.item(-1)


def take_bytes(raw):
    return take_array(np.frombuffer(raw))


def take_view(view):
    return take_array(np.asarray(view))


def take_base64(text):
    return take_bytes(base64.b64decode(text))


def take_array_json(text):
    return take_array(np.array(json.loads(text)))


def new_array(size):
    return np.ones(size // 8)


def new_object():
    return object()


def give_list():
    return data.tolist()


def take_last(items):
    return items[-1]


def count_up(length):
    total = 0
    for i in range(length):
        total += i
    return total
