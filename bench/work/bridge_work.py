"""The Python side of the bridge rows. Every bridge calls this same module."""

import base64
import json

data = None


def add(a, b):
    return a + b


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
