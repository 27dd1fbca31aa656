"""The Python side of the container rows."""

kept = None


def keep(value):
    global kept
    kept = value


def give():
    return kept
