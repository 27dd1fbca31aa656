import math


def count_primes(numbers: range) -> int:
    """Pure Python, so one process can use only one core."""
    return sum(n > 1 and all(n % divisor for divisor in range(2, math.isqrt(n) + 1)) for n in numbers)
