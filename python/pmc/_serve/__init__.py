"""The Python half of `pmc serve`: the functions of a file, and calls of them with plain values."""
