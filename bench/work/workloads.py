"""The Python side of the rows that come from real programs. Every bridge calls this same module."""

import json
import math
import re

WORD = re.compile(r"\w+")
cache = {}


def through_json(name, text):
    return json.dumps(globals()[name](*json.loads(text)))


def tokenize(text):
    return WORD.findall(text.lower())


def count_words(lines):
    counts = {}
    for line in lines:
        for word in line.split():
            counts[word] = counts.get(word, 0) + 1
    return counts


def classify(request):
    total = sum(request["features"].values()) + 0.5
    return {"id": request["id"], "label": "high" if total > 10 else "low", "scores": [total, 1 / total]}


def embed(texts):
    return [[(len(text) + i) / 1024 + 0.0001 for i in range(384)] for text in texts]


def centre_of(polygon):
    points = polygon["coordinates"][0]
    return [math.fsum(point[axis] for point in points) / len(points) for axis in (0, 1)]


def select_rows(count):
    return [[i, f"customer {i}", None if i % 3 else "trial", i + 0.25, i % 2 == 0] for i in range(count)]


def remember(key, value):
    cache[key] = value
    return cache[key]


def sort_with(items, key):
    return sorted(items, key=key)


def render(template, values):
    return template.format_map(values)


def tree_size(node):
    return 1 + sum(map(tree_size, node["children"]))
