"""What `pmc serve` serves in the benchmark."""


def add(a: int, b: int) -> int:
    return a + b
